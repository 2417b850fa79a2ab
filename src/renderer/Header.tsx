/** What is always in sight: time, state, frequency, health and Halt. */
import type { ReactNode } from 'react';
import { utcDate, utcTimeOfDay } from '../shared/base/text.ts';
import type { Health, StationState, TxView } from '../shared/contract/events.ts';
import { profileOf, protocolOf } from '../shared/contract/settings.ts';
import { isFirstPeriod } from '../shared/modes/modes.ts';
import { groupedMhz } from './common/format.ts';
import { send, useSettings, useStation } from './engine.ts';

export const VIEWS = ['Operate', 'Plan', 'Measure', 'Log', 'Settings'] as const;
export type View = (typeof VIEWS)[number];

const PHASES: Record<TxView['phase'], string> = {
  unknown: 'CHECKING',
  receiving: 'RX',
  switching: 'RX → TX',
  transmitting: 'TX',
  releasing: 'TX → RX',
};
const DEVICES: Record<keyof StationState['health'], string> = {
  input: 'In',
  output: 'Out',
  rig: 'Radio',
  rotator: 'Rotator',
};
const MARKS: Record<Health['state'], string> = { off: '–', connecting: '…', ok: '✓', fault: '✕' };

export function Header({ view, onView }: { view: View; onView: (view: View) => void }): ReactNode {
  const settings = useSettings();
  const { utcMs, tx, health } = useStation();
  const { frequencyHz, txShiftHz } = profileOf(settings);
  const { periodMs } = protocolOf(settings);
  const isRx = tx.phase === 'receiving' || tx.phase === 'unknown';
  return (
    <header>
      <nav>
        {VIEWS.map((name) => (
          <button
            key={name}
            aria-current={name === view ? 'page' : undefined}
            title={`Alt+${name[0]}`}
            onClick={() => onView(name)}
          >
            {name}
          </button>
        ))}
      </nav>
      <div className="reading">
        <strong>{utcTimeOfDay(utcMs, 8)}</strong>
        <small>{utcDate(utcMs)} UTC</small>
      </div>
      <div className="period">
        <progress className={isRx ? '' : 'tx'} aria-label="Period" max={periodMs} value={utcMs % periodMs} />
        <small>{isFirstPeriod(utcMs, periodMs) ? 'First' : 'Second'} period</small>
      </div>
      <output className={`phase ${tx.phase}`} aria-label="Station state">
        {tx.tuning && tx.phase === 'transmitting' ? 'TUNE' : PHASES[tx.phase]}
      </output>
      <div className="reading">
        <strong>{groupedMhz(frequencyHz + (isRx ? 0 : txShiftHz))}</strong>
        <small>
          MHz · {settings.myCall} {settings.myGrid}
        </small>
      </div>
      <div className="health">
        {(Object.keys(DEVICES) as (keyof typeof DEVICES)[]).map((device) => (
          <button
            key={device}
            className={health[device].state}
            title={health[device].detail}
            onClick={() => onView('Settings')}
          >
            {MARKS[health[device].state]} {DEVICES[device]}
          </button>
        ))}
      </div>
      <button className="halt" onClick={() => send({ type: 'halt' })}>
        Halt <kbd>Esc</kbd>
      </button>
    </header>
  );
}
