import { type ReactNode, useEffect, useState } from 'react';
import { STEPS } from '../shared/contact/parse-message.ts';
import { FirstRun } from './FirstRun.tsx';
import { Header, type View, VIEWS } from './Header.tsx';
import { NoticeBar } from './NoticeBar.tsx';
import { ControlBar, SignIn } from './Remote.tsx';
import { PracticeBar } from './common/PracticeBar.tsx';
import { send, useEngine } from './engine.ts';
import { LogView } from './log/LogView.tsx';
import { MeasureView } from './measure/MeasureView.tsx';
import { OperateView } from './operate/OperateView.tsx';
import { PlanView } from './plan/PlanView.tsx';
import { SettingsView } from './settings/SettingsView.tsx';

/**
 * Escape halts. Alt with a digit chooses that Tx message, Alt+N presses Enable Tx, and Alt with a view's first
 * letter shows that view.
 */
function useShortcuts(show: (view: View) => void): void {
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key === 'Escape') return send({ type: 'halt' });
      if (!event.altKey || event.ctrlKey || event.metaKey || event.repeat) return;
      const step = STEPS.find((_, index) => event.code === `Digit${index + 1}`);
      const view = VIEWS.find((name) => event.code === `Key${name[0]}`);
      if (step) send({ type: 'chooseStep', step });
      else if (view) show(view);
      else if (event.code === 'KeyN') document.getElementById('enable-tx')?.click();
      else return;
      event.preventDefault();
    };
    window.addEventListener('keydown', onKey, { capture: true });
    return () => window.removeEventListener('keydown', onKey, { capture: true });
  }, [show]);
}

export function App(): ReactNode {
  const [view, setView] = useState<View>('Operate');
  const settings = useEngine('settings');
  const state = useEngine('state');
  const connected = useEngine('connected');
  const practice = useEngine('practice');
  const needsToken = useEngine('needsToken');
  useShortcuts(setView);
  if (needsToken) return <SignIn />;
  if (!settings || !state) return <p className="waiting">Connecting to the station…</p>;
  const isFirstRun = !settings.myCall || !settings.myGrid;
  const pages: Record<View, ReactNode> = {
    Operate: <OperateView />,
    Plan: <PlanView onOperate={() => setView('Operate')} />,
    Measure: <MeasureView />,
    Log: <LogView isPractising={practice !== null} />,
    Settings: <SettingsView />,
  };
  return (
    <div className={connected ? 'frame' : 'frame stale'}>
      {!isFirstRun && <Header view={view} onView={setView} />}
      <ControlBar />
      <PracticeBar />
      <main>{isFirstRun ? <FirstRun onView={setView} /> : pages[view]}</main>
      <NoticeBar />
    </div>
  );
}
