import type { ReactNode } from 'react';
import { profileOf } from '../../shared/contract/settings.ts';
import { isCw } from '../../shared/modes/modes.ts';
import { useSettings } from '../engine.ts';
import { ActivityPanel } from './ActivityPanel.tsx';
import { ContactPanel } from './ContactPanel.tsx';
import { CwPanel } from './CwPanel.tsx';
import { MoonPanel } from './MoonPanel.tsx';
import { TuningBar } from './TuningBar.tsx';
import { WaterfallPanel } from './WaterfallPanel.tsx';

export function OperateView(): ReactNode {
  return (
    <div className="operate">
      <WaterfallPanel />
      <TuningBar />
      {isCw(profileOf(useSettings()).mode) ? <CwPanel /> : <ActivityPanel />}
      <ContactPanel />
      <MoonPanel />
    </div>
  );
}
