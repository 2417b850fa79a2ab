/** Finds a made-up partner, and a time when both stations will see the Moon for some hours: by day if it can be, for Sun noise. */
import { isSameStation } from '../../shared/amateur/callsign.ts';
import { placeOf } from '../../shared/amateur/locator.ts';
import { PERIOD_MS, periodStartOf } from '../../shared/modes/modes.ts';
import { angleBetweenDeg, lookAtMoon, lookAtSun } from '../../shared/moon/position.ts';

const PARTNERS = [
  { call: 'W6XYZ', grid: 'CN87' },
  { call: 'G4XYZ', grid: 'IO91' },
  { call: 'VK7XYZ', grid: 'QE37' },
  { call: 'JA1XYZ', grid: 'PM95' },
  { call: 'ZS6XYZ', grid: 'KG44' },
  { call: 'PY2XYZ', grid: 'GG66' },
];
const STEP_MS = 20 * PERIOD_MS;
const SEARCH_STEPS = 30 * 72;
const WINDOW_STEPS = [0, 3, 6, 9];
const MIN_ELEVATION_DEG = 8;
const SUN = { leastElevationDeg: 20, leastFromMoonDeg: 50 };
/** Time for the devices to open before the first period. */
const AHEAD_MS = 6000;

export interface Rendezvous {
  readonly call: string;
  readonly grid: string;
  /** Just before a first period, in every mode. */
  readonly startUtcMs: number;
}

export function findRendezvous(myCall: string, myGrid: string, fromUtcMs: number, seed: number): Rendezvous {
  const first = Math.abs(seed) % PARTNERS.length;
  const partners = [...PARTNERS.slice(first), ...PARTNERS.slice(0, first)].filter(
    ({ call }) => !isSameStation(call, myCall),
  );
  const originMs = periodStartOf(fromUtcMs + PERIOD_MS, STEP_MS) + STEP_MS;
  const place = placeOf(myGrid);
  const hasSun = (utcMs: number): boolean => {
    const sun = lookAtSun(place, utcMs);
    return (
      sun.elevationDeg > SUN.leastElevationDeg && angleBetweenDeg(sun, lookAtMoon(place, utcMs)) > SUN.leastFromMoonDeg
    );
  };
  for (let turn = 0; turn < 2 * SEARCH_STEPS; turn++) {
    const step = turn % SEARCH_STEPS;
    if (turn < SEARCH_STEPS && !WINDOW_STEPS.every((ahead) => hasSun(originMs + (step + ahead) * STEP_MS))) continue;
    const seesMoon = (grid: string): boolean =>
      WINDOW_STEPS.every(
        (ahead) => lookAtMoon(placeOf(grid), originMs + (step + ahead) * STEP_MS).elevationDeg > MIN_ELEVATION_DEG,
      );
    const partner = seesMoon(myGrid) && partners.find(({ grid }) => seesMoon(grid));
    if (partner) return { ...partner, startUtcMs: originMs + step * STEP_MS - AHEAD_MS };
  }
  throw new Error(`No partner shares the Moon with ${myGrid} in the coming month`);
}
