/** The modes on offer, and the periods in which stations take turns. */

export const MODES = ['JT65A', 'JT65B', 'JT65C'] as const;
export type Mode = (typeof MODES)[number];

export const PERIOD_MS = 60_000;
/** Periods are kept, decoded and saved at this sample rate. */
export const PERIOD_RATE_HZ = 12_000;

export function periodStartOf(utcMs: number): number {
  return Math.floor(utcMs / PERIOD_MS) * PERIOD_MS;
}

/** Even minutes are the first period. */
export function isFirstPeriod(utcMs: number): boolean {
  return Math.floor(utcMs / PERIOD_MS) % 2 === 0;
}
