/** Takes impulse noise and steady carriers out of a period. */
import type { Complex } from '../dsp/kernels.ts';
import { quantile } from '../dsp/numbers.ts';
import { type Spectrogram, spilledPower } from '../dsp/spectrogram.ts';

const BLOCK_SECONDS = 0.00133;
const STRETCH_BLOCKS = 384;
/** A block of noise is this far above the median about once in 10⁴. */
const IMPULSE_RATIO = 5;
const MIN_BIRDIE_RATIO = 3;
const MIN_STEADINESS = 1.4;
/** A carrier's lines are those above this share of its highest, and this far over the noise. */
const LINE_SHARE = 0.03;
const LINE_RATIO = 10;
const MIN_EXPLAINED = 0.2;
/** The skirts of a very loud sync tone are filled in by its own key clicks, and so never fall quiet either. */
const MIN_OVER_SPILL = 4;
const MAX_BIRDIES = 40;
/** The notch is about a quarter of a hertz wide for a steady carrier, and several times the width of any other. */
const MAX_STEADY_SECONDS = 2.5;
const STEADY_TURNS = 0.12;
const BLOCKS_EACH_SIDE = 8;

/** Silences each moment that is far louder than the second around it, in place. A steady signal raises the bar with it. */
export function blankImpulses(audio: Float32Array, sampleRateHz: number): void {
  const size = Math.round(BLOCK_SECONDS * sampleRateHz);
  const powers = new Float32Array(Math.floor(audio.length / size));
  for (let block = 0; block < powers.length; block++) {
    let sum = 0;
    for (let i = block * size, end = i + size; i < end; i++) sum += audio[i] * audio[i];
    powers[block] = sum;
  }
  const levels = Array.from({ length: Math.ceil(powers.length / STRETCH_BLOCKS) }, (_, i) =>
    quantile(powers.subarray(i * STRETCH_BLOCKS, (i + 1) * STRETCH_BLOCKS), 0.5),
  );
  for (const [i, level] of levels.entries()) {
    const limit = IMPULSE_RATIO * Math.max(level, levels[i - 1] ?? 0, levels[i + 1] ?? 0);
    for (let block = i * STRETCH_BLOCKS; block < (i + 1) * STRETCH_BLOCKS; block++)
      if (powers[block] > limit)
        audio.fill(0, Math.max(0, block * size - (size >> 1)), (block + 1) * size + (size >> 1));
  }
}

export interface Birdie {
  readonly frequencyHz: number;
  /** How long it can be trusted to keep its phase. */
  readonly steadySeconds: number;
}

/**
 * A sync tone makes a line in the whole period's spectrum as a carrier does, so only those lines are taken that never
 * fall quiet in the spectrogram. `slots` is the length of the audio.
 */
export function findBirdies({ re, im }: Complex, lineHz: number, spectrogram: Spectrogram, slots: number): Birdie[] {
  const { noise, steadyRatio, steadiness, binHz } = spectrogram;
  const peaks = [...steadyRatio.keys()].filter(
    (bin) =>
      steadyRatio[bin] > MIN_BIRDIE_RATIO &&
      steadiness[bin] > MIN_STEADINESS &&
      steadyRatio[bin] >= steadyRatio[bin - 1] &&
      steadyRatio[bin] > steadyRatio[bin + 1] &&
      steadyRatio[bin] * noise[bin] > MIN_OVER_SPILL * spilledPower(spectrogram, bin, 0),
  );
  const birdies = peaks
    .sort((a, b) => steadyRatio[b] - steadyRatio[a])
    .flatMap((bin) => {
      const [first, count] = [Math.floor(((bin - 1) * binHz) / lineHz), Math.ceil((2 * binHz) / lineHz)];
      const powers = Array.from({ length: count }, (_, i) => re[first + i] ** 2 + im[first + i] ** 2);
      const most = Math.max(...powers);
      const strong = [...powers.keys()].filter(
        (i) => powers[i] > Math.max(LINE_SHARE * most, LINE_RATIO * slots * noise[bin]),
      );
      // The skirts of a carrier are steady too, but have no line of their own.
      const slotPower = strong.reduce((sum, i) => sum + powers[i], 0) / slots / count;
      if (!(slotPower > (MIN_EXPLAINED * steadyRatio[bin] * noise[bin]) / steadiness[bin])) return [];
      const widthHz = (strong.at(-1)! - strong[0]) * lineHz;
      const middle = strong.reduce((sum, i) => sum + i * powers[i], 0) / strong.reduce((sum, i) => sum + powers[i], 0);
      return {
        frequencyHz: (first + middle) * lineHz,
        steadySeconds: Math.min(MAX_STEADY_SECONDS, STEADY_TURNS / widthHz),
      };
    });
  return birdies.slice(0, MAX_BIRDIES);
}

/** Follows a carrier's amplitude and phase, and takes it out in place. Silence stays silent. */
export function notchBirdie(audio: Float32Array, sampleRateHz: number, { frequencyHz, steadySeconds }: Birdie): void {
  const size = Math.ceil((steadySeconds * sampleRateHz) / BLOCKS_EACH_SIDE);
  const radians = (2 * Math.PI * frequencyHz) / sampleRateHz;
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
    Float64Array.from({ length: size }, (_, i) => wave(radians * i)),
  );
  const blocks = Array.from({ length: Math.ceil(audio.length / size) }, (_, block) => {
    let [re, im, count] = [0, 0, 0];
    const part = audio.subarray(block * size, (block + 1) * size);
    for (let i = 0; i < part.length; i++) {
      re += part[i] * cosines[i];
      im += part[i] * sines[i];
      if (part[i] !== 0) count++;
    }
    return { part, re, im, count };
  });
  for (const [block, { part }] of blocks.entries()) {
    let [re, im, count] = [0, 0, 0];
    for (let by = -BLOCKS_EACH_SIDE; by <= BLOCKS_EACH_SIDE; by++) {
      const other = blocks[block + by] as (typeof blocks)[0] | undefined;
      if (!other) continue;
      const [weight, cos, sin] = [
        BLOCKS_EACH_SIDE + 1 - Math.abs(by),
        Math.cos(radians * size * by),
        Math.sin(radians * size * by),
      ];
      re += weight * (other.re * cos - other.im * sin);
      im += weight * (other.re * sin + other.im * cos);
      count += weight * other.count;
    }
    for (let i = 0; i < part.length; i++) if (part[i] !== 0) part[i] -= (2 * (re * cosines[i] + im * sines[i])) / count;
  }
}
