/** Finds the same signal in each of several periods, for averaging. */
import { withScratch } from '../../dsp/kernels.ts';
import { bestOf } from '../../dsp/numbers.ts';
import { bandAround } from '../../modes/decode.ts';
import { type FittedCandidate, PilotFitter } from '../channel/pilot-fit.ts';
import type { CleanPeriod } from '../clean/clean-period.ts';
import { type Candidate, isNarrow, withoutDuplicates } from '../search/candidate.ts';
import { type CandidateLimits, searchPilots } from '../search/pilot-search.ts';
import { searchAreaOf } from '../search/search-space.ts';
import { findCandidates, type SearchPlan } from './candidates.ts';

// Looser limits find weaker and less steady signals, in more time and with more chances of a false decode
// (bench/false-decodes.ts). No benchmark measures the gain of averaging; test/shared/weak-signals.test.ts checks one
// level.
/** This many candidates are followed from the sum of the periods, and as many from the present period alone. */
const ANCHORS_OF_EACH_KIND = 2;
const SUMMED_LIMITS: CandidateLimits = { narrow: { minScore: 3, maxCount: 60 }, wide: { minScore: 3, maxCount: 6 } };
const NEARBY_LIMITS: CandidateLimits = { narrow: { minScore: 1.8, maxCount: 6 }, wide: { minScore: 3.5, maxCount: 1 } };
/** How far a signal may move from one period to another, and the evidence that it must gain by moving. */
const WANDER = { maxHz: 3, maxFrames: 2, costNats: 2 };

/** One period's best candidate at or near `anchor`. */
function findNear(period: CleanPeriod, anchor: Candidate, expectedWidthBins: number | undefined): FittedCandidate {
  const { format, spectrogram } = period;
  const frame = Math.round(anchor.startSeconds / spectrogram.frameSeconds);
  const area = {
    ...searchAreaOf(format, spectrogram, bandAround(anchor.frequencyHz, WANDER.maxHz)),
    firstFrame: frame - WANDER.maxFrames,
    lastFrame: frame + WANDER.maxFrames,
  };
  const fitter = new PilotFitter(period, spectrogram, expectedWidthBins);
  const nearby = searchPilots(format, [spectrogram], area, NEARBY_LIMITS).filter(
    ({ windowBins, layout }) => windowBins === anchor.windowBins && layout.ooo === anchor.layout.ooo,
  );
  const fitted = [anchor, ...nearby].map((candidate) => (isNarrow(candidate) ? fitter.fit(candidate, 0) : candidate));
  const [unmoved] = fitted;
  return bestOf(fitted, (candidate) => candidate.evidence + (candidate === unmoved ? WANDER.costNats : 0));
}

/** For each likely signal, its candidate in each of the periods. The present period comes first. */
export function findRepeats(periods: readonly CleanPeriod[], plan: SearchPlan): FittedCandidate[][] {
  const band = plan.partnerBand ?? plan.band;
  const [present] = periods;
  const { format, spectrogram } = present;
  const spectrograms = periods.map((period) => period.spectrogram);
  const inSum = searchPilots(format, spectrograms, searchAreaOf(format, spectrogram, band), SUMMED_LIMITS);
  inSum.sort((a, b) => b.evidence - a.evidence);
  // A signal that wanders from period to period is lost in the sum, and must be found in the present one alone.
  const presentPlan = { ...plan, band, likelyMessages: undefined, keepsWeakCandidates: true };
  const inPresent = findCandidates(present, spectrogram, presentPlan);
  const anchors = [
    ...withoutDuplicates(inSum, format, ANCHORS_OF_EACH_KIND),
    ...inPresent.slice(0, ANCHORS_OF_EACH_KIND),
  ];
  return anchors.map((anchor) =>
    periods.map((period) => withScratch(() => findNear(period, anchor, plan.expectedWidthBins))),
  );
}
