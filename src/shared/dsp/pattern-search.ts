/** Correlates a spectrogram with a tone that is keyed on and off, over time offset, frequency and linear drift. */
import { FRAMES_PER_SLOT, type Spectrogram } from './spectrogram.ts';

/** Where a transmission lies in a period. */
export interface Track {
  /** When slot 0 begins, from the start of the recording. */
  readonly startSeconds: number;
  /** The lowest tone, in the middle of the transmission. */
  readonly frequencyHz: number;
  readonly driftHzPerSecond: number;
}

export interface SearchArea {
  readonly firstFrame: number;
  readonly lastFrame: number;
  readonly firstBin: number;
  readonly lastBin: number;
}

/** Scores for one start and drift, a bin each, in standard deviations of noise. Valid during the call only. */
export type ScoreVisitor = (scores: Float32Array, startSeconds: number, driftHzPerSecond: number) => void;

const SEGMENTS = 9;
/** The greatest drift, as bins from the middle of a transmission to its end. */
const MAX_DRIFT_BINS = 6;
const LINEAR_UP_TO = 8;

export function frequencyInSlot(track: Track, slot: number, slotCount: number, slotSeconds: number): number {
  return track.frequencyHz + track.driftHzPerSecond * (slot + 0.5 - slotCount / 2) * slotSeconds;
}

/** Power in units of its own scatter, compressed so that a few loud slots cannot outweigh a whole pattern. */
export function whiten({ frames, noise, steadyRatio }: Spectrogram): Float32Array[] {
  const scale = noise.map((level, bin) => 1 / (level * Math.sqrt(Math.max(1, steadyRatio[bin]))));
  return frames.map((row) => {
    const whitened = new Float32Array(row.length);
    for (let bin = 0; bin < row.length; bin++) {
      const power = row[bin] * scale[bin];
      whitened[bin] = (power < LINEAR_UP_TO ? power : LINEAR_UP_TO + 3 * Math.log(power / LINEAR_UP_TO)) - 1;
    }
    return whitened;
  });
}

/** Sums short segments once for each start, then slides the segments against each other for each drift. */
export function searchPattern(
  spectrogram: Spectrogram,
  whitened: readonly Float32Array[],
  pattern: readonly boolean[],
  area: SearchArea,
  visit: ScoreVisitor,
): void {
  const binCount = spectrogram.noise.length;
  const low = Math.max(MAX_DRIFT_BINS, area.firstBin);
  const high = Math.min(binCount - 1 - MAX_DRIFT_BINS, area.lastBin);
  const segments = Array.from({ length: SEGMENTS }, () => new Float32Array(binCount));
  const scores = new Float32Array(binCount);
  const halfSeconds = (pattern.length * FRAMES_PER_SLOT * spectrogram.frameSeconds) / 2;
  const weight = 1 / Math.sqrt(pattern.length);

  for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
    for (const segment of segments) segment.fill(0);
    for (let slot = 0; slot < pattern.length; slot++) {
      const row = whitened[frame + slot * FRAMES_PER_SLOT];
      if (!row) continue;
      const segment = segments[Math.floor((slot * SEGMENTS) / pattern.length)];
      const signed = pattern[slot] ? weight : -weight;
      for (let bin = low - MAX_DRIFT_BINS; bin <= high + MAX_DRIFT_BINS; bin++) segment[bin] += signed * row[bin];
    }
    for (let drift = -MAX_DRIFT_BINS; drift <= MAX_DRIFT_BINS; drift++) {
      scores.fill(0);
      for (let i = 0; i < SEGMENTS; i++) {
        const segment = segments[i];
        const shift = Math.round(drift * ((2 * i + 1) / SEGMENTS - 1));
        for (let bin = low; bin <= high; bin++) scores[bin] += segment[bin + shift];
      }
      visit(scores, frame * spectrogram.frameSeconds, (drift * spectrogram.binHz) / halfSeconds);
    }
  }
}

/** Keeps the best hypothesis for each bin, then gives those that beat their neighbours, best first. */
export class PeakPicker<T> {
  readonly #scores: Float32Array;
  readonly #values = new Map<number, T>();

  constructor(binCount: number, threshold: number) {
    this.#scores = new Float32Array(binCount).fill(threshold);
  }

  beats(bin: number, score: number): boolean {
    return score > this.#scores[bin];
  }

  keep(bin: number, score: number, value: T): void {
    this.#scores[bin] = score;
    this.#values.set(bin, value);
  }

  peaks(separationBins: number): T[] {
    const chosen: number[] = [];
    for (const bin of [...this.#values.keys()].sort((a, b) => this.#scores[b] - this.#scores[a])) {
      if (chosen.every((other) => Math.abs(other - bin) > separationBins)) chosen.push(bin);
    }
    return chosen.map((bin) => this.#values.get(bin)!);
  }
}
