/** Continuous-phase FSK or Morse, rendered a block at a time. */

export type KeyDown = readonly [fromSeconds: number, toSeconds: number];

export interface TonePattern {
  readonly slotSeconds: number;
  readonly frequenciesHz: readonly number[];
  /** For Morse, in order of time. Without it the tones never pause. */
  readonly keyDown?: readonly KeyDown[];
  /** For Morse, when the whole text has been sent once. */
  readonly onceSeconds?: number;
}

/** The envelope rises and falls over this time, so that the amplifier sends no click. */
export const RAMP_SECONDS = 0.005;

export function durationSeconds(pattern: TonePattern): number {
  return pattern.slotSeconds * pattern.frequenciesHz.length;
}

export class ToneSynthesizer {
  readonly #pattern: TonePattern;
  readonly #amplitude: number;
  readonly #sampleRateHz: number;
  readonly #firstSeconds: number;
  /** The phase at which each slot starts, in cycles. Exact, so that no rounding to samples builds up. */
  readonly #startCycles: number[] = [0];
  #endSeconds: number;
  #rendered = 0;
  #mark = 0;

  /** `firstSeconds` is the time of the first sample: negative before the pattern, positive for a late start. */
  constructor(pattern: TonePattern, amplitude: number, sampleRateHz: number, firstSeconds: number) {
    this.#pattern = pattern;
    this.#amplitude = amplitude;
    this.#sampleRateHz = sampleRateHz;
    this.#firstSeconds = firstSeconds;
    this.#endSeconds = durationSeconds(pattern);
    for (const hz of pattern.frequenciesHz) {
      this.#startCycles.push((this.#startCycles.at(-1)! + hz * pattern.slotSeconds) % 1);
    }
  }

  get #nowSeconds(): number {
    return this.#firstSeconds + this.#rendered / this.#sampleRateHz;
  }

  get hasBegun(): boolean {
    return this.#nowSeconds > 0 && this.#endSeconds > Math.max(0, this.#firstSeconds);
  }

  get finished(): boolean {
    return this.#nowSeconds >= this.#endSeconds;
  }

  /** Ends early, with the same ramp as a normal end. */
  fadeOut(): void {
    const now = this.#nowSeconds;
    this.#endSeconds = Math.min(this.#endSeconds, now > 0 ? now + RAMP_SECONDS : now);
  }

  render(block: Float32Array): Float32Array {
    const { slotSeconds, frequenciesHz } = this.#pattern;
    const beginSeconds = Math.max(0, this.#firstSeconds);
    for (let i = 0; i < block.length; i++, this.#rendered++) {
      const seconds = this.#nowSeconds;
      const edgeSeconds = Math.min(seconds - beginSeconds, this.#endSeconds - seconds, this.#advanceToMark(seconds));
      if (edgeSeconds <= 0) {
        block[i] = 0;
        continue;
      }
      const slot = Math.min(Math.floor(seconds / slotSeconds), frequenciesHz.length - 1);
      const cycles = this.#startCycles[slot] + frequenciesHz[slot] * (seconds - slot * slotSeconds);
      const envelope = edgeSeconds < RAMP_SECONDS ? Math.sin(((Math.PI / 2) * edgeSeconds) / RAMP_SECONDS) ** 2 : 1;
      block[i] = this.#amplitude * envelope * Math.sin(2 * Math.PI * cycles);
    }
    return block;
  }

  /**
   * Moves on to the dot or dash at a time, and gives the distance to its nearer end. Each ramp begins at its edge, so
   * that a mark keeps its length.
   */
  #advanceToMark(seconds: number): number {
    const { keyDown } = this.#pattern;
    if (!keyDown) return Infinity;
    while (this.#mark < keyDown.length - 1 && seconds >= keyDown[this.#mark][1] + RAMP_SECONDS) this.#mark++;
    const [from, to] = keyDown[this.#mark];
    return Math.min(seconds - from, to + RAMP_SECONDS - seconds);
  }
}
