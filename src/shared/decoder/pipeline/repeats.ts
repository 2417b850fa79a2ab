/** Finds the same signal in each of several periods, for averaging. */
import { withScratch } from '../../dsp/kernels.ts';
import { bestOf } from '../../dsp/numbers.ts';
import { type AudioBand, bandAround } from '../../modes/decode.ts';
import type { Format } from '../../modes/format.ts';
import { type FittedCandidate, PilotFitter } from '../channel/pilot-fit.ts';
import type { CleanPeriod } from '../clean/clean-period.ts';
import { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { type Candidate, isNarrow, withoutDuplicates } from '../search/candidate.ts';
import { type CandidateLimits, searchPilots } from '../search/pilot-search.ts';
import { searchAreaOf, searchedNatsOf } from '../search/search-space.ts';
import { type RepeatedCandidate, repeatedCandidateOf, searchTracks } from '../search/track-search.ts';
import { findCandidates, type SearchPlan } from './candidates.ts';
import { pooledFits } from './pooled-fit.ts';

export interface AveragedPeriod {
  readonly period: CleanPeriod;
  /** How long before the present period it began. */
  readonly secondsAgo: number;
}

// Looser limits find weaker and less steady signals (bench/assistance.ts), in more time and with more chances of a
// false decode (bench/false-decodes.ts).
/** On the partner's band, this many tracks are tried however weak, and as many candidates of the present period alone. */
const PARTNER_ANCHORS = 2;
/** The narrow tracks whose pilots are fitted. */
const FITTED_TRACKS = { wholeBand: 80, partner: 10 };
/** Any other track must beat the best of the noise by this much for each period. Fitting gains about that from noise. */
const NATS_PER_PERIOD = { narrow: 4, wide: 2 };
const NEARBY_LIMITS: CandidateLimits = { narrow: { minScore: 1.8, maxCount: 6 }, wide: { minScore: 3.5, maxCount: 1 } };
/** How far a signal may stray from its track in one period, and the evidence that it must gain by straying. */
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

/** The track's signal in each period, fitted as closely as the periods allow. The signals live in scratch memory. */
export function followTrack(
  periods: readonly AveragedPeriod[],
  track: RepeatedCandidate,
  { expectedWidthBins }: SearchPlan,
): CandidateSignal[] {
  const signalsOf = (candidates: readonly FittedCandidate[]): CandidateSignal[] =>
    periods.map(({ period }, i) => new CandidateSignal(period, period.spectrogram, candidates[i], expectedWidthBins));
  const own = periods.map(({ period }, i) =>
    withScratch(() => findNear(period, track.inPeriods[i], expectedWidthBins)),
  );
  if (!isNarrow(track)) return signalsOf(own);
  return signalsOf(withScratch(() => pooledFits(signalsOf(own), track.inPeriods)));
}

/** Best first. A narrow track is judged by the phase of its pilots, which tells a signal from noise better than power. */
function fittedTracks(
  periods: readonly AveragedPeriod[],
  band: AudioBand,
  plan: SearchPlan,
  maxNarrow: number,
  shouldStop: () => boolean,
): RepeatedCandidate[] {
  const { format, spectrogram } = periods[0].period;
  const searched = periods.map(({ period, secondsAgo }) => ({ spectrogram: period.spectrogram, secondsAgo }));
  const tracks = searchTracks(format, searched, searchAreaOf(format, spectrogram, band), maxNarrow, shouldStop);
  const fitted = withScratch(() => {
    const fitters = periods.map(({ period }) => new PilotFitter(period, period.spectrogram, plan.expectedWidthBins));
    return tracks.flatMap((track) => {
      if (shouldStop()) return [];
      if (!isNarrow(track)) return track;
      const inPeriods = track.inPeriods.map((candidate, i) => fitters[i].fit(candidate, 0));
      return { ...repeatedCandidateOf(inPeriods, track.motionCost), inPeriods: track.inPeriods };
    });
  });
  return fitted.sort((a, b) => b.evidence - a.evidence);
}

/** Whether a track has more evidence than noise reaches somewhere in `band`. */
export function standsOut(format: Format, band: AudioBand, track: RepeatedCandidate): boolean {
  const fittingNats = track.inPeriods.length * NATS_PER_PERIOD[isNarrow(track) ? 'narrow' : 'wide'];
  return track.evidence > searchedNatsOf(format, band, track.windowBins) + fittingNats;
}

/** The tracks in `band` that stand out, best first. The present period comes first in `periods`. */
export function findRepeats(
  periods: readonly AveragedPeriod[],
  band: AudioBand,
  plan: SearchPlan,
  shouldStop: () => boolean,
): RepeatedCandidate[] {
  const { format } = periods[0].period;
  const tracks = fittedTracks(periods, band, plan, FITTED_TRACKS.wholeBand, shouldStop);
  return withoutDuplicates(
    tracks.filter((track) => standsOut(format, band, track)),
    format,
    Infinity,
  );
}

/** The likeliest tracks on the partner's band, even if they do not stand above the noise. */
export function findPartnerRepeats(
  periods: readonly AveragedPeriod[],
  band: AudioBand,
  plan: SearchPlan,
): RepeatedCandidate[] {
  const { period } = periods[0];
  const tracks = withoutDuplicates(
    fittedTracks(periods, band, plan, FITTED_TRACKS.partner, () => false),
    period.format,
    PARTNER_ANCHORS,
  );
  // A signal that wanders from period to period lies on no straight track, and must be found in the present one alone.
  const presentPlan = { ...plan, band, likelyMessages: undefined, keepsWeakCandidates: true };
  const wanderers = findCandidates(period, period.spectrogram, presentPlan)
    .slice(0, PARTNER_ANCHORS)
    .map((candidate) => ({ ...candidate, motionCost: 0, inPeriods: periods.map(() => candidate) }));
  return [...tracks, ...wanderers];
}
