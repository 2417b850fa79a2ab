/** A clock that runs at any speed, and stands still while something slow and real is done. */
import type { Clock } from '../device/clock.ts';

interface Timer {
  readonly dueMs: number;
  readonly callback: () => void;
}

/** A computer that cannot keep up lets the simulated time slip, rather than racing afterwards. */
const MAX_BEHIND_MS = 100;

export class SimulatedClock implements Clock {
  /** Simulated time over real time. It may be Infinity. */
  speed: number;
  #epochMs: number;
  #nowMs = 0;
  /** In order of time, then of arrival. */
  readonly #timers: Timer[] = [];
  #holds = 0;
  #realMs = performance.now();
  #cancelStep: (() => void) | null = null;
  #isStopped = false;

  constructor(startUtcMs: number, speed: number) {
    this.#epochMs = startUtcMs;
    this.speed = speed;
  }

  utcMs(): number {
    return this.#epochMs + this.#nowMs;
  }

  monotonicMs(): number {
    return this.#nowMs;
  }

  after(delayMs: number, callback: () => void): () => void {
    const timer = { dueMs: this.#nowMs + Math.max(0, delayMs), callback };
    const index = this.#timers.findLastIndex(({ dueMs }) => dueMs <= timer.dueMs) + 1;
    this.#timers.splice(index, 0, timer);
    if (index === 0 || !this.#cancelStep) this.#schedule();
    return () => {
      if (this.#timers.includes(timer)) this.#timers.splice(this.#timers.indexOf(timer), 1);
    };
  }

  /** Steps UTC alone, as setting the computer's clock does. */
  stepUtc(byMs: number): void {
    this.#epochMs += byMs;
  }

  /** Lets time pass with no timer firing, as a stalled or sleeping computer does. */
  freeze(forMs: number): void {
    this.#nowMs += forMs;
  }

  async hold<T>(work: Promise<T>): Promise<T> {
    this.#holds++;
    try {
      return await work;
    } finally {
      this.#holds--;
      this.#realMs = performance.now();
      this.#schedule();
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#cancelStep?.();
  }

  /** Each timer gets a turn of the event loop, so that all the promises it settles have run before time moves on. */
  #schedule(): void {
    this.#cancelStep?.();
    this.#cancelStep = null;
    if (this.#isStopped || this.#timers.length === 0) return;
    const waitMs = this.#realDueMs(this.#timers[0]) - performance.now();
    if (waitMs < 1) {
      const immediate = setImmediate(() => this.#step());
      this.#cancelStep = () => clearImmediate(immediate);
    } else {
      const timeout = setTimeout(() => this.#step(), waitMs);
      this.#cancelStep = () => clearTimeout(timeout);
    }
  }

  #realDueMs({ dueMs }: Timer): number {
    return this.#realMs + (dueMs - this.#nowMs) / this.speed;
  }

  #step(): void {
    this.#cancelStep = null;
    if (this.#holds > 0 || this.#timers.length === 0) return;
    const timer = this.#timers.shift()!;
    this.#realMs = Math.max(Math.min(this.#realDueMs(timer), performance.now() + 1), performance.now() - MAX_BEHIND_MS);
    this.#nowMs = Math.max(this.#nowMs, timer.dueMs);
    timer.callback();
    this.#schedule();
  }
}
