/** One period while it is being decoded: its audio, and the views of it that the stages use. It lives in scratch memory. */
import {
  type Complex,
  complex,
  floats,
  kernels,
  padded,
  transform,
  transformBack,
  unsetFloats,
  withScratch,
} from '../dsp/kernels.ts';
import { clamp } from '../dsp/numbers.ts';
import { frequencyInSlot } from '../dsp/pattern-search.ts';
import { exactPhases, tapsFor } from '../dsp/resampler.ts';
import { PERIOD_RATE_HZ } from '../dsp/sample-rate.ts';
import { BINS_PER_SLOT_RATE, computeSpectrogram, frameCountOf, type Spectrogram } from '../dsp/spectrogram.ts';
import { subtractTone } from '../dsp/subtract.ts';
import { type Format, type Path, slotStartSeconds } from '../modes/format.ts';
import { blankImpulses, findBirdies, notchBirdie } from './cleaning.ts';

/** Complex samples of a band that begins at `zeroHz`, with `size` to a slot. Sample 0 is at the start of the period. */
export interface Baseband extends Complex {
  readonly zeroHz: number;
  readonly size: number;
  /** Makes a DFT over one slot give what that of the audio would. */
  readonly gain: number;
}

/** The audio is resampled so that a slot is a power of two of samples, at no less than this rate. */
const LEAST_RATE_HZ = 9400;
const MAX_PIECES = 32;

function prepare(samples: Float32Array, rateHz: number): Float32Array {
  const audio = unsetFloats(Math.floor((samples.length * rateHz) / PERIOD_RATE_HZ));
  withScratch(() => {
    const phases = exactPhases(PERIOD_RATE_HZ, rateHz);
    const { halfWidth, taps } = tapsFor(PERIOD_RATE_HZ, rateHz, phases);
    const input = floats(samples.length + 2 * halfWidth);
    input.set(samples, halfWidth - 1);
    blankImpulses(input, PERIOD_RATE_HZ);
    kernels.interpolate(input, PERIOD_RATE_HZ / rateHz, floats(taps), phases, 2 * halfWidth, audio, audio.length);
  });
  return audio;
}

export class Recording {
  readonly format: Format;
  /** As of the last call of `analyse`. */
  spectrogram: Spectrogram;
  readonly #slotSamples: number;
  readonly #rateHz: number;
  /** The length of the transforms, in slots. */
  readonly #slots: number;
  readonly #audio: Float32Array;
  readonly #matrix: Float32Array;
  readonly #spectrum: Complex;
  #isSpectrumStale = true;

  /** `inspect` sees the period before its carriers are notched. Nothing above `topHz` is kept. */
  constructor(format: Format, samples: Float32Array, topHz: number, inspect?: (whole: Spectrogram) => void) {
    const { slotSeconds, usefulSeconds } = format;
    this.format = format;
    this.#slotSamples = 2 ** Math.ceil(Math.log2(LEAST_RATE_HZ * slotSeconds));
    this.#rateHz = this.#slotSamples / slotSeconds;
    this.#slots = 2 ** Math.ceil(Math.log2(usefulSeconds / slotSeconds));
    this.#audio = prepare(samples.subarray(0, usefulSeconds * PERIOD_RATE_HZ), this.#rateHz);
    const slotRates = Math.min(topHz * slotSeconds, this.#slotSamples / 2);
    this.#matrix = unsetFloats(
      frameCountOf(this.#audio.length, this.#slotSamples) * padded(BINS_PER_SLOT_RATE * slotRates),
    );
    this.#spectrum = complex(Math.floor(slotRates * this.#slots), unsetFloats);
    this.spectrogram = this.analyse();
    inspect?.(this.spectrogram);
    this.#transform();
    const birdies = findBirdies(this.#spectrum, this.#lineHz, this.spectrogram, this.#audio.length / this.#slotSamples);
    for (const birdie of birdies) notchBirdie(this.#audio, this.#rateHz, birdie);
    this.#isSpectrumStale = birdies.length > 0;
    if (this.#isSpectrumStale) this.analyse();
  }

  /** Of the audio as it now is. It overwrites the frames of the one before. */
  analyse(): Spectrogram {
    const smoothBins = clamp(16 * this.format.spacing, 48, 128);
    return (this.spectrogram = computeSpectrogram(
      this.#audio,
      this.#rateHz,
      this.#slotSamples,
      this.#matrix,
      smoothBins,
    ));
  }

  /** `size` slot rates from just under `lowHz`. */
  baseband(lowHz: number, size: number): Baseband {
    if (this.#isSpectrumStale) this.#transform();
    const [first, length] = [Math.floor(lowHz / this.#lineHz), size * this.#slots];
    const samples = complex(length);
    for (const part of ['re', 'im'] as const)
      samples[part].set(this.#spectrum[part].subarray(Math.max(0, first), first + length), Math.max(0, -first));
    transformBack(samples, length);
    return { ...samples, size, zeroHz: first * this.#lineHz, gain: 1 / length };
  }

  /** `widthBins` is the line's width at half power, in slot rates. */
  subtract(path: Path, tones: readonly number[], widthBins: number): void {
    const { slotCount, slotSeconds, spacing } = this.format;
    const pieces = Math.min(MAX_PIECES, 2 ** Math.round(Math.log2(1 + 3 * widthBins)));
    for (const [slot, tone] of tones.entries()) {
      const hz = frequencyInSlot(path, slot, slotCount, slotSeconds) + (tone * spacing) / slotSeconds;
      const firstSample = Math.round(slotStartSeconds(this.format, path, slot) * this.#rateHz);
      subtractTone(this.#audio, firstSample, this.#slotSamples, hz / this.#rateHz, pieces);
    }
    this.#isSpectrumStale = true;
  }

  get #lineHz(): number {
    return 1 / (this.#slots * this.format.slotSeconds);
  }

  #transform(): void {
    withScratch(() => {
      const whole = complex(this.#slots * this.#slotSamples);
      whole.re.set(this.#audio);
      transform(whole, whole.re.length);
      for (const part of ['re', 'im'] as const)
        this.#spectrum[part].set(whole[part].subarray(0, this.#spectrum[part].length));
      this.#isSpectrumStale = false;
    });
  }
}
