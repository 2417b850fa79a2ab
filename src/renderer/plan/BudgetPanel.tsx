import { type ReactNode, useState } from 'react';
import { z } from 'zod';
import { utcDate, utcTimeOfDay } from '../../shared/base/text.ts';
import { groundGainDb } from '../../shared/budget/antenna.ts';
import { exposureText, linkRows, marginRows } from '../../shared/budget/budget-rows.ts';
import { budgetOf, DIRECTIONS } from '../../shared/budget/budget.ts';
import { type NoiseK, type Scene, typicalScene } from '../../shared/budget/link.ts';
import { typicalSpreadHz } from '../../shared/budget/margins.ts';
import { presetOf } from '../../shared/budget/presets.ts';
import { type Terminal, terminalSchema } from '../../shared/budget/terminal.ts';
import { profileOf } from '../../shared/contract/settings.ts';
import { roundTo } from '../../shared/dsp/numbers.ts';
import { endAt } from '../../shared/plan/prediction.ts';
import { Chart } from '../common/Chart.tsx';
import { Table } from '../common/Table.tsx';
import { NumberField, optionsOf, SelectField } from '../common/fields.tsx';
import { changeSettings } from '../engine.ts';
import { binder } from '../settings/Section.tsx';
import { TerminalEditor } from './TerminalEditor.tsx';
import type { PlanState } from './plan-state.ts';

const NOISE_NAMES: Record<keyof NoiseK, string> = {
  cosmic: 'CMB',
  atmosphere: 'Air',
  moon: 'Moon',
  galaxy: 'Gal',
  sun: 'Sun',
  sidelobes: 'Side',
  receiver: 'Rx',
};
const ELEVATIONS_DEG = Array.from({ length: 200 }, (_, i) => 0.1 * (i + 1));
const angleSchema = z.number().min(0).max(90);
const spreadSchema = z.number().min(0).max(5000);
const HEADINGS = Object.values(DIRECTIONS);

export function BudgetPanel({ almanac, settings, equipment, chosenUtcMs }: PlanState): ReactNode {
  const { band } = settings;
  const { frequencyHz } = equipment;
  const saved = { own: z.object(terminalSchema.shape).parse(equipment.own), dx: equipment.dx };
  const [edited, setEdited] = useState<Partial<typeof saved>>({});
  // Raising a side's count gives its editor a new key, which clears the antenna type and any half-typed text.
  const [resets, setResets] = useState({ own: 0, dx: 0 });
  const [path, setPath] = useState({
    sky: 'typical',
    elevationDeg: 30,
    pointingErrorDeg: 0,
    mismatchDeg: 0,
    spreadHz: roundTo(typicalSpreadHz(frequencyHz), 1),
  });
  const bind = binder(path, (edit) => setPath({ ...path, ...edit }));
  const { own, dx } = { ...saved, ...edited };
  const { elevationDeg, pointingErrorDeg } = path;
  const moon = almanac.placeAt(chosenUtcMs);
  const sky =
    path.sky === 'typical' ? typicalScene(frequencyHz) : endAt(equipment, own, moon, { ...moon, elevationDeg }).scene;
  const scene: Scene = { ...sky, elevationDeg, pointingErrorDeg };
  const budget = budgetOf({ terminal: own, scene }, { terminal: dx, scene }, path.mismatchDeg, path.spreadHz);
  const { noiseK } = budget.ownEcho;

  const editor = (side: 'own' | 'dx', title: string, terminal: Terminal): ReactNode => {
    const isEdited = JSON.stringify(terminal) !== JSON.stringify(saved[side]);
    const reset = (to: Terminal): void => {
      setEdited({ ...edited, [side]: to });
      setResets({ ...resets, [side]: resets[side] + 1 });
    };
    const save = (): void =>
      changeSettings({ profiles: { [band]: side === 'own' ? terminal : { dxStation: terminal } } });
    return (
      <TerminalEditor
        key={`${side} ${resets[side]}`}
        title={title}
        frequencyHz={frequencyHz}
        value={terminal}
        onChange={(next) => setEdited({ ...edited, [side]: next })}
      >
        <button
          title={`A typical station on ${band}: ${presetOf(band).antenna}`}
          onClick={() => reset(presetOf(band).terminal)}
        >
          Typical
        </button>
        <button disabled={!isEdited} onClick={() => reset(saved[side])}>
          Revert
        </button>
        <button
          disabled={!isEdited}
          className={isEdited ? 'primary' : undefined}
          title={`Keep this in the profile for ${band}`}
          onClick={save}
        >
          Save
        </button>
      </TerminalEditor>
    );
  };

  return (
    <div className="budget">
      <div className="scroller stack">
        {editor('own', 'Your station', own)}
        {editor('dx', 'DX station', dx)}
      </div>
      <section className="panel" aria-label="Path">
        <div className="fields">
          <SelectField
            label="Moon and sky"
            options={optionsOf<string>({
              typical: 'Mean distance, typical sky',
              chosen: `${utcDate(chosenUtcMs)} ${utcTimeOfDay(chosenUtcMs)}`,
            })}
            {...bind('sky')}
          />
          <NumberField label="Elevation, °" schema={angleSchema} {...bind('elevationDeg')} />
          <NumberField label="Spread, Hz" schema={spreadSchema} {...bind('spreadHz')} />
          <NumberField label="Pointing error, °" schema={angleSchema} {...bind('pointingErrorDeg')} />
          <NumberField label="Polarisation mismatch, °" schema={angleSchema} {...bind('mismatchDeg')} />
        </div>
        <Table label="Link" headings={['', ...HEADINGS]} rows={linkRows(budget)} />
        <Chart
          title="Your system noise by source, K"
          x={Object.values(NOISE_NAMES)}
          yRange={[0, 1.1 * Math.max(...Object.values(noiseK))]}
          series={[{ label: 'K', style: 'bars', values: optionsOf(NOISE_NAMES).map(([part]) => noiseK[part]) }]}
        />
      </section>
      <section className="panel" aria-label="Margins">
        <h2>Margin, and the least power needed</h2>
        <div className="scroller">
          <Table
            label="Margin by mode"
            headings={['', ...HEADINGS]}
            rows={marginRows(budget).map(([mode, ...cells]) => [
              profileOf(settings).mode.startsWith(mode) ? <strong>▶ {mode}</strong> : mode,
              ...cells,
            ])}
          />
        </div>
        {own.heightMetres > 0 && (
          <Chart
            title="Your ground gain, dB"
            xLabel="Elevation, °"
            x={ELEVATIONS_DEG}
            yRange={[-10, 7]}
            mark={elevationDeg}
            series={[
              {
                label: 'dB',
                values: ELEVATIONS_DEG.map((deg) => groundGainDb(deg, own.heightMetres, own.beamwidthDeg, frequencyHz)),
              },
            ]}
          />
        )}
        <small>{exposureText(budget)}</small>
      </section>
    </div>
  );
}
