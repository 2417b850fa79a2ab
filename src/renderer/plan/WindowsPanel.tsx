import { type ReactNode, useMemo, useState } from 'react';
import { z } from 'zod';
import { placeOf } from '../../shared/amateur/locator.ts';
import { gridSchema } from '../../shared/amateur/schemas.ts';
import { utcDate, utcTimeOfDay } from '../../shared/base/text.ts';
import { profileOf } from '../../shared/contract/settings.ts';
import { clamp, signed } from '../../shared/dsp/numbers.ts';
import { periodStartOf } from '../../shared/modes/modes.ts';
import { DAY_MS } from '../../shared/plan/prediction.ts';
import type { Sked } from '../../shared/plan/sked.ts';
import { noWindowText, WINDOW_COLUMNS } from '../../shared/plan/window-rows.ts';
import { findWindows, MAX_PLAN_DAYS, type Window } from '../../shared/plan/windows.ts';
import { Table } from '../common/Table.tsx';
import { TimeField } from '../common/TimeField.tsx';
import { NumberField, TextField } from '../common/fields.tsx';
import { WorldMap } from './WorldMap.tsx';
import type { PlanState } from './plan-state.ts';

const horizonSchema = z.number().min(0).max(89);
const daysSchema = z.int().min(1).max(MAX_PLAN_DAYS);
const STEP_MS = 600_000;
const SKED_MS = 1_800_000;

/** Half an hour at the best time, on a round ten minutes if the window allows. */
function skedIn({ startUtcMs, endUtcMs, bestUtcMs }: Window): Pick<Sked, 'startUtcMs' | 'minutes'> {
  const roundUtcMs = periodStartOf(Math.min(bestUtcMs, endUtcMs - SKED_MS), STEP_MS);
  const fromUtcMs = Math.max(startUtcMs, roundUtcMs);
  return { startUtcMs: fromUtcMs, minutes: Math.min(SKED_MS, endUtcMs - fromUtcMs) / 60_000 };
}

export function WindowsPanel(props: PlanState & { onSked: (sked: Partial<Sked>) => void }): ReactNode {
  const {
    almanac,
    settings,
    equipment,
    dxGrid,
    setDxGrid,
    fromUtcMs,
    setFromUtcMs,
    chosenUtcMs,
    setChosenUtcMs,
    onSked,
  } = props;
  const [days, setDays] = useState(30);
  const [horizonDeg, setHorizonDeg] = useState(0);
  const [dxHorizonDeg, setDxHorizonDeg] = useState(0);
  const { myGrid, keepOut } = settings;
  const { mode } = profileOf(settings);
  const windows = useMemo(() => {
    if (!dxGrid) return [];
    const pair = {
      ...equipment,
      mode,
      keepOut,
      horizonDeg,
      dxHorizonDeg,
      ownPlace: placeOf(myGrid),
      dxPlace: placeOf(dxGrid),
    };
    return findWindows(almanac, pair, fromUtcMs, fromUtcMs + days * DAY_MS);
  }, [almanac, equipment, mode, keepOut, horizonDeg, dxHorizonDeg, myGrid, dxGrid, fromUtcMs, days]);
  const grids = [myGrid, dxGrid].filter(Boolean);
  const dayUtcMs = periodStartOf(chosenUtcMs, DAY_MS);
  return (
    <div className="windows">
      <section className="panel" aria-label="Mutual windows">
        <div className="fields">
          <TextField label="DX grid" upper size={8} schema={gridSchema} value={dxGrid} onChange={setDxGrid} />
          <TimeField label="From, UTC" value={fromUtcMs} onChange={setFromUtcMs} />
          <NumberField label="Days" size={3} schema={daysSchema} value={days} onChange={setDays} />
          <NumberField
            label="Your horizon, °"
            size={3}
            schema={horizonSchema}
            value={horizonDeg}
            onChange={setHorizonDeg}
          />
          <NumberField
            label="DX horizon, °"
            size={3}
            schema={horizonSchema}
            value={dxHorizonDeg}
            onChange={setDxHorizonDeg}
          />
        </div>
        <small>
          The best window is first. The margin is for {mode} in the weaker direction, using the stations saved under
          Link budget. Your skyline and no-transmit sectors are allowed for.
        </small>
        <div className="scroller">
          {windows.length > 0 ? (
            <Table
              label="Windows"
              headings={[...WINDOW_COLUMNS.map(([heading]) => heading), '']}
              rows={windows.map((window) => [
                ...WINDOW_COLUMNS.map(([, textOf]) => textOf(window)),
                <>
                  <button onClick={() => setChosenUtcMs(window.bestUtcMs)}>Map</button>{' '}
                  <button onClick={() => onSked({ ...skedIn(window), grid: dxGrid })}>Sked</button>
                </>,
              ])}
            />
          ) : (
            <p className="empty">{dxGrid ? noWindowText(myGrid, dxGrid, days) : "Enter your partner's locator."}</p>
          )}
        </div>
      </section>
      <section className="panel" aria-label="World map">
        <h2>The Moon is up in the lighter area</h2>
        <WorldMap moon={almanac.placeAt(chosenUtcMs)} grids={grids} />
        <input
          type="range"
          aria-label="Time of day"
          min={0}
          max={DAY_MS - STEP_MS}
          step={STEP_MS}
          value={clamp(chosenUtcMs - dayUtcMs, 0, DAY_MS - STEP_MS)}
          onChange={(event) => setChosenUtcMs(dayUtcMs + Number(event.target.value))}
        />
        <div className="row">
          <button onClick={() => setChosenUtcMs(chosenUtcMs - DAY_MS)}>◀ Day</button>
          <output
            className="grow middle"
            aria-label="Time on the map"
          >{`${utcDate(chosenUtcMs)} ${utcTimeOfDay(chosenUtcMs)} UTC`}</output>
          <button onClick={() => setChosenUtcMs(chosenUtcMs + DAY_MS)}>Day ▶</button>
        </div>
        <Table
          label="The Moon at that time"
          headings={['', 'Azimuth °', 'Elevation °']}
          rows={grids.map((grid) => {
            const { azimuthDeg, elevationDeg } = almanac.viewFrom(placeOf(grid), chosenUtcMs);
            return [grid, azimuthDeg.toFixed(1), signed(elevationDeg, 1)];
          })}
        />
      </section>
    </div>
  );
}
