import { type ReactNode, useMemo, useState } from 'react';
import { BANDS } from '../../shared/amateur/bands.ts';
import { equipmentOf } from '../../shared/contract/settings.ts';
import { periodStartOf } from '../../shared/modes/modes.ts';
import { Almanac } from '../../shared/plan/almanac.ts';
import type { Sked } from '../../shared/plan/sked.ts';
import { Tabs } from '../common/Tabs.tsx';
import { SelectField } from '../common/fields.tsx';
import { useSettings, useStation } from '../engine.ts';
import { BudgetPanel } from './BudgetPanel.tsx';
import { MonthPanel } from './MonthPanel.tsx';
import { PolarisationPanel } from './PolarisationPanel.tsx';
import { SkedsPanel } from './SkedsPanel.tsx';
import { WindowsPanel } from './WindowsPanel.tsx';
import type { PlanState } from './plan-state.ts';

const TABS = ['Windows', 'Month', 'Link budget', 'Polarisation', 'Skeds'] as const;
const START_ROUNDING_MS = 600_000;

export function PlanView({ onOperate }: { onOperate: () => void }): ReactNode {
  const savedSettings = useSettings();
  const { qso, utcMs } = useStation();
  const [tab, setTab] = useState<(typeof TABS)[number]>('Windows');
  const [almanac] = useState(() => new Almanac());
  const [band, setBand] = useState(savedSettings.band);
  const [dxGrid, setDxGrid] = useState(qso.dxGrid);
  const [fromUtcMs, setFromUtcMs] = useState(periodStartOf(utcMs, START_ROUNDING_MS));
  const [chosenUtcMs, setChosenUtcMs] = useState(fromUtcMs);
  const [draft, setDraft] = useState<Partial<Sked>>({});
  const settings = useMemo(() => ({ ...savedSettings, band }), [savedSettings, band]);
  const equipment = useMemo(() => equipmentOf(settings), [settings]);
  const plan: PlanState = {
    almanac,
    settings,
    equipment,
    dxGrid,
    setDxGrid,
    fromUtcMs,
    chosenUtcMs,
    setChosenUtcMs,
    setFromUtcMs: (nextUtcMs) => {
      setFromUtcMs(nextUtcMs);
      setChosenUtcMs(nextUtcMs);
    },
  };
  const draftSked = (sked: Partial<Sked>): void => {
    setDraft(sked);
    setTab('Skeds');
  };
  return (
    <div className="page">
      <div className="row">
        <Tabs names={TABS} value={tab} onChange={setTab} />
        <span className="grow" />
        <SelectField label="Band to plan" value={band} options={BANDS.map((each) => [each, each])} onChange={setBand} />
      </div>
      {tab === 'Windows' && <WindowsPanel {...plan} onSked={draftSked} />}
      {tab === 'Month' && <MonthPanel {...plan} />}
      {tab === 'Link budget' && <BudgetPanel key={band} {...plan} />}
      {tab === 'Polarisation' && <PolarisationPanel {...plan} />}
      {tab === 'Skeds' && <SkedsPanel {...plan} draft={draft} onDraft={setDraft} onLoaded={onOperate} />}
    </div>
  );
}
