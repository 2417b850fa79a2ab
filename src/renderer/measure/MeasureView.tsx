import { type ReactNode, useState } from 'react';
import { Tabs } from '../common/Tabs.tsx';
import { useStation } from '../engine.ts';
import { EchoPanel } from './EchoPanel.tsx';
import { HistoryPanel } from './HistoryPanel.tsx';
import { NoisePanel } from './NoisePanel.tsx';

const TABS = ['Echo test', 'Sun and Moon noise'] as const;

export function MeasureView(): ReactNode {
  const { noise } = useStation().measure;
  const isMeasuringNoise = !!noise && noise.phase !== 'ended';
  const [tab, setTab] = useState<(typeof TABS)[number]>(isMeasuringNoise ? 'Sun and Moon noise' : 'Echo test');
  return (
    <div className="page">
      <Tabs names={TABS} value={tab} onChange={setTab} />
      <div className="measure">
        {tab === 'Echo test' ? <EchoPanel /> : <NoisePanel />}
        <HistoryPanel isEcho={tab === 'Echo test'} />
      </div>
    </div>
  );
}
