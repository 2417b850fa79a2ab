/** Power against time and frequency for one period, with the noise under it. Shared by every search. */
import { Fft, powerAt } from './fft.ts';
import { clamp, quantile } from './numbers.ts';

export const FRAMES_PER_SLOT = 4;
/** Frames are padded to twice their length, so a slot-rate step in frequency is two bins. */
export const BINS_PER_SLOT_RATE = 2;

export interface Spectrogram {
  readonly binHz: number;
  readonly frameSeconds: number;
  /** A row of bins for each frame. Frame n starts at n · frameSeconds and lasts one slot. */
  readonly frames: readonly Float32Array[];
  /** Mean noise power in each bin, smooth across frequency. */
  readonly noise: Float32Array;
  /** How far each bin's quiet moments stand above the noise: near 1, but large under a steady carrier. */
  readonly steadyRatio: Float32Array;
  /** Mean power in each bin beyond what is always there: that of signals which come and go. */
  readonly keyedPower: Float32Array;
}

// Noise power is exponentially distributed, so its lower quartile is this fraction of its mean.
const QUARTILE_OF_MEAN = Math.log(4 / 3);
const NOISE_BLOCK_BINS = 32;
const LOUD_POWER_RATIO = 100;
const OWN_LINE_SLOT_RATES = 6;

export function computeSpectrogram(
  audio: Float32Array,
  sampleRateHz: number,
  slotSamples: number,
  topHz: number,
): Spectrogram {
  const size = BINS_PER_SLOT_RATE * slotSamples;
  const binHz = sampleRateHz / size;
  const binCount = Math.min(Math.ceil(topHz / binHz), size / 2);
  const hop = slotSamples / FRAMES_PER_SLOT;
  const padded = new Float64Array(size);
  const frames: Float32Array[] = [];
  for (let start = 0; start + slotSamples <= audio.length; start += hop) {
    padded.set(audio.subarray(start, start + slotSamples));
    const spectrum = Fft.of(size).real(padded);
    const row = new Float32Array(binCount);
    for (let bin = 0; bin < binCount; bin++) row[bin] = powerAt(spectrum, bin);
    frames.push(row);
  }
  return { binHz, frameSeconds: hop / sampleRateHz, frames, ...measureNoise(frames, binCount) };
}

function measureNoise(
  frames: Float32Array[],
  binCount: number,
): Pick<Spectrogram, 'noise' | 'steadyRatio' | 'keyedPower'> {
  // A receiver is muted around transmissions, and its silence is not the noise that signals compete with.
  const totals = frames.map((row) => row.reduce((sum, power) => sum + power, 0));
  const loudness = frames.map((row) =>
    quantile(
      row.filter((_, bin) => bin % 16 === 0),
      0.75,
    ),
  );
  const usual = quantile(
    loudness.filter((level) => level > 0),
    0.75,
  );
  const live = frames.filter((_, i) => i % 2 === 0 && loudness[i] > 0.05 * usual);

  // Digital silence has no noise at all; a floor far below the signal keeps every ratio finite.
  const floor = Math.max(1e-20, 1e-9 * Math.max(0, ...totals));
  const column = new Float32Array(live.length);
  const quiet = Float32Array.from({ length: binCount }, (_, bin) => {
    for (let i = 0; i < live.length; i++) column[i] = live[i][bin];
    return Math.max(floor, (column.sort()[live.length >> 2] ?? 0) / QUARTILE_OF_MEAN);
  });

  const blocks = Array.from({ length: Math.ceil(binCount / NOISE_BLOCK_BINS) + 1 }, (_, block) =>
    quantile(quiet.subarray(Math.max(0, (block - 1) * NOISE_BLOCK_BINS), (block + 1) * NOISE_BLOCK_BINS), 0.5),
  );
  const noise = quiet.map((_, bin) => {
    const block = Math.floor(bin / NOISE_BLOCK_BINS);
    return blocks[block] + (blocks[block + 1] - blocks[block]) * (bin / NOISE_BLOCK_BINS - block);
  });
  const keyedPower = quiet.map((level, bin) =>
    Math.max(0, live.reduce((sum, row) => sum + row[bin], 0) / Math.max(1, live.length) - level),
  );
  return { noise, steadyRatio: quiet.map((level, bin) => level / noise[bin]), keyedPower };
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

/** The power that keyed signals elsewhere spill into a bin. A slot's spectrum falls off as 1/(π·d)², d slot rates away. */
export function spilledPower({ keyedPower }: Spectrogram, bin: number): number {
  return keyedPower.reduce((sum, power, other) => {
    const distance = Math.abs(other - bin) / BINS_PER_SLOT_RATE;
    return distance > OWN_LINE_SLOT_RATES ? sum + power / (Math.PI * distance) ** 2 : sum;
  }, 0);
}

export function binOf(spectrogram: Spectrogram, frequencyHz: number): number {
  return clamp(Math.round(frequencyHz / spectrogram.binHz), 0, spectrogram.noise.length - 1);
}
