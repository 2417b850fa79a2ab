/** Sample-rate conversion at any ratio. Flat to 0.39 of the lower rate; output sample n is at time n / outputRate. */
import { lowPassTap } from './low-pass.ts';

/** Of the sinc, on each side. More narrows the transition band, and takes longer. */
const ZERO_CROSSINGS = 12;
/**
 * The branches of the polyphase filter. More lowers the images that rounding to a branch makes, and takes more memory.
 */
const PHASES = 512;

/**
 * A polyphase filter, with `phases` + 1 rows. Row p gives the value at p / `phases` of a sample after tap `halfWidth` −
 * 1.
 */
export function tapsFor(
  inputRateHz: number,
  outputRateHz: number,
  phases = PHASES,
): { halfWidth: number; taps: Float32Array } {
  const stretch = Math.max(1, inputRateHz / outputRateHz);
  const halfWidth = 2 * Math.ceil((ZERO_CROSSINGS * stretch) / 2);
  const length = 2 * halfWidth;
  const taps = Float32Array.from({ length: (phases + 1) * length }, (_, i) =>
    lowPassTap((i % length) - halfWidth + 1 - Math.floor(i / length) / phases, 0.5 / stretch, halfWidth),
  );
  return { halfWidth, taps };
}

/**
 * The fewest phases on which every output sample falls exactly, or else the most allowed. Rounding makes images of a
 * loud signal.
 */
export function exactPhases(inputRateHz: number, outputRateHz: number): number {
  for (let phases = 1; phases < PHASES; phases++) {
    const steps = (phases * inputRateHz) / outputRateHz;
    if (Math.abs(steps - Math.round(steps)) < 1e-9) return phases;
  }
  return PHASES;
}

export class Resampler {
  readonly #outputRateHz: number;
  readonly #halfWidth: number;
  readonly #taps: Float32Array;
  #history: Float32Array;
  /** Where in the history the next output sample's window begins. */
  #position = 0;
  /** May be trimmed between blocks, to follow a sound card's true rate. */
  inputRateHz: number;

  constructor(inputRateHz: number, outputRateHz: number) {
    if (!(inputRateHz > 0 && outputRateHz > 0)) throw new RangeError('Sample rates must be positive');
    this.inputRateHz = inputRateHz;
    this.#outputRateHz = outputRateHz;
    const { halfWidth, taps } = tapsFor(inputRateHz, outputRateHz);
    this.#halfWidth = halfWidth;
    this.#taps = taps;
    this.#history = new Float32Array(halfWidth - 1);
  }

  /** How far the next output sample lies behind the next input sample. */
  get lagSeconds(): number {
    return (this.#history.length - (this.#halfWidth - 1) - this.#position) / this.inputRateHz;
  }

  /** Returns every output sample that the input so far determines. */
  process(block: Float32Array): Float32Array {
    const input = new Float32Array(this.#history.length + block.length);
    input.set(this.#history);
    input.set(block, this.#history.length);
    const length = 2 * this.#halfWidth;
    const taps = this.#taps;
    const step = this.inputRateHz / this.#outputRateHz;
    const output = new Float32Array(Math.ceil(input.length / step) + 1);
    let count = 0;
    let position = this.#position;
    for (; position < input.length - length + 1; position += step) {
      const start = Math.floor(position);
      const row = Math.round((position - start) * PHASES) * length;
      let sum = 0;
      for (let k = 0; k < length; k++) sum += taps[row + k] * input[start + k];
      output[count++] = sum;
    }
    this.#history = input.slice(Math.floor(position));
    this.#position = position % 1;
    return output.subarray(0, count);
  }
}

/** Converts a whole recording. The result is always a new array. */
export function resample(samples: Float32Array, inputRateHz: number, outputRateHz: number): Float32Array {
  if (inputRateHz === outputRateHz) return samples.slice();
  const resampler = new Resampler(inputRateHz, outputRateHz);
  const output = new Float32Array(Math.floor((samples.length * outputRateHz) / inputRateHz));
  const blockLength = 1 << 15;
  for (let at = 0, filled = 0; filled < output.length; at += blockLength) {
    const block = at < samples.length ? samples.subarray(at, at + blockLength) : new Float32Array(blockLength);
    const converted = resampler.process(block).subarray(0, output.length - filled);
    output.set(converted, filled);
    filled += converted.length;
  }
  return output;
}
