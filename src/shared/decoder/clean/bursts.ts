/**
 * Follows the noise through the period, and attenuates the audio where it rises. The level is a median across
 * frequency, so signals and carriers, however loud, are not taken for noise.
 */
import { complex, floats, integers, kernels, padded, transform, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { clamp, decibels, powerRatioOf, quantile } from '../../dsp/numbers.ts';
import { frameCountOf, FRAMES_PER_SLOT, type FrameWeight } from '../../dsp/spectrogram.ts';

// The bursts of bench/faults.ts show a change in any of these.
/**
 * The level is measured in windows of about 40 ms. Shorter ones place an edge better, and tell signals from noise
 * worse.
 */
const WINDOW_SAMPLES = 512;
const HOP_SAMPLES = WINDOW_SAMPLES / 2;
const HANN = Array.from({ length: WINDOW_SAMPLES }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / WINDOW_SAMPLES) ** 2);
const MEASURED_HZ = { low: 200, high: 3200 };
/**
 * A bin below this share of the passband's level lies outside the receiver's filter, and shows nothing of its noise.
 */
const STOPBAND_SHARE = 0.05;
/**
 * A very loud signal spreads up to this share of its power into every bin when it changes tone, and that is no burst.
 */
const SPLATTER_SHARE = 3e-4;
/** Under signals with this many times the power of a bin, which is about +25 dB, the noise cannot be measured. */
const MAX_TOTAL_POWER_RATIO = 3e4;
/** The usual power of a bin is taken from every so many windows. */
const SAMPLED_WINDOWS_STRIDE = 8;
/** The levels that the noise may have, about its median. */
const LEVELS = { stepDb: 1.5, lowestDb: -30, count: 60 };
/**
 * A change of level must reduce the sum of squared errors by this much, in dB². Less follows smaller and shorter
 * bursts, and takes the scatter of steady noise for them.
 */
const CHANGE_COST = 40;
/**
 * Audio this far below the rest comes from a muted receiver, and is not the quiet noise that a signal competes with.
 */
const MUTED_DB = 13;
/** The noise counts as quiet at the level that it stays at or below for this share of the time. */
const QUIET_SHARE = 0.25;
/**
 * Noise that is up by no more than this ratio is only levelled, so that it stays as the detectors expect it. Above that
 * the gain is proportional to 1/noise, as a matched filter's is.
 */
const MAX_LEVELLED_RATIO = 3;
/** A frame's gain is the mean of this many that are spread through it. */
const GAINS_PER_FRAME = 16;

/** A row for each window, of the power in its first `binCount` bins. */
function shortSpectraOf(samples: Float32Array, windowCount: number, binCount: number): Float32Array {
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
  return powers;
}

/**
 * For each window, the median over the passband of each bin's power over its usual power. It is 0 in silence. There are
 * none if there is no noise to measure.
 */
function measureLevels(samples: Float32Array, rateHz: number): number[] {
  const binHz = rateHz / WINDOW_SAMPLES;
  const binCount = padded(MEASURED_HZ.high / binHz);
  const windowCount = Math.floor(samples.length / HOP_SAMPLES) - 1;
  return withScratch(() => {
    const powers = shortSpectraOf(samples, windowCount, binCount);
    const offsets = Array.from({ length: windowCount / SAMPLED_WINDOWS_STRIDE }, (_, i) => i * SAMPLED_WINDOWS_STRIDE)
      .map((row) => row * binCount)
      .filter((offset) => powers[offset + binCount / 2] > 0);
    if (offsets.length === 0) return [];
    const usual = floats(binCount);
    kernels.rankColumns(powers, integers(offsets), offsets.length, offsets.length >> 1, usual, binCount);
    const passbandPower = quantile(usual, 0.85);
    const minPower = STOPBAND_SHARE * passbandPower;
    const scales = floats(
      usual.map((power, bin) => (power > minPower && bin * binHz > MEASURED_HZ.low ? 1 / power : 0)),
    );
    const unused = scales.filter((scale) => scale === 0).length;
    const levels = unsetFloats(windowCount);
    const sums = unsetFloats(windowCount);
    kernels.rankRows(powers, scales, (unused + binCount) >> 1, levels, sums, windowCount, binCount);
    if (quantile(sums, 0.5) > MAX_TOTAL_POWER_RATIO * passbandPower) return [];
    return Array.from(levels, (level, i) =>
      Math.max(Math.min(level, 1), level - (SPLATTER_SHARE * sums[i]) / passbandPower),
    );
  });
}

/** The steps that fit the measurements best when each change has a cost, by the Viterbi algorithm. */
function fitSteps(measuredDb: readonly number[]): number[] {
  const { stepDb, lowestDb, count } = LEVELS;
  const costs = new Float64Array(count);
  const hasChanged = new Uint8Array(measuredDb.length * count);
  const bestBefore = new Uint8Array(measuredDb.length);
  let best = 0;
  for (const [i, db] of measuredDb.entries()) {
    const costOfChange = costs[best] + CHANGE_COST;
    bestBefore[i] = best;
    best = 0;
    for (let level = 0; level < count; level++) {
      if (costOfChange < costs[level]) {
        costs[level] = costOfChange;
        hasChanged[i * count + level] = 1;
      }
      costs[level] += (db - lowestDb - level * stepDb) ** 2;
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

/** A receiver may be muted for most of a period, but only from its beginning or until its end. */
function quietLevelDbOf(levelsDb: readonly number[]): number {
  const loudDb = quantile(levelsDb, 0.75);
  const isLoud = (db: number): boolean => db > loudDb - MUTED_DB;
  const loudSpan = levelsDb.slice(levelsDb.findIndex(isLoud), levelsDb.findLastIndex(isLoud) + 1);
  const listening = isLoud(levelsDb[0]) || isLoud(levelsDb.at(-1)!) ? loudSpan : levelsDb;
  const medianDb = quantile(listening, 0.5);
  return quantile(
    listening.filter((db) => db > medianDb - MUTED_DB),
    QUIET_SHARE,
  );
}

/** Works in place, and multiplies `gains` by what it multiplies `samples` by. Steady noise is left as it is. */
export function attenuateBursts(samples: Float32Array, gains: Float32Array, rateHz: number): void {
  const levels = measureLevels(samples, rateHz);
  const median = quantile(
    levels.filter((level) => level > 0),
    0.5,
  );
  if (!(median > 0)) return;
  const levelsDb = fitSteps(levels.map((level) => clamp(decibels(level / median), LEVELS.lowestDb, Infinity)));
  const quietDb = quietLevelDbOf(levelsDb.filter((_, i) => levels[i] > 0));
  const gainOf = (db: number): number => {
    const ratio = powerRatioOf(Math.max(0, db - quietDb));
    return Math.sqrt(Math.min(ratio, MAX_LEVELLED_RATIO)) / ratio;
  };
  // The gain passes smoothly from the middle of one window to the middle of the next, so that loud signals do not
  // click.
  for (let hop = 0; hop * HOP_SAMPLES < samples.length; hop++) {
    const from = gainOf(levelsDb[clamp(hop - 1, 0, levelsDb.length - 1)]);
    const to = gainOf(levelsDb[Math.min(hop, levelsDb.length - 1)]);
    if (from === 1 && to === 1) continue;
    const first = hop * HOP_SAMPLES;
    for (let i = first; i < Math.min(samples.length, first + HOP_SAMPLES); i++) {
      const gain = from + (to - from) * HANN[i - first];
      samples[i] *= gain;
      gains[i] *= gain;
    }
  }
}

/** What `gains` have done to each frame of a spectrogram. */
export function frameWeightsOf(gains: Float32Array, slotSamples: number): FrameWeight[] {
  const strideSamples = slotSamples / GAINS_PER_FRAME;
  return Array.from({ length: frameCountOf(gains.length, slotSamples) }, (_, frame) => {
    const first = (frame * slotSamples) / FRAMES_PER_SLOT + strideSamples / 2;
    let gain = 0;
    let noiseShare = 0;
    for (let i = first; i < first + GAINS_PER_FRAME * strideSamples; i += strideSamples) {
      gain += gains[i] / GAINS_PER_FRAME;
      noiseShare += Math.min(1, gains[i] * Math.sqrt(MAX_LEVELLED_RATIO)) / GAINS_PER_FRAME;
    }
    return { gain, noiseShare };
  });
}
