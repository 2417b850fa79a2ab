/** Short spectra, in which the level of the noise is measured, and the fitting of steps to that level. */
import { complex, floats, kernels, padded, transform, unsetFloats } from '../../dsp/kernels.ts';

/**
 * The level is measured in windows of about 40 ms. Shorter ones place an edge better, and tell signals from noise
 * worse.
 */
export const WINDOW_SAMPLES = 512;
export const HOP_SAMPLES = WINDOW_SAMPLES / 2;
export const HANN = Array.from(
  { length: WINDOW_SAMPLES },
  (_, i) => Math.sin((Math.PI * (i + 0.5)) / WINDOW_SAMPLES) ** 2,
);
export const MEASURED_HZ = { low: 200, high: 3200 };
/** The levels that the noise may have, about its median. */
const LEVELS = { stepDb: 1.5, lowestDb: -30, count: 60 };

export interface ShortSpectra {
  /** A row of `binCount` for each window. Window n begins at sample n · HOP_SAMPLES. */
  readonly powers: Float32Array;
  readonly windowCount: number;
  readonly binCount: number;
  readonly binHz: number;
}

/** They live in scratch memory. */
export function shortSpectraOf(samples: Float32Array, rateHz: number): ShortSpectra {
  const binHz = rateHz / WINDOW_SAMPLES;
  const binCount = padded(MEASURED_HZ.high / binHz);
  const windowCount = Math.floor(samples.length / HOP_SAMPLES) - 1;
  const powers = unsetFloats((windowCount + 1) * binCount);
  const hann = floats(HANN);
  const pair = complex(WINDOW_SAMPLES + 1);
  for (let row = 0; row < windowCount; row += 2) {
    kernels.windowed(samples, row * HOP_SAMPLES, hann, pair.re, WINDOW_SAMPLES);
    kernels.windowed(samples, Math.min(row + 1, windowCount - 1) * HOP_SAMPLES, hann, pair.im, WINDOW_SAMPLES);
    transform(pair, WINDOW_SAMPLES);
    const first = powers.subarray(row * binCount);
    kernels.splitPowers(pair.re, pair.im, WINDOW_SAMPLES, first, first.subarray(binCount), binCount);
  }
  return { powers, windowCount, binCount, binHz };
}

/** The steps that fit the measurements best when each change has a cost in dB², by the Viterbi algorithm. */
export function fitSteps(measuredDb: readonly number[], changeCost: number): number[] {
  const { stepDb, lowestDb, count } = LEVELS;
  const costs = new Float64Array(count);
  const hasChanged = new Uint8Array(measuredDb.length * count);
  const bestBefore = new Uint8Array(measuredDb.length);
  let best = 0;
  for (const [i, db] of measuredDb.entries()) {
    const costOfChange = costs[best] + changeCost;
    bestBefore[i] = best;
    best = 0;
    for (let level = 0; level < count; level++) {
      if (costOfChange < costs[level]) {
        costs[level] = costOfChange;
        hasChanged[i * count + level] = 1;
      }
      costs[level] += (Math.max(db, lowestDb) - lowestDb - level * stepDb) ** 2;
      if (costs[level] < costs[best]) best = level;
    }
  }
  const fittedDb = new Array<number>(measuredDb.length);
  for (let i = measuredDb.length - 1, level = best; i >= 0; i--) {
    fittedDb[i] = lowestDb + level * stepDb;
    if (hasChanged[i * count + level]) level = bestBefore[i];
  }
  return fittedDb;
}
