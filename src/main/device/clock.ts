/** Time, as the engine is given it. */

export interface Clock {
  /** The computer's clock, which can step. */
  utcMs(): number;
  /** Never steps. */
  monotonicMs(): number;
  /** Returns a function that cancels the call. */
  after(delayMs: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  utcMs: () => Date.now(),
  // Unlike performance.now(), this reads the same in every process, and the sound card is in another.
  monotonicMs: () => Number(process.hrtime.bigint()) / 1e6,
  after(delayMs, callback) {
    const timer = setTimeout(callback, delayMs);
    return () => clearTimeout(timer);
  },
};

/** Never returns early, though a timer may fire early. */
export async function sleep(clock: Clock, delayMs: number): Promise<void> {
  const endMs = clock.monotonicMs() + delayMs;
  for (let leftMs = delayMs; leftMs > 0; leftMs = endMs - clock.monotonicMs()) {
    await new Promise<void>((resolve) => clock.after(leftMs, resolve));
  }
}

/** Resolves with whether `work` settled in time. */
export function settlesWithin(clock: Clock, limitMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = clock.after(limitMs, () => resolve(false));
    const settled = (): void => {
      cancel();
      resolve(true);
    };
    work.then(settled, settled);
  });
}
