/**
 * The signal processing of one audio channel: the Doppler shift that the radio's dial leaves over, the period buffer,
 * the waterfalls and the CW filter. It takes and gives plain data, so that it can run on the signal thread.
 */
import { toBase64 } from '../../../shared/base/base64.ts';
import { FrequencyShifter } from '../../../shared/dsp/frequency-shifter.ts';
import { PERIOD_RATE_HZ } from '../../../shared/dsp/sample-rate.ts';
import { Waterfall } from '../../../shared/dsp/waterfall.ts';
import { EarFilter, type Tuning } from '../../../shared/modes/cw/ear-filter.ts';
import { FineWaterfall } from '../../../shared/modes/cw/fine-waterfall.ts';
import type { PeriodAudio } from '../../device/audio.ts';
import { PeriodBuffer } from './period-buffer.ts';

export interface ChannelInput {
  readonly samples: Float32Array;
  /** The second polarisation, if there is one. */
  readonly crossSamples?: Float32Array;
  /** The time of the first sample that comes out, which is earlier than the input's by the shifter's delay. */
  readonly firstUtcMs: number;
  readonly shiftHz: number;
  readonly periodMs: number;
  /** Null except in CW. */
  readonly cwFilter: Tuning | null;
  readonly isReceiving: boolean;
}

export interface ChannelOutput {
  /** With the Doppler shift taken out. */
  readonly samples: Float32Array;
  readonly crossSamples?: Float32Array;
  /** The sums of the squares of the samples, before the shift and after it. */
  readonly inputEnergy: number;
  readonly energy: number;
  /** The waterfall rows that this block completes. */
  readonly rowsBase64: readonly string[];
  readonly fineRowsBase64: readonly string[];
  /** Filtered CW, for the operator's ears. */
  readonly monitorSamples?: Float32Array;
}

function energyOf(samples: Float32Array): number {
  let energy = 0;
  for (const sample of samples) energy += sample * sample;
  return energy;
}

class Polarisation {
  readonly #shifter = new FrequencyShifter();
  #buffer: PeriodBuffer | null = null;

  /** Returns the block as shifted. */
  write(block: Float32Array, { firstUtcMs, shiftHz, periodMs }: ChannelInput): Float32Array {
    const samples = this.#shifter.process(block, shiftHz / PERIOD_RATE_HZ);
    if (this.#buffer?.periodMs !== periodMs) this.#buffer = new PeriodBuffer(periodMs);
    this.#buffer.write(samples, firstUtcMs);
    return samples;
  }

  read(periodUtcMs: number): Float32Array | null {
    return this.#buffer?.read(periodUtcMs) ?? null;
  }

  discard(): void {
    this.#buffer = null;
  }
}

export class Channel {
  #main = new Polarisation();
  #cross: Polarisation | null = null;
  readonly #waterfall = new Waterfall();
  readonly #fineWaterfall = new FineWaterfall();
  readonly #earFilter = new EarFilter();

  write(input: ChannelInput): ChannelOutput {
    const { cwFilter, isReceiving } = input;
    const isDual = input.crossSamples !== undefined;
    if (isDual !== (this.#cross !== null)) {
      // Both start afresh together, so that their shifters stay in phase.
      this.#main = new Polarisation();
      this.#cross = isDual ? new Polarisation() : null;
    }
    const samples = this.#main.write(input.samples, input);
    return {
      samples,
      crossSamples: input.crossSamples && this.#cross?.write(input.crossSamples, input),
      inputEnergy: energyOf(input.samples),
      energy: energyOf(samples),
      rowsBase64: this.#waterfall.add(samples).map(toBase64),
      fineRowsBase64: cwFilter ? this.#fineWaterfall.add(samples, cwFilter.centreHz).map(toBase64) : [],
      monitorSamples: cwFilter && isReceiving ? this.#earFilter.process(samples, cwFilter) : undefined,
    };
  }

  /** A copy of the period so far. Null if it holds too little to be worth decoding. */
  readPeriod(periodUtcMs: number): PeriodAudio | null {
    const samples = this.#main.read(periodUtcMs);
    return samples && { samples, crossSamples: this.#cross?.read(periodUtcMs) ?? undefined };
  }

  /** Forgets the period so far. */
  discardPeriod(): void {
    this.#main.discard();
    this.#cross?.discard();
  }
}
