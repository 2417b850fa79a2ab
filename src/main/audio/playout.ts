/** Feeds a card that is always running: silence, and tones placed on the clock at the card's true rate. */
import { SampleClock } from '../../shared/dsp/sample-clock.ts';
import { type TonePattern, ToneSynthesizer } from '../../shared/dsp/tone-synthesizer.ts';
import { CARD_RATE_HZ, CHUNK_FRAMES } from '../device/audio.ts';

const CHUNK_MS = (1000 * CHUNK_FRAMES) / CARD_RATE_HZ;
/** A card accepts its first chunks at once, and may be slow to start, so they are not used to measure its clock. */
const WARM_UP_CHUNKS = 10;
const READY_CHUNKS = 20;

export class Playout {
  readonly clock = new SampleClock(CARD_RATE_HZ);
  amplitude = 0;
  readonly #latencyMs: number;
  readonly #chunk = new Float32Array(CHUNK_FRAMES);
  #gain = 0;
  #chunks = 0;
  #tones: ToneSynthesizer | null = null;
  #soundingChunks = 0;
  #hasEnded = false;

  /** `latencyMs` runs from the card accepting a chunk to the chunk's first sample being heard. */
  constructor(latencyMs: number) {
    this.#latencyMs = latencyMs;
  }

  get isReady(): boolean {
    return this.#chunks > READY_CHUNKS;
  }

  play(pattern: TonePattern, startMs: number): void {
    const firstSeconds = (this.clock.timeOfFrameMs(this.#chunks * CHUNK_FRAMES) - startMs) / 1000;
    this.#tones = new ToneSynthesizer(pattern, 1, this.clock.rateHz, firstSeconds);
    this.#soundingChunks = 0;
  }

  stop(): void {
    this.#tones?.fadeOut();
  }

  /** The array is used again for the next chunk. Call `accepted` between chunks. */
  render(): Float32Array {
    const chunk = this.#tones ? this.#tones.render(this.#chunk) : this.#chunk.fill(0);
    const step = (this.amplitude - this.#gain) / CHUNK_FRAMES;
    for (let i = 0; i < CHUNK_FRAMES; i++) chunk[i] *= this.#gain + step * i;
    this.#gain = this.amplitude;
    this.#chunks++;
    if (this.#tones?.hasBegun && this.#gain > 0) this.#soundingChunks++;
    if (this.#tones?.finished) {
      this.#tones = null;
      this.#hasEnded = true;
    }
    return chunk;
  }

  /** The card has accepted the latest chunk. If that was the last with tones, this returns how long it will be until the card is surely silent. */
  accepted(atMs: number): { playedSeconds: number; silentInMs: number } | null {
    if (this.#chunks > WARM_UP_CHUNKS) this.clock.observe((this.#chunks - 1) * CHUNK_FRAMES, atMs + this.#latencyMs);
    if (!this.#hasEnded) return null;
    this.#hasEnded = false;
    return {
      playedSeconds: (this.#soundingChunks * CHUNK_FRAMES) / this.clock.rateHz,
      silentInMs: this.#latencyMs + 2 * CHUNK_MS,
    };
  }
}

/** Two chunks wait in naudiodon's queue, one is being handed over, and the system holds at least one more. */
export function outputLatencyMs(deviceLatencySeconds: number): number {
  return 3 * CHUNK_MS + Math.max(CHUNK_MS, 1000 * deviceLatencySeconds);
}
