import type { ReactNode } from 'react';
import { ActivityPanel } from './ActivityPanel.tsx';
import { ContactPanel } from './ContactPanel.tsx';
import { MoonPanel } from './MoonPanel.tsx';
import { TuningBar } from './TuningBar.tsx';
import { WaterfallPanel } from './WaterfallPanel.tsx';

export function OperateView(): ReactNode {
  return (
    <div className="operate">
      <WaterfallPanel />
      <TuningBar />
      <ActivityPanel />
      <ContactPanel />
      <MoonPanel />
    </div>
  );
}
