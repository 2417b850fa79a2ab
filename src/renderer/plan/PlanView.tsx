import { type ReactNode, useMemo, useState } from 'react';
import { BANDS } from '../../shared/amateur/bands.ts';
import { equipmentOf } from '../../shared/contract/settings.ts';
import { periodStartOf } from '../../shared/modes/modes.ts';
import { Almanac } from '../../shared/plan/almanac.ts';
import type { Sked } from '../../shared/plan/sked.ts';
import { Tabs } from '../common/Tabs.tsx';
import { Choice } from '../common/fields.tsx';
import { useSettings, useStation } from '../engine.ts';
import { BudgetPanel } from './BudgetPanel.tsx';
import { MonthPanel } from './MonthPanel.tsx';
import { PolarisationPanel } from './PolarisationPanel.tsx';
import { SkedsPanel } from './SkedsPanel.tsx';
import { WindowsPanel } from './WindowsPanel.tsx';
import type { Prospect } from './prospect.ts';

const TABS = ['Windows', 'Month', 'Link budget', 'Polarisation', 'Skeds'] as const;
const ROUND_MS = 600_000;

export function PlanView({ onOperate }: { onOperate: () => void }): ReactNode {
  const [station, { qso, utcMs }] = [useSettings(), useStation()];
  const [tab, setTab] = useState<(typeof TABS)[number]>('Windows');
  const [almanac] = useState(() => new Almanac());
  const [band, setBand] = useState(station.band);
  const [dxGrid, setDxGrid] = useState(qso.dxGrid);
  const [fromUtcMs, setFromUtcMs] = useState(periodStartOf(utcMs, ROUND_MS));
  const [chosenUtcMs, setChosenUtcMs] = useState(fromUtcMs);
  const [draft, setDraft] = useState<Partial<Sked>>({});
  const settings = useMemo(() => ({ ...station, band }), [station, band]);
  const equipment = useMemo(() => equipmentOf(settings), [settings]);
  const prospect: Prospect = {
    ...{ almanac, settings, equipment, dxGrid, setDxGrid, fromUtcMs, chosenUtcMs, setChosenUtcMs },
    setFromUtcMs: (nextUtcMs) => (setFromUtcMs(nextUtcMs), setChosenUtcMs(nextUtcMs)),
  };
  const arrange = (sked: Partial<Sked>): void => (setDraft(sked), setTab('Skeds'));
  return (
    <div className="page">
      <div className="row">
        <Tabs names={TABS} value={tab} onChange={setTab} />
        <span className="grow" />
        <Choice label="Band to plan" value={band} options={BANDS.map((each) => [each, each])} onChange={setBand} />
      </div>
      {tab === 'Windows' && <WindowsPanel {...prospect} onSked={arrange} />}
      {tab === 'Month' && <MonthPanel {...prospect} />}
      {tab === 'Link budget' && <BudgetPanel key={band} {...prospect} />}
      {tab === 'Polarisation' && <PolarisationPanel {...prospect} />}
      {tab === 'Skeds' && <SkedsPanel {...prospect} draft={draft} onDraft={setDraft} onLoaded={onOperate} />}
    </div>
  );
}
