/**
 * Follows the noise through the period, and attenuates the audio where it rises. The level is a median across
 * frequency, so signals and carriers, however loud, are not taken for noise.
 */
import { floats, integers, kernels, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { clamp, decibels, powerRatioOf, quantile } from '../../dsp/numbers.ts';
import { frameCountOf, FRAMES_PER_SLOT, type FrameWeight } from '../../dsp/spectrogram.ts';
import { fitSteps, HANN, HOP_SAMPLES, MEASURED_HZ, type ShortSpectra, shortSpectraOf } from './noise-level.ts';
import { levelSplatter } from './splatter.ts';

// The bursts of bench/faults.ts show a change in any of these.
/**
 * A bin below this share of the passband's level lies outside the receiver's filter, and shows nothing of its noise.
 */
const STOPBAND_SHARE = 0.05;
/**
 * A very loud signal spreads up to this share of its power into every bin when it changes tone, and that is no burst.
 */
const CLICK_SHARE = 3e-4;
/** Under signals with this many times the power of a bin, which is about +25 dB, the noise cannot be measured. */
const MAX_TOTAL_POWER_RATIO = 3e4;
/** The usual power of a bin is taken from every so many windows. */
const SAMPLED_WINDOWS_STRIDE = 8;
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

/**
 * For each window, the median over the passband of each bin's power over its usual power. It is 0 in silence. There are
 * none if there is no noise to measure.
 */
function measureLevels({ powers, windowCount, binCount, binHz }: ShortSpectra): number[] {
  return withScratch(() => {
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
    kernels.rankRows(floats(powers), scales, (unused + binCount) >> 1, levels, sums, windowCount, binCount);
    if (quantile(sums, 0.5) > MAX_TOTAL_POWER_RATIO * passbandPower) return [];
    return Array.from(levels, (level, i) =>
      Math.max(Math.min(level, 1), level - (CLICK_SHARE * sums[i]) / passbandPower),
    );
  });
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

/** Returns whether there were any. */
function attenuateWideBursts(samples: Float32Array, gains: Float32Array, levels: readonly number[]): boolean {
  const median = quantile(
    levels.filter((level) => level > 0),
    0.5,
  );
  if (!(median > 0)) return false;
  const levelsDb = fitSteps(
    levels.map((level) => decibels(level / median)),
    CHANGE_COST,
  );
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
  return levelsDb.some((db) => db > quietDb);
}

/**
 * Works in place, and multiplies `gains` by what it multiplies all frequencies of `samples` by. Steady noise is left as
 * it is.
 */
export function attenuateBursts(samples: Float32Array, gains: Float32Array, rateHz: number): void {
  withScratch(() => {
    const spectra = shortSpectraOf(samples, rateHz);
    const levels = measureLevels(spectra);
    if (levels.length === 0) return;
    const isChanged = attenuateWideBursts(samples, gains, levels);
    levelSplatter(samples, isChanged ? shortSpectraOf(samples, rateHz) : spectra);
  });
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
