/** Waterfall rows of a narrow band, three a second, for finding a CW signal. */
import { Fft, powerAt } from '../../dsp/fft.ts';
import { clamp, decibels, quantile } from '../../dsp/numbers.ts';
import { PERIOD_RATE_HZ } from '../../dsp/sample-rate.ts';
import { FINE_WATERFALL, WATERFALL } from '../../dsp/waterfall-scale.ts';

const SIZE = PERIOD_RATE_HZ / FINE_WATERFALL.binHz;
const HOP = SIZE / 4;
/** Each row keeps this much of the one before, as a running average. More smooths the noise, and smears the keying. */
const MEMORY = 0.7;

export class FineWaterfall {
  readonly #frame = new Float32Array(SIZE);
  readonly #windowed = new Float64Array(SIZE);
  readonly #power = new Float32Array(SIZE / 2);
  #filled = 0;

  /** Returns the rows that this block completes. */
  add(samples: Float32Array, centreHz: number): Uint8Array[] {
    const rows: Uint8Array[] = [];
    for (const sample of samples) {
      this.#frame[this.#filled++] = sample;
      if (this.#filled === SIZE) rows.push(this.#takeRow(centreHz));
    }
    return rows;
  }

  #takeRow(centreHz: number): Uint8Array {
    const { bins, binHz } = FINE_WATERFALL;
    this.#frame.forEach((sample, i) => (this.#windowed[i] = sample * Math.sin((Math.PI * i) / SIZE)));
    this.#frame.copyWithin(0, HOP);
    this.#filled -= HOP;
    const spectrum = Fft.of(SIZE).real(this.#windowed);
    this.#power.forEach((power, bin) => (this.#power[bin] = MEMORY * power + powerAt(spectrum, bin)));
    const shown = Float32Array.from(
      { length: bins },
      (_, i) => this.#power[Math.round(centreHz / binHz) - bins / 2 + i] ?? 0,
    );
    const floor = Math.max(quantile(shown, 0.6), Number.MIN_VALUE);
    return Uint8Array.from(shown, (power) =>
      clamp(WATERFALL.floorStep + WATERFALL.stepsPerDb * decibels(power / floor), 0, 255),
    );
  }
}
