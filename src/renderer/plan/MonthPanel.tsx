import { type ReactNode, useMemo } from 'react';
import { DAY_MS, type MoonConditions, moonConditionsAt } from '../../shared/plan/prediction.ts';
import { Chart } from '../common/Chart.tsx';
import { TimeField } from '../common/TimeField.tsx';
import type { PlanState } from './plan-state.ts';

const DAYS = 31;
const POINTS_A_DAY = 8;
const CURVES: readonly (readonly [title: string, key: keyof MoonConditions])[] = [
  ['Degradation, dB', 'degradationDb'],
  ['Sky noise, K', 'skyTemperatureK'],
  ['Distance, km', 'rangeKm'],
  ['Declination, °', 'declinationDeg'],
  ['Angle from the Sun, °', 'sunSeparationDeg'],
];

export function MonthPanel({ almanac, equipment, fromUtcMs, setFromUtcMs }: PlanState): ReactNode {
  const charts = useMemo(() => {
    const days = Array.from({ length: DAYS * POINTS_A_DAY + 1 }, (_, i) =>
      moonConditionsAt(almanac, equipment, fromUtcMs + (i * DAY_MS) / POINTS_A_DAY),
    );
    const x = days.map(({ utcMs }) => utcMs);
    return CURVES.map(([title, key]) => (
      <Chart key={key} title={title} isTime x={x} series={[{ label: title, values: days.map((day) => day[key]) }]} />
    ));
  }, [almanac, equipment, fromUtcMs]);
  return (
    <section className="panel grow" aria-label="Month">
      <TimeField label="From, UTC" value={fromUtcMs} onChange={setFromUtcMs} />
      <div className="month">{charts}</div>
    </section>
  );
}
