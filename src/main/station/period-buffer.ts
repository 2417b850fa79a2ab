/** Lays received audio out on UTC, one period at a time. */
import { PERIOD_MS, PERIOD_RATE_HZ, periodStartOf } from '../../shared/modes.ts';

const SAMPLES_PER_MS = PERIOD_RATE_HZ / 1000;
const LENGTH = PERIOD_MS * SAMPLES_PER_MS;
/** Blocks are joined end to end, to keep phase, unless their times show that audio was lost. */
const SLACK_SAMPLES = 40 * SAMPLES_PER_MS;

export class PeriodBuffer {
  readonly #samples = new Float32Array(LENGTH);
  #periodUtcMs: number | null = null;
  #next = 0;
  #heard = 0;

  clear(): void {
    this.#periodUtcMs = null;
  }

  write(block: Float32Array, firstUtcMs: number): void {
    const indexIn = (periodUtcMs: number): number => Math.round((firstUtcMs - periodUtcMs) * SAMPLES_PER_MS);
    const lastPeriodUtcMs = periodStartOf(firstUtcMs + block.length / SAMPLES_PER_MS);
    if (lastPeriodUtcMs !== this.#periodUtcMs) {
      this.#samples.fill(0);
      this.#periodUtcMs = lastPeriodUtcMs;
      this.#heard = 0;
      this.#next = -Infinity;
    }
    const index = indexIn(lastPeriodUtcMs);
    const at = Math.abs(index - this.#next) > SLACK_SAMPLES ? index : this.#next;
    const part = block.subarray(Math.max(0, -at), Math.max(0, LENGTH - at));
    if (part.length > 0) this.#samples.set(part, Math.max(0, at));
    this.#next = at + block.length;
    this.#heard += part.length;
  }

  /** A copy of the period so far. Null if it holds less than `minSeconds` of audio. */
  read(periodUtcMs: number, minSeconds: number): Float32Array | null {
    const isThere = periodUtcMs === this.#periodUtcMs && this.#heard >= minSeconds * PERIOD_RATE_HZ;
    return isThere ? this.#samples.slice(0, this.#next) : null;
  }
}
