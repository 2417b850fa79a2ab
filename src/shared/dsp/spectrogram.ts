/** Power against time and frequency for one period, with the noise under it. Shared by every search. */
import { complex, floats, integers, kernels, transform, unsetFloats, withScratch } from './kernels.ts';
import { clamp, quantile } from './numbers.ts';

export const FRAMES_PER_SLOT = 4;
/** Frames are padded to twice their length, so a slot-rate step in frequency is two bins. */
export const BINS_PER_SLOT_RATE = 2;

export interface Spectrogram {
  readonly binHz: number;
  readonly frameSeconds: number;
  /** A row of bins for each frame. Frame n starts at n · frameSeconds and lasts one slot. */
  readonly frames: readonly Float32Array[];
  /** False for a frame in which the receiver was muted, or that a burst of noise has covered. */
  readonly isLive: readonly boolean[];
  /**
   * Mean noise power in each bin, smooth across frequency. Every later stage divides by it, which flattens the
   * passband.
   */
  readonly noise: Float32Array;
  /**
   * Each bin's quiet level over the noise: near 1, but large under a steady carrier. The quiet level is the bin's lower
   * quartile over time, scaled so that for noise it equals the mean.
   */
  readonly steadyRatio: Float32Array;
  /**
   * Each bin's quiet level over its own mean: 1 for noise, less for a tone that is keyed or fades, up to 3.5 for a
   * carrier.
   */
  readonly steadiness: Float32Array;
  /** Each bin's mean power less its quiet level, which is the power of signals that come and go. */
  readonly keyedPower: Float32Array;
}

// Noise power is exponentially distributed, so its lower quartile is this fraction of its mean.
const QUARTILE_OF_MEAN = Math.log(4 / 3);
/**
 * In the estimate of the noise, power is clipped at this many times the quiet level. Less keeps signals out of it
 * better (bench/crowd.ts), and scatters more (bench/sensitivity.ts).
 */
const CLIP_RATIO = 4;
/** A frame's level is measured in this many bins. */
const LEVEL_SAMPLES = 64;
/**
 * A frame below this share of the usual level is taken to be muted. More could mistake the action of an AGC for muting.
 */
const MUTED_LEVEL_SHARE = 0.05;
/**
 * A frame that keeps less of a signal's amplitude than this counts as lost. More wastes the edges of bursts, and less
 * lets them pass for fading (bench/faults.ts).
 */
const MIN_LIVE_GAIN = 0.35;
/** A frame that keeps less of the noise than this would make the noise seem lower than it is. */
const MIN_MEASURED_NOISE_SHARE = 0.9;
/**
 * A raised noise floor lies this many times below the loudest signal. More leaves more of its skirts showing, and less
 * hides more of its neighbours until a later pass (bench/crowd.ts).
 */
const LOUD_POWER_RATIO = 100;
/** Power that is closer to a bin than this may belong to the bin's own signal, and is not counted as leakage. */
const OWN_LINE_SLOT_RATES = 6.5;
/**
 * Whitened power above this grows only as its logarithm. Less withstands other stations' tones better (bench/crowd.ts),
 * and wastes the peaks of a fading signal (bench/sensitivity.ts).
 */
const COMPRESSION_KNEE = 8;

export function frameCountOf(sampleCount: number, slotSamples: number): number {
  return Math.floor((FRAMES_PER_SLOT * (sampleCount - slotSamples)) / slotSamples) + 1;
}

/** How a frame has been attenuated for bursts of noise. Both figures are 1 if it has not been. */
export interface FrameWeight {
  /** What is left of a signal's amplitude. */
  readonly gain: number;
  /** What is left of the noise's power, against the quiet noise. */
  readonly noiseShare: number;
}

/** Fills `matrix`, which has a row for each frame. The noise is taken to change little within `smoothBins`. */
export function computeSpectrogram(
  audio: Float32Array,
  sampleRateHz: number,
  slotSamples: number,
  matrix: Float32Array,
  smoothBins: number,
  weights: readonly FrameWeight[],
): Spectrogram {
  const size = BINS_PER_SLOT_RATE * slotSamples;
  const hop = slotSamples / FRAMES_PER_SLOT;
  const frameCount = frameCountOf(audio.length, slotSamples);
  const binCount = matrix.length / frameCount;
  const frames = Array.from({ length: frameCount }, (_, i) => matrix.subarray(i * binCount, (i + 1) * binCount));
  return withScratch(() => {
    // One complex transform takes two real frames.
    const pair = complex(size + 1);
    const unwanted = floats(binCount);
    for (let frame = 0; frame < frameCount; frame += 2) {
      pair.re.fill(0).set(audio.subarray(frame * hop, frame * hop + slotSamples));
      pair.im.fill(0).set(audio.subarray((frame + 1) * hop, (frame + 1) * hop + slotSamples));
      transform(pair, size);
      kernels.splitPowers(pair.re, pair.im, size, frames[frame], frames[frame + 1] ?? unwanted, binCount);
    }
    return {
      binHz: sampleRateHz / size,
      frameSeconds: hop / sampleRateHz,
      frames,
      ...measureNoise(frames, smoothBins, weights),
    };
  });
}

/** Medians of blocks, joined by straight lines. */
function smooth(levels: Float32Array, blockBins: number): Float32Array {
  const blocks = Array.from({ length: Math.ceil(levels.length / blockBins) + 1 }, (_, block) =>
    quantile(levels.subarray(Math.max(0, (block - 1) * blockBins), (block + 1) * blockBins), 0.5),
  );
  return levels.map((_, bin) => {
    const block = Math.floor(bin / blockBins);
    return blocks[block] + (blocks[block + 1] - blocks[block]) * (bin / blockBins - block);
  });
}

/** A receiver is muted around transmissions, and its silence is not the noise that signals compete with. */
function findLiveFrames(frames: readonly Float32Array[]): boolean[] {
  const binCount = frames[0].length;
  const sampled = new Float32Array(LEVEL_SAMPLES);
  const levels = frames.map((row) => {
    for (let i = 0; i < LEVEL_SAMPLES; i++) sampled[i] = row[Math.floor((i * binCount) / LEVEL_SAMPLES)];
    return quantile(sampled, 0.75);
  });
  const audibleLevels = levels.filter((level) => level > 0);
  const usualLevel = quantile(audibleLevels, 0.75);
  return levels.map((level) => level > MUTED_LEVEL_SHARE * usualLevel);
}

/** The live frames that have their full noise, or all the live ones if bursts leave too few of those. */
function framesToMeasure(isLive: readonly boolean[], weights: readonly FrameWeight[]): number[] {
  const live = [...isLive.keys()].filter((frame) => isLive[frame]);
  const whole = live.filter((frame) => weights[frame].noiseShare > MIN_MEASURED_NOISE_SHARE);
  return whole.length > live.length / 2 ? whole : live;
}

function measureNoise(
  frames: Float32Array[],
  smoothBins: number,
  weights: readonly FrameWeight[],
): Omit<Spectrogram, 'binHz' | 'frameSeconds' | 'frames'> {
  const binCount = frames[0].length;
  const isLive = findLiveFrames(frames).map((isHeard, frame) => isHeard && weights[frame].gain > MIN_LIVE_GAIN);
  const live = framesToMeasure(isLive, weights);
  const offsets = integers(live.map((frame) => frame * binCount));
  const totals = floats(binCount);
  const quartiles = floats(binCount);
  const clipped = floats(binCount);
  kernels.sumRows(frames[0], offsets, live.length, totals, binCount);
  const everyOther = integers(offsets.filter((_, i) => i % 2 === 0));
  if (live.length > 0)
    kernels.rankColumns(frames[0], everyOther, everyOther.length, everyOther.length >> 2, quartiles, binCount);
  const count = Math.max(1, live.length);

  // Digital silence has no noise at all; a floor far below the signal keeps every ratio finite.
  const floor = Math.max(1e-20, (1e-9 * totals.reduce((sum, power) => sum + power, 0)) / count);
  const quiet = quartiles.map((level) => Math.max(floor, level / QUARTILE_OF_MEAN));
  // The quartile ignores signals, but scatters widely. A mean that is clipped a little above it is both robust and
  // steady.
  const ceilings = floats(smooth(quiet, smoothBins).map((level) => CLIP_RATIO * level));
  for (const frame of live) kernels.addClipped(frames[frame], ceilings, clipped, binCount);
  const noise = smooth(
    clipped.map((sum) => Math.max(floor, sum / count / (1 - Math.exp(-CLIP_RATIO)))),
    smoothBins,
  );
  return {
    isLive,
    noise,
    steadyRatio: quiet.map((level, bin) => level / noise[bin]),
    steadiness: quiet.map((level, bin) => level / Math.max(floor, totals[bin] / count)),
    keyedPower: quiet.map((level, bin) => Math.max(0, totals[bin] / count - level)),
  };
}

/**
 * A row for each frame, of `length` bins from `firstBin`: power less the noise, in units of its own scatter, and
 * compressed so that a few loud slots cannot outweigh a whole pattern. A muted frame is all zeros.
 */
export function whiten(
  { frames, isLive, noise, steadyRatio }: Spectrogram,
  firstBin: number,
  length: number,
): Float32Array {
  const whitened = unsetFloats(frames.length * length);
  const scales = floats(length);
  for (let i = 0, bin = firstBin; i < length; i++, bin++)
    scales[i] = 1 / (noise[bin] * Math.sqrt(Math.max(1, steadyRatio[bin] - 0.3)));
  for (const [frame, row] of frames.entries()) {
    const to = whitened.subarray(frame * length, (frame + 1) * length);
    if (isLive[frame]) kernels.whitenRow(row.subarray(firstBin), scales, COMPRESSION_KNEE, to, length);
    else to.fill(0);
  }
  return whitened;
}

/**
 * The skirts of a very loud signal distort the estimate of the noise, which can hide the signal itself. This gives the
 * same frames under a flat floor that covers those skirts, or null if nothing between the two bins is that loud.
 */
export function withRaisedNoiseFloor(spectrogram: Spectrogram, firstBin: number, lastBin: number): Spectrogram | null {
  const { noise, steadyRatio, keyedPower } = spectrogram;
  const floor = Math.max(...keyedPower.subarray(firstBin, lastBin + 1)) / LOUD_POWER_RATIO;
  if (!(floor > 2 * quantile(noise.subarray(firstBin, lastBin + 1), 0.5))) return null;
  return {
    ...spectrogram,
    noise: noise.map((level) => level + floor),
    steadyRatio: steadyRatio.map((ratio, bin) => (ratio * noise[bin] + floor) / (noise[bin] + floor)),
  };
}

/**
 * The power that keyed signals leak into a bin, from `minSlotRates` away and further. A slot's spectrum falls off as
 * 1/(π·d)², d slot rates away.
 */
export function leakagePower({ keyedPower }: Spectrogram, bin: number, minSlotRates = OWN_LINE_SLOT_RATES): number {
  return keyedPower.reduce((sum, power, other) => {
    const distance = Math.abs(other - bin) / BINS_PER_SLOT_RATE;
    return distance >= minSlotRates ? sum + power / (Math.PI * Math.max(0.5, distance)) ** 2 : sum;
  }, 0);
}

export function binOf(spectrogram: Spectrogram, frequencyHz: number): number {
  return clamp(Math.round(frequencyHz / spectrogram.binHz), 0, spectrogram.noise.length - 1);
}
