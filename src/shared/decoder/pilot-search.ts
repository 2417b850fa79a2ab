/** Stage 1: finds where the sync tone may be, by power alone, over time, frequency, drift and width. */
import { floats, integers, kernels, padded, unsetFloats, withScratch } from '../dsp/kernels.ts';
import type { SearchArea } from '../dsp/pattern-search.ts';
import { FRAMES_PER_SLOT, type Spectrogram, whiten } from '../dsp/spectrogram.ts';
import type { Format, Layout, Path } from '../modes/format.ts';
import type { Fading } from './fading.ts';

export interface Candidate extends Path {
  readonly layout: Layout;
  /** The width of the window that found it, in the spectrogram's bins. */
  readonly window: number;
  /** The logarithm of how much likelier its pilots are with a signal than without. */
  readonly evidence: number;
  /** Known once a narrow candidate has been fitted with its phase. */
  readonly fading?: Fading;
}

/** The least score in standard deviations, and the most candidates, for the narrowest window and for each wider one. */
export interface Sieve {
  readonly narrow: readonly [minScore: number, maxCount: number];
  readonly wide: readonly [minScore: number, maxCount: number];
}

const WINDOWS = [1, 5, 13, 35, 101, 301];
const WIDEST_IN_TONES = 12;
const DRIFT_STEPS = 8;
/** Most signals hold still, so a drifting hypothesis has to do better to win. In standard deviations. */
const driftPenalty = (steps: number): number => (steps === 0 ? 0 : Math.min(1.1, 0.3 + 0.2 * Math.abs(steps)));
/** How far the other slots may stray from the noise, in their own standard deviations, before that is allowed for. */
const BASELINE_SLACK = 1.5;

export const windowsFor = ({ spacing }: Format): number[] =>
  WINDOWS.filter((bins) => bins <= 2 * WIDEST_IN_TONES * spacing);

/** Of the noise in a window. Neighbouring bins share noise, which for many of them doubles the variance. */
export const scatterOf = (window: number): number => Math.sqrt(window === 1 ? 1 : 2 * window - 1.2);

/** The spectrograms are of periods that are being averaged. The first says which frames there are. */
export function searchPilots(
  format: Format,
  spectrograms: readonly Spectrogram[],
  area: SearchArea,
  sieve: Sieve,
): Candidate[] {
  const windows = windowsFor(format);
  // From the middle of a transmission to its end. The wider submodes go where there is more drift.
  const maxDriftBins = 4 + 6 * Math.max(1, Math.round(0.75 * format.spacing));
  const margin = (windows.at(-1)! >> 1) + 2 * maxDriftBins;
  const binCount = Math.min(...spectrograms.map(({ noise }) => noise.length));
  const firstBin = 4 * Math.max(0, Math.floor((area.firstBin - margin) / 4));
  const length = Math.min(binCount - firstBin, padded(area.lastBin + margin - firstBin));
  return withScratch(() => {
    const [sum, ...others] = spectrograms.map((each) => whiten(each, firstBin, length));
    for (const other of others) kernels.addScaled(sum, other, 1, Math.min(sum.length, other.length));
    return windows.flatMap((window) =>
      withScratch(() =>
        searchWindow(
          {
            format,
            spectrogram: spectrograms[0],
            periods: spectrograms.length,
            area,
            sieve,
            sum,
            firstBin,
            maxDriftBins,
          },
          window,
        ),
      ),
    );
  });
}

interface Search {
  readonly format: Format;
  readonly spectrogram: Spectrogram;
  readonly periods: number;
  readonly area: SearchArea;
  readonly sieve: Sieve;
  /** Whitened, with a row for each frame that begins at `firstBin`. */
  readonly sum: Float32Array;
  readonly firstBin: number;
  readonly maxDriftBins: number;
}

/** Where a matrix is above `least`, and above all that is next to it. */
function peaksOf(matrix: Float32Array, columns: number, least: number): number[] {
  const high: number[] = [];
  for (let at = 0; at < matrix.length; at++) if (matrix[at] > least) high.push(at);
  const neighbours = [-columns - 1, -columns, -columns + 1, -1, 1, columns - 1, columns, columns + 1];
  return high.filter((at) => !neighbours.some((by) => matrix[at + by] > matrix[at]));
}

function searchWindow(
  { format, spectrogram, periods, area, sieve, sum, firstBin, maxDriftBins }: Search,
  window: number,
): Candidate[] {
  const { slotCount, slotSeconds } = format;
  const { frames, frameSeconds, binHz } = spectrogram;
  const stride = Math.ceil(window / 4.5);
  const sumLength = sum.length / frames.length;
  const columns = Math.floor((sumLength - window) / stride) + 1;
  const matrix = window === 1 ? sum : unsetFloats(frames.length * columns);
  if (window > 1)
    for (const frame of frames.keys())
      kernels.sumWindows(sum.subarray(frame * sumLength), window, stride, matrix.subarray(frame * columns), columns);

  const driftColumns = window === 1 ? 1 : Math.ceil(maxDriftBins / DRIFT_STEPS / stride);
  const maxSteps = Math.min(DRIFT_STEPS, Math.ceil(maxDriftBins / stride / driftColumns));
  const columnOf = (bin: number): number => (bin - firstBin - (window >> 1)) / stride;
  const first = Math.max(maxSteps * driftColumns, Math.floor(columnOf(area.firstBin)));
  const count = Math.min(columns - 1 - maxSteps * driftColumns, Math.ceil(columnOf(area.lastBin))) - first + 1;
  if (count <= 0) return [];
  const [length, starts] = [padded(count), area.lastFrame - area.firstFrame + 1];
  const [totals, sums, offsets] = [floats(length), floats(length), integers(frames.length)];
  for (const frame of frames.keys()) offsets[frame] = frame * columns + first;
  kernels.sumRows(matrix, offsets, frames.length, totals, length);
  const [best, steps] = [floats(starts * length), integers(starts * length)];
  const scatter = Math.sqrt(periods) * scatterOf(window);
  const [minScore, maxCount] = window === 1 ? sieve.narrow : sieve.wide;

  const found = format.layouts.flatMap((layout) => {
    const { pilotSlots, dataSlots } = layout;
    const deviation = scatter * Math.sqrt(pilotSlots.length);
    best.fill(0);
    for (let start = 0; start < starts; start++) {
      const rowOf = (slot: number): number => area.firstFrame + start + slot * FRAMES_PER_SLOT;
      const heard = pilotSlots.filter((slot) => rowOf(slot) >= 0 && rowOf(slot) < frames.length);
      const [bestRow, stepsRow] = [best.subarray(start * length), steps.subarray(start * length)];
      for (let step = -maxSteps; step <= maxSteps; step++) {
        for (let i = 0; i < heard.length; i++)
          offsets[i] =
            rowOf(heard[i]) * columns + first + Math.round(step * driftColumns * ((2 * heard[i] + 1) / slotCount - 1));
        kernels.sumRows(matrix, offsets, heard.length, sums, length);
        kernels.keepBest(sums, driftPenalty(step) * deviation, step, bestRow, stepsRow, length);
      }
    }

    const peaks: (Candidate & { score: number })[] = [];
    for (const at of peaksOf(best, length, minScore * deviation).filter((each) => each % length < count)) {
      const on = best[at];
      // A carrier, or noise that is not flat, is there in the other slots too.
      const off =
        (slotCount * totals[at % length]) / frames.length - on - BASELINE_SLACK * scatter * Math.sqrt(dataSlots.length);
      const score = (on - (Math.max(0, off) * pilotSlots.length) / dataSlots.length) / deviation;
      if (score < minScore) continue;
      const freedom = (periods * pilotSlots.length * (window + 1)) / 2;
      const excess = score / Math.sqrt(freedom);
      peaks.push({
        ...{ layout, window, score, clockError: 0, evidence: freedom * (excess - Math.log1p(excess)) },
        startSeconds: (area.firstFrame + Math.floor(at / length)) * frameSeconds,
        frequencyHz: (firstBin + (window >> 1) + (first + (at % length)) * stride) * binHz,
        driftHzPerSecond: (2 * steps[at] * driftColumns * stride * binHz) / (slotCount * slotSeconds),
      });
    }
    return peaks;
  });
  return withoutShadows(
    found.sort((a, b) => b.score - a.score),
    format,
    maxCount,
  );
}

/** A plain signal also matches its own pattern at other times, and through other windows. */
export const PLAIN_NATS = 30;
const OTHER_KIND_NATS = 8;

/** Takes candidates best first, and keeps those that are no echo of a better one. */
export function withoutShadows(
  candidates: readonly Candidate[],
  { slotSeconds }: Format,
  maxCount: number,
): Candidate[] {
  const chosen: Candidate[] = [];
  for (const candidate of candidates) {
    const isShadowedBy = (other: Candidate): boolean =>
      Math.abs(other.frequencyHz - candidate.frequencyHz) * slotSeconds <
        0.25 + 0.35 * Math.max(other.window, candidate.window) &&
      // A line of middling width may be read best with phase or without, and its pilots alone cannot say which.
      ((other.window === 1) === (candidate.window === 1) ||
        other.evidence > candidate.evidence + (other.window === 1 ? 2 : 1) * OTHER_KIND_NATS) &&
      ((other.layout.ooo === candidate.layout.ooo &&
        Math.abs(other.startSeconds - candidate.startSeconds) < 0.6 * slotSeconds) ||
        (other.evidence > PLAIN_NATS && other.evidence > 2 * candidate.evidence));
    if (!chosen.some(isShadowedBy) && chosen.push(candidate) === maxCount) break;
  }
  return chosen;
}
