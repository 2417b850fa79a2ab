/** The station's UTC, and a watch for the clock stepping or the computer stopping. */
import type { Clock } from '../../device/clock.ts';

/** A `stall` spoils a transmission. After a `step`, the period's audio cannot be trusted either. */
export type Disturbance = 'stall' | 'step';

const STEP_MS = 500;
const STALL_MS = 1000;
/** Some systems count sleep as monotonic time, so it shows only as a long gap. */
const SLEEP_MS = 10_000;

export class Timekeeper {
  readonly #clock: Clock;
  #lastTickMs: number;
  /** UTC minus monotonic time. It moves only in `tick`, so nothing acts on a step before it has been noticed. */
  #epochMs: number;

  constructor(clock: Clock, offsetMs: number) {
    this.#clock = clock;
    this.#lastTickMs = clock.monotonicMs();
    this.#epochMs = clock.utcMs() + offsetMs - this.#lastTickMs;
  }

  get utcMs(): number {
    return this.utcAt(this.#clock.monotonicMs());
  }

  utcAt(monotonicMs: number): number {
    return monotonicMs + this.#epochMs;
  }

  monotonicAt(utcMs: number): number {
    return utcMs - this.#epochMs;
  }

  tick(offsetMs: number): Disturbance | null {
    const nowMs = this.#clock.monotonicMs();
    const epochMs = this.#clock.utcMs() + offsetMs - nowMs;
    const stepMs = Math.abs(epochMs - this.#epochMs);
    const gapMs = nowMs - this.#lastTickMs;
    this.#epochMs = epochMs;
    this.#lastTickMs = nowMs;
    if (stepMs > STEP_MS || gapMs > SLEEP_MS) return 'step';
    return gapMs > STALL_MS ? 'stall' : null;
  }
}
