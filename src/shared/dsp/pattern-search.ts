/** Correlates a spectrogram with a tone that is keyed on and off, over time offset, frequency and linear drift. */
import { floats, integers, kernels, padded, withScratch } from './kernels.ts';
import { FRAMES_PER_SLOT, type Spectrogram, whiten } from './spectrogram.ts';

/** How a frequency departs from a straight line, with a value for each slot. */
export interface Curve {
  readonly offsetsHz: readonly number[];
  /** The phase that those offsets have added by the middle of each slot. */
  readonly cycles: readonly number[];
}

/** Where a transmission lies in a period. */
export interface Track {
  /** When slot 0 begins, from the start of the recording. */
  readonly startSeconds: number;
  /** The lowest tone, in the middle of the transmission. */
  readonly frequencyHz: number;
  readonly driftHzPerSecond: number;
  readonly curve?: Curve;
}

export interface SearchArea {
  readonly firstFrame: number;
  readonly lastFrame: number;
  readonly firstBin: number;
  readonly lastBin: number;
}

/** Scores for one start and drift, a bin each, in standard deviations of noise. Valid during the call only. */
export type ScoreVisitor = (scores: Float32Array, startSeconds: number, driftHzPerSecond: number) => void;

// More of either finds faster-drifting shorthands, in more time (bench/crowd.ts). No benchmark measures their
// sensitivity.
/** Drift is followed in this many steps of constant frequency. */
const SEGMENTS = 9;
/** The greatest drift, as bins from the middle of a transmission to its end. */
const MAX_DRIFT_BINS = 6;

/** The frequency of the lowest tone in the middle of a slot. */
export function frequencyInSlot(track: Track, slot: number, slotCount: number, slotSeconds: number): number {
  const lineHz = track.frequencyHz + track.driftHzPerSecond * (slot + 0.5 - slotCount / 2) * slotSeconds;
  return lineHz + (track.curve?.offsetsHz[slot] ?? 0);
}

/** Sums short segments once for each start, then slides the segments against each other for each drift. */
export function searchPattern(
  spectrogram: Spectrogram,
  pattern: readonly boolean[],
  area: SearchArea,
  visit: ScoreVisitor,
): void {
  const { frames, frameSeconds, binHz, noise } = spectrogram;
  const binCount = noise.length;
  const firstBin = Math.max(MAX_DRIFT_BINS, area.firstBin);
  const length = padded(Math.min(binCount - 4 - MAX_DRIFT_BINS, area.lastBin) - firstBin);
  const halfSeconds = (pattern.length * FRAMES_PER_SLOT * frameSeconds) / 2;
  const slotsBySegment = Array.from({ length: SEGMENTS }, (_, i) =>
    [...pattern.keys()].filter((slot) => Math.floor((slot * SEGMENTS) / pattern.length) === i),
  );
  if (length <= 0) return;
  withScratch(() => {
    const whitened = whiten(spectrogram, 0, binCount);
    const segments = floats(SEGMENTS * binCount);
    const scores = floats(binCount);
    const offsets = integers(SEGMENTS);
    for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
      segments.fill(0);
      for (const [i, slots] of slotsBySegment.entries()) {
        const segment = segments.subarray(i * binCount + firstBin - MAX_DRIFT_BINS);
        for (const slot of slots) {
          const row = frame + slot * FRAMES_PER_SLOT;
          if (row < 0 || row >= frames.length) continue;
          const weight = (pattern[slot] ? 1 : -1) / Math.sqrt(pattern.length);
          kernels.addScaled(
            segment,
            whitened.subarray(row * binCount + firstBin - MAX_DRIFT_BINS),
            weight,
            length + 2 * MAX_DRIFT_BINS,
          );
        }
      }
      for (let drift = -MAX_DRIFT_BINS; drift <= MAX_DRIFT_BINS; drift++) {
        for (let i = 0; i < SEGMENTS; i++)
          offsets[i] = i * binCount + firstBin + Math.round(drift * ((2 * i + 1) / SEGMENTS - 1));
        kernels.sumRows(segments, offsets, SEGMENTS, scores.subarray(firstBin), length);
        visit(scores, frame * frameSeconds, (drift * binHz) / halfSeconds);
      }
    }
  });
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
