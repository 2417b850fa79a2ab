/** Feeds the monitor's card with received audio, whose rate is set by another card's clock. */
import { Resampler } from '../../shared/dsp/resampler.ts';
import { PERIOD_RATE_HZ } from '../../shared/dsp/sample-rate.ts';
import { CARD_RATE_HZ, CHUNK_FRAMES } from '../device/audio.ts';

/** Playing begins once `start` chunks are waiting. With more than `most`, the oldest are dropped. */
const WAITING_CHUNKS = { start: 6, most: 20 };

export class MonitorFeed {
  readonly #resampler = new Resampler(PERIOD_RATE_HZ, CARD_RATE_HZ);
  #waiting: number[] = [];
  #isPlaying = false;

  add(samples: Float32Array): void {
    this.#waiting = this.#waiting.concat(Array.from(this.#resampler.process(samples)));
    if (this.#waiting.length > WAITING_CHUNKS.most * CHUNK_FRAMES)
      this.#waiting = this.#waiting.slice(-WAITING_CHUNKS.start * CHUNK_FRAMES);
  }

  render(): Float32Array {
    this.#isPlaying = this.#waiting.length >= (this.#isPlaying ? 1 : WAITING_CHUNKS.start) * CHUNK_FRAMES;
    return this.#isPlaying ? Float32Array.from(this.#waiting.splice(0, CHUNK_FRAMES)) : new Float32Array(CHUNK_FRAMES);
  }
}
