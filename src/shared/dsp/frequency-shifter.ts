/** Moves real audio up or down in frequency, with no jump in phase when the shift changes. */
import { lowPassTap } from './low-pass.ts';

/** Also the delay. At 12000 Hz the image is 70 dB down from 200 Hz upward. */
export const SHIFTER_HALF_WIDTH = 96;

// A half-band low-pass moved up to a quarter of the sample rate passes positive frequencies only. Its imaginary part is
// a Hilbert transformer, whose even taps are zero.
const ODD_TAPS = Float32Array.from({ length: SHIFTER_HALF_WIDTH / 2 }, (_, i) => {
  const time = 2 * i + 1;
  return 2 * lowPassTap(time, 0.25, SHIFTER_HALF_WIDTH) * Math.sin((Math.PI * time) / 2);
});

export class FrequencyShifter {
  #history = new Float32Array(2 * SHIFTER_HALF_WIDTH);
  #radians: number;

  constructor(radians = 0) {
    this.#radians = radians;
  }

  process(block: Float32Array, cyclesPerSample: number): Float32Array {
    const input = new Float32Array(this.#history.length + block.length);
    input.set(this.#history);
    input.set(block, this.#history.length);
    this.#history = input.slice(block.length);
    const output = input.slice(SHIFTER_HALF_WIDTH, SHIFTER_HALF_WIDTH + block.length);
    if (cyclesPerSample === 0 && this.#radians === 0) return output;

    for (let n = 0; n < output.length; n++) {
      const centre = n + SHIFTER_HALF_WIDTH;
      let quadrature = 0;
      for (let i = 0; i < ODD_TAPS.length; i++) {
        quadrature += ODD_TAPS[i] * (input[centre - 2 * i - 1] - input[centre + 2 * i + 1]);
      }
      output[n] = output[n] * Math.cos(this.#radians) - quadrature * Math.sin(this.#radians);
      this.#radians += 2 * Math.PI * cyclesPerSample;
    }
    this.#radians %= 2 * Math.PI;
    return output;
  }
}
