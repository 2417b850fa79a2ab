/** Feeds the monitor's card with received audio, which comes by another card's clock. */
import { Resampler } from '../../shared/dsp/resampler.ts';
import { PERIOD_RATE_HZ } from '../../shared/dsp/sample-rate.ts';
import { CARD_RATE_HZ, CHUNK_FRAMES } from '../device/audio.ts';

/** It waits for this much before it plays, and drops what is further behind. */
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
