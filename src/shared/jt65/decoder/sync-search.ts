/** Stage 1: finds where the sync pattern may be. */
import { PeakPicker, type SearchArea, searchPattern, type Track } from '../../dsp/pattern-search.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import { SYNC_VECTOR } from '../modulation.ts';

export interface Candidate extends Track {
  readonly ooo: boolean;
  /** Standard deviations above noise. */
  readonly score: number;
}

// Noise alone peaks near 4.7 over a whole passband. The weakest signals that decode score about 8.
const MIN_SCORE = 5;
// Most signals hold still, so a drifting hypothesis has to do better to win.
const DRIFT_PENALTY_PER_HZ_PER_SECOND = 1.5;
// Five bins added together catch a signal spread by libration. Neighbouring bins share noise, hence not 1/√5.
const WIDE_SCALE = 0.34;
const SEPARATION_BINS = 3;

export function findSyncCandidates(
  spectrogram: Spectrogram,
  whitened: readonly Float32Array[],
  area: SearchArea,
): Candidate[] {
  const picker = new PeakPicker<Candidate>(spectrogram.noise.length, MIN_SCORE);
  const { firstBin, lastBin } = area;
  searchPattern(spectrogram, whitened, SYNC_VECTOR, area, (scores, startSeconds, driftHzPerSecond) => {
    const penalty = DRIFT_PENALTY_PER_HZ_PER_SECOND * Math.abs(driftHzPerSecond);
    for (let bin = firstBin; bin <= lastBin; bin++) {
      const narrow = scores[bin];
      const wide = WIDE_SCALE * (scores[bin - 2] + scores[bin - 1] + narrow + scores[bin + 1] + scores[bin + 2]);
      const signed = Math.abs(narrow) > Math.abs(wide) ? narrow : wide;
      const score = Math.abs(signed) - penalty;
      if (picker.beats(bin, score)) {
        const frequencyHz = bin * spectrogram.binHz;
        picker.keep(bin, score, { startSeconds, frequencyHz, driftHzPerSecond, ooo: signed < 0, score });
      }
    }
  });
  return picker.peaks(SEPARATION_BINS);
}
