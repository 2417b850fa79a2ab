/**
 * Ties a sound card's frame count to the computer's clock, and measures the card's true rate.
 * A frame's time stamp can be late but never early, so in each second the stamp with the least latency is the one kept.
 */
import { quantile } from './numbers.ts';

interface TimeStamp {
  readonly frame: number;
  readonly timeMs: number;
}

// Longer spans measure the rate more closely, and follow a change in it more slowly.
const WINDOW_MS = 1000;
const KEPT_WINDOWS = 120;
/** The time of a frame is taken from the best stamp in this many of the latest windows. */
const ANCHOR_WINDOWS = 3;
/** Slopes are taken over this many windows. Their median ignores a dropout. */
const SLOPE_SPAN = 10;
const MIN_SLOPES = 5;
/** A slope further from nominal than this spans a dropout or a step of the clock. */
const MAX_RATE_ERROR = 0.05;

export class SampleClock {
  readonly #nominalRateHz: number;
  readonly #earliest: TimeStamp[] = [];
  #windowEndMs = -Infinity;
  #measuredRateHz: number | null = null;

  constructor(nominalRateHz: number) {
    this.#nominalRateHz = nominalRateHz;
  }

  get rateHz(): number {
    return this.#measuredRateHz ?? this.#nominalRateHz;
  }

  /** Null for the first fifteen seconds. */
  get errorPpm(): number | null {
    return this.#measuredRateHz && 1e6 * (this.#measuredRateHz / this.#nominalRateHz - 1);
  }

  observe(frame: number, timeMs: number): void {
    if (timeMs >= this.#windowEndMs) {
      this.#measure();
      this.#windowEndMs = timeMs + WINDOW_MS;
      if (this.#earliest.push({ frame, timeMs }) > KEPT_WINDOWS) this.#earliest.shift();
    } else if (timeMs < this.#project(this.#earliest.at(-1)!, frame)) {
      this.#earliest[this.#earliest.length - 1] = { frame, timeMs };
    }
  }

  timeOfFrameMs(frame: number): number {
    return Math.min(...this.#earliest.slice(-ANCHOR_WINDOWS).map((stamp) => this.#project(stamp, frame)));
  }

  #project(from: TimeStamp, frame: number): number {
    return from.timeMs + (1000 * (frame - from.frame)) / this.rateHz;
  }

  #measure(): void {
    const errors = this.#earliest.slice(SLOPE_SPAN).map((late, i) => {
      const early = this.#earliest[i];
      return (1000 * (late.frame - early.frame)) / (late.timeMs - early.timeMs) / this.#nominalRateHz - 1;
    });
    const plausible = errors.filter((error) => Math.abs(error) < MAX_RATE_ERROR);
    if (plausible.length >= MIN_SLOPES) this.#measuredRateHz = this.#nominalRateHz * (1 + quantile(plausible, 0.5));
  }
}
