/** One channel of received audio: the Doppler shift that is left for it, and its period. */
import { FrequencyShifter } from '../../../shared/dsp/frequency-shifter.ts';
import { PERIOD_RATE_HZ } from '../../../shared/dsp/sample-rate.ts';
import { PeriodBuffer } from './period-buffer.ts';

export class Channel {
  readonly #shifter = new FrequencyShifter();
  #buffer: PeriodBuffer | null = null;

  /** Returns the block as shifted. */
  write(block: Float32Array, firstUtcMs: number, shiftHz: number, periodMs: number): Float32Array {
    const samples = this.#shifter.process(block, shiftHz / PERIOD_RATE_HZ);
    if (this.#buffer?.periodMs !== periodMs) this.#buffer = new PeriodBuffer(periodMs);
    this.#buffer.write(samples, firstUtcMs);
    return samples;
  }

  read(periodUtcMs: number): Float32Array | null {
    return this.#buffer && this.#buffer.read(periodUtcMs);
  }

  discard(): void {
    this.#buffer = null;
  }
}
