/** A narrow filter for copying by ear. It moves what it passes to a chosen pitch, at a steady loudness. */
import { PERIOD_RATE_HZ } from '../../dsp/sample-rate.ts';

export interface Tuning {
  readonly centreHz: number;
  /** At half power. */
  readonly widthHz: number;
  readonly pitchHz: number;
}

/** Equal real poles never overshoot, so noise does not ring like a signal. */
const POLES = 4;
const POLE_OVER_HALF_WIDTH = 1 / Math.sqrt(2 ** (1 / POLES) - 1);
/** The time constant of the AGC. A shorter one follows fading sooner, and pumps with the keying. */
const LEVEL_SECONDS = 3;
const OUTPUT_RMS = 0.1;
const MIN_POWER = 1e-12;

export class EarFilter {
  readonly #re = new Float64Array(POLES);
  readonly #im = new Float64Array(POLES);
  #inRadians = 0;
  #outRadians = 0;
  #power = 0;
  #averagedSamples = 0;

  process(block: Float32Array, { centreHz, widthHz, pitchHz }: Tuning): Float32Array {
    const radiansPerHz = (2 * Math.PI) / PERIOD_RATE_HZ;
    const share = -Math.expm1((-radiansPerHz * POLE_OVER_HALF_WIDTH * widthHz) / 2);
    return block.map((sample) => {
      this.#inRadians = (this.#inRadians + radiansPerHz * centreHz) % (2 * Math.PI);
      this.#outRadians = (this.#outRadians + radiansPerHz * pitchHz) % (2 * Math.PI);
      let re = sample * Math.cos(this.#inRadians);
      let im = -sample * Math.sin(this.#inRadians);
      for (let pole = 0; pole < POLES; pole++) {
        re = this.#re[pole] += share * (re - this.#re[pole]);
        im = this.#im[pole] += share * (im - this.#im[pole]);
      }
      const filtered = re * Math.cos(this.#outRadians) - im * Math.sin(this.#outRadians);
      this.#averagedSamples = Math.min(this.#averagedSamples + 1, LEVEL_SECONDS * PERIOD_RATE_HZ);
      this.#power += (filtered ** 2 - this.#power) / this.#averagedSamples;
      // A sudden loud signal is limited softly, to spare the ears.
      return Math.tanh((2 * OUTPUT_RMS * filtered) / Math.sqrt(this.#power + MIN_POWER)) / 2;
    });
  }
}
