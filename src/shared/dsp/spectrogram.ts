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
  /** False for a frame in which the receiver was muted. */
  readonly isLive: readonly boolean[];
  /** Mean noise power in each bin, smooth across frequency. Every later stage divides by it, which flattens the passband. */
  readonly noise: Float32Array;
  /** How far each bin's quiet moments stand above the noise: near 1, but large under a steady carrier. */
  readonly steadyRatio: Float32Array;
  /** Each bin's quiet moments against its mean: 1 for noise, less for a tone that is keyed or fades, up to 3.5 for a carrier. */
  readonly steadiness: Float32Array;
  /** Mean power in each bin beyond what is always there: that of signals which come and go. */
  readonly keyedPower: Float32Array;
}

// Noise power is exponentially distributed, so its lower quartile is this fraction of its mean.
const QUARTILE_OF_MEAN = Math.log(4 / 3);
const CLIP_RATIO = 4;
const LEVEL_SAMPLES = 64;
const LOUD_POWER_RATIO = 100;
const BEYOND_OWN_LINE_SLOT_RATES = 6.5;
const LINEAR_UP_TO = 8;

export function frameCountOf(sampleCount: number, slotSamples: number): number {
  return Math.floor((FRAMES_PER_SLOT * (sampleCount - slotSamples)) / slotSamples) + 1;
}

/** Fills `matrix`, which has a row for each frame. The noise is taken to change little within `smoothBins`. */
export function computeSpectrogram(
  audio: Float32Array,
  sampleRateHz: number,
  slotSamples: number,
  matrix: Float32Array,
  smoothBins: number,
): Spectrogram {
  const size = BINS_PER_SLOT_RATE * slotSamples;
  const hop = slotSamples / FRAMES_PER_SLOT;
  const frameCount = frameCountOf(audio.length, slotSamples);
  const binCount = matrix.length / frameCount;
  const frames = Array.from({ length: frameCount }, (_, i) => matrix.subarray(i * binCount, (i + 1) * binCount));
  return withScratch(() => {
    const [pair, unwanted] = [complex(size + 1), floats(binCount)];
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
      ...measureNoise(frames, smoothBins),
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

function measureNoise(
  frames: Float32Array[],
  smoothBins: number,
): Omit<Spectrogram, 'binHz' | 'frameSeconds' | 'frames'> {
  const binCount = frames[0].length;
  // A receiver is muted around transmissions, and its silence is not the noise that signals compete with.
  const sampled = new Float32Array(LEVEL_SAMPLES);
  const loudness = frames.map((row) =>
    quantile(
      sampled.map((_, i) => row[Math.floor((i * binCount) / LEVEL_SAMPLES)]),
      0.75,
    ),
  );
  const usual = quantile(
    loudness.filter((level) => level > 0),
    0.75,
  );
  const isLive = loudness.map((level) => level > 0.05 * usual);
  const live = [...frames.keys()].filter((frame) => isLive[frame]);
  const offsets = integers(live.map((frame) => frame * binCount));
  const [totals, quartiles, clipped] = [floats(binCount), floats(binCount), floats(binCount)];
  kernels.sumRows(frames[0], offsets, live.length, totals, binCount);
  const everyOther = integers(offsets.filter((_, i) => i % 2 === 0));
  if (live.length > 0)
    kernels.rankColumns(frames[0], everyOther, everyOther.length, everyOther.length >> 2, quartiles, binCount);
  const count = Math.max(1, live.length);

  // Digital silence has no noise at all; a floor far below the signal keeps every ratio finite.
  const floor = Math.max(1e-20, (1e-9 * totals.reduce((sum, power) => sum + power, 0)) / count);
  const quiet = quartiles.map((level) => Math.max(floor, level / QUARTILE_OF_MEAN));
  // The quartile ignores signals, but scatters. A mean that is clipped just above it does both well.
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
    if (isLive[frame]) kernels.whitenRow(row.subarray(firstBin), scales, LINEAR_UP_TO, to, length);
    else to.fill(0);
  }
  return whitened;
}

/**
 * The skirts of a very loud signal pass for noise that is anything but flat, and that hides the signal itself. This is
 * the same spectrogram as a deafer receiver would have it, or null if nothing between the two bins is that loud.
 */
export function deafened(spectrogram: Spectrogram, firstBin: number, lastBin: number): Spectrogram | null {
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
 * The power that keyed signals spill into a bin, from `leastSlotRates` away and further. A slot's spectrum falls off as
 * 1/(π·d)², d slot rates away.
 */
export function spilledPower(
  { keyedPower }: Spectrogram,
  bin: number,
  leastSlotRates = BEYOND_OWN_LINE_SLOT_RATES,
): number {
  return keyedPower.reduce((sum, power, other) => {
    const distance = Math.abs(other - bin) / BINS_PER_SLOT_RATE;
    return distance >= leastSlotRates ? sum + power / (Math.PI * Math.max(0.5, distance)) ** 2 : sum;
  }, 0);
}

export function binOf(spectrogram: Spectrogram, frequencyHz: number): number {
  return clamp(Math.round(frequencyHz / spectrogram.binHz), 0, spectrogram.noise.length - 1);
}
