/** Stage 1: finds where the sync tone may be, over time, frequency, drift and width. */
import { PeakPicker, type SearchArea, type Track } from '../../dsp/pattern-search.ts';
import { FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import { DATA_SLOTS, SLOT_COUNT, type Submode, SYNC_SLOTS } from '../modulation.ts';

export interface Candidate extends Track {
  /** Standard deviations above noise. */
  readonly score: number;
  /** The width of the window that found it. */
  readonly windowHz: number;
  /** The codeword that it was found with, if it was not found by its sync alone. */
  readonly likely?: readonly number[];
}

const MIN_SCORE = 4;
/** In the spectrogram's bins, two to the slot rate. */
const WINDOWS = [1, 5, 13, 35, 101, 301];
const WIDEST_IN_TONES = 12;
/** Most signals hold still, so a drifting hypothesis has to do better to win. */
const DRIFT_PENALTY = 0.9;
/** How far the other slots may stray from the noise, in their own standard deviations, before that is allowed for. */
const BASELINE_SLACK = 1.5;
const MAX_CANDIDATES = 60;

export function windowsFor(spacing: number): number[] {
  return WINDOWS.filter((bins) => bins <= 2 * WIDEST_IN_TONES * spacing);
}

/** Of the noise in a window of bins. Neighbours share noise, which for many of them doubles the variance. */
export function scatterOf(window: number): number {
  return Math.sqrt(window === 1 ? 1 : 2 * window - 1.2);
}

/** As bins from the middle of a transmission to its end. The wider submodes go where there is more drift. */
function driftsFor(spacing: number): number[] {
  const coarse = Math.max(1, Math.round(0.75 * spacing));
  return [0, ...[1, 2, 3, 4, ...[1, 2, 3, 4, 5, 6].map((step) => 4 + step * coarse)].flatMap((bins) => [bins, -bins])];
}

/** `whitened` has a mean of zero and a variance of one in noise. */
export function findCandidates(
  spectrogram: Spectrogram,
  whitened: readonly Float32Array[],
  area: SearchArea,
  submode: Submode,
): Candidate[] {
  const { binHz, frameSeconds, noise } = spectrogram;
  const windows = windowsFor(submode.spacing);
  const margin = windows.at(-1)! >> 1;
  const [low, high] = [Math.max(0, area.firstBin - margin), Math.min(noise.length, area.lastBin + margin + 1)];
  // Running totals across frequency, from which the sum over any window is one subtraction.
  const [sums, syncTotals, allTotals] = [0, 0, 0].map(() => new Float64Array(noise.length + 1));
  for (const row of whitened) for (let bin = low; bin < high; bin++) sums[bin] += row[bin] / whitened.length;
  for (let bin = low; bin < high; bin++) allTotals[bin + 1] = allTotals[bin] + SLOT_COUNT * sums[bin];

  const picker = new PeakPicker<Candidate>(noise.length, MIN_SCORE);
  const offShare = SYNC_SLOTS.length / DATA_SLOTS.length;
  for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
    for (const drift of driftsFor(submode.spacing)) {
      sums.fill(0, low, high);
      for (const slot of SYNC_SLOTS) {
        const row = whitened[frame + slot * FRAMES_PER_SLOT] as Float32Array | undefined;
        const shift = Math.round(drift * ((2 * slot + 1) / SLOT_COUNT - 1));
        const end = Math.min(high, noise.length - shift);
        if (row) for (let bin = Math.max(low, -shift); bin < end; bin++) sums[bin] += row[bin + shift];
      }
      for (let bin = low; bin < high; bin++) syncTotals[bin + 1] = syncTotals[bin] + sums[bin];

      const penalty = drift === 0 ? 0 : DRIFT_PENALTY;
      for (const window of windows) {
        const scatter = scatterOf(window);
        const [half, syncScatter, slack] = [
          window >> 1,
          scatter * Math.sqrt(SYNC_SLOTS.length),
          BASELINE_SLACK * scatter * Math.sqrt(DATA_SLOTS.length),
        ];
        const [least, stride, last] = [
          MIN_SCORE * syncScatter,
          1 + (window >> 3),
          Math.min(area.lastBin, high - half - 1),
        ];
        for (let bin = Math.max(area.firstBin, low + half); bin <= last; bin += stride) {
          const on = syncTotals[bin + half + 1] - syncTotals[bin - half];
          if (on < least) continue;
          // A carrier, or noise that is not flat, is there in the other slots too.
          const off = allTotals[bin + half + 1] - allTotals[bin - half] - on;
          const score = (on - offShare * Math.max(0, off - slack)) / syncScatter - penalty;
          if (!picker.beats(bin, score)) continue;
          const driftHzPerSecond = (2 * drift * binHz) / (SLOT_COUNT * submode.slotSeconds);
          picker.keep(bin, score, {
            startSeconds: frame * frameSeconds,
            frequencyHz: bin * binHz,
            driftHzPerSecond,
            score,
            windowHz: window * binHz,
          });
        }
      }
    }
  }

  const chosen: Candidate[] = [];
  for (const peak of picker.peaks(3)) {
    const isShadowed = (other: Candidate): boolean =>
      Math.abs(other.frequencyHz - peak.frequencyHz) < 0.7 * Math.max(other.windowHz, peak.windowHz) &&
      Math.abs(other.startSeconds - peak.startSeconds) < submode.slotSeconds;
    if (!chosen.some(isShadowed) && chosen.push(peak) === MAX_CANDIDATES) break;
  }
  return chosen;
}
