/** When, within a period, its audio goes to the decoder, and how long the decoder may take. */

/** The pilot search starts this fraction of a period before the decode, so that it is done when the signal ends. */
const SEARCH_AHEAD_PERIODS = 0.04;
/** The decoder looks at its deadline only between steps, so it is told to stop this long before it is needed. */
const DECODE_SPARE_MS = 1000;
const MIN_BUDGET_MS = 600;
/** The least time that the decoder gets when no transmission depends on it. */
export const IDLE_BUDGET_MS = 6000;

/** All are counted from the start of the period. */
export interface PeriodTiming {
  readonly searchAtMs: number;
  readonly decodeAtMs: number;
  /** The time that the decoder may take, if it starts at `elapsedMs`. */
  readonly budgetMs: (elapsedMs: number) => number;
}

/** `aheadMs` is how long before the next period our message must be known, or null if we do not transmit in it. */
export function periodTiming(protocol: { periodMs: number; decodeAtMs: number }, aheadMs: number | null): PeriodTiming {
  const neededAtMs = protocol.periodMs - (aheadMs ?? 0);
  // Slow relays may have to start moving before the signal has ended. The decode then takes what there is.
  const decodeAtMs = Math.min(protocol.decodeAtMs, neededAtMs - MIN_BUDGET_MS);
  const leastBudgetMs = aheadMs === null ? IDLE_BUDGET_MS : MIN_BUDGET_MS;
  return {
    searchAtMs: decodeAtMs - SEARCH_AHEAD_PERIODS * protocol.periodMs,
    decodeAtMs,
    budgetMs: (elapsedMs) => Math.max(leastBudgetMs, neededAtMs - DECODE_SPARE_MS - elapsedMs),
  };
}
