/** Runs the searches that suit each band, fits the narrow candidates that they find, and puts all of them in order. */
import { withScratch } from '../../dsp/kernels.ts';
import type { SearchArea } from '../../dsp/pattern-search.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import { type AudioBand, type Depth, isWithin } from '../../modes/decode.ts';
import { type FittedCandidate, PilotFitter } from '../channel/pilot-fit.ts';
import type { CleanPeriod } from '../clean/clean-period.ts';
import { promoteByAllTones } from '../demodulate/candidate-order.ts';
import type { MessageList } from '../prior/prior-knowledge.ts';
import { type Candidate, hasSameStart, isNarrow, withoutDuplicates } from '../search/candidate.ts';
import { searchPilotsCoherently } from '../search/coherent-search.ts';
import { searchListed } from '../search/list-search.ts';
import { type CandidateLimits, searchPilots } from '../search/pilot-search.ts';
import { minPilotEvidence, searchAreaOf, searchedNatsOf } from '../search/search-space.ts';
import { searchWandering } from '../search/wander-search.ts';

export interface SearchPlan {
  readonly depth: Depth;
  readonly band: AudioBand;
  /** It is searched more closely than the rest. Null if another thread has it. */
  readonly partnerBand: AudioBand | null;
  /** The messages that are expected of the partner, for which a much weaker candidate will do. */
  readonly likelyMessages?: MessageList;
  /** For averaging, which can use a candidate that is too weak to be decoded alone. */
  readonly keepsWeakCandidates?: boolean;
  /** The half-power width that libration should give, in slot rates, if that is known. */
  readonly expectedWidthBins: number | undefined;
  /** Candidates at other frequencies are dropped before they are fitted. The default is to keep all. */
  readonly isFrequencyWanted?: (frequencyHz: number) => boolean;
  /** The result of `searchWholeBand`, if that has been run already. */
  readonly wholeBandCandidates?: readonly Candidate[];
}

/** The whole band, the partner's band, or the partner's band with a list of likely messages. */
type SearchKind = 'wholeBand' | 'partner' | 'listed';

// Looser limits find weaker signals (bench/sensitivity.ts), and every candidate takes time to fit (bench/crowd.ts).
const CANDIDATE_LIMITS: Record<Depth, Record<SearchKind, CandidateLimits>> = {
  deep: {
    wholeBand: { narrow: { minScore: 3.8, maxCount: 200 }, wide: { minScore: 4, maxCount: 40 } },
    partner: { narrow: { minScore: 3, maxCount: 60 }, wide: { minScore: 3, maxCount: 6 } },
    listed: { narrow: { minScore: 2.5, maxCount: 150 }, wide: { minScore: 3, maxCount: 6 } },
  },
  fast: {
    wholeBand: { narrow: { minScore: 4.6, maxCount: 60 }, wide: { minScore: 4.4, maxCount: 30 } },
    partner: { narrow: { minScore: 3.8, maxCount: 12 }, wide: { minScore: 3.8, maxCount: 3 } },
    listed: { narrow: { minScore: 3, maxCount: 60 }, wide: { minScore: 3, maxCount: 6 } },
  },
};
/** The coherent search and the list search are slow, so they are not run on a wider band than this. */
const MAX_SLOW_SEARCH_HZ = 1000;
const MAX_COHERENT_CANDIDATES = 150;
/** A candidate needs this much more evidence outside the partner's band, and at the fast depth. */
const QUICK_SEARCH_NATS = 1;
/**
 * The search for wandering signals averages over its paths where the others take the best, so noise reaches this much
 * less in it. A straight candidate within `sameSlotRates` of one that it finds is the same signal.
 */
const UNSTEADY = { belowNoiseNats: 5, sameSlotRates: 3 };

/**
 * The noncoherent search of the whole band. It needs nothing but the spectrogram, so it can run before the period ends.
 */
export function searchWholeBand({ format, spectrogram }: CleanPeriod, band: AudioBand, depth: Depth): Candidate[] {
  return searchPilots(
    format,
    [spectrogram],
    searchAreaOf(format, spectrogram, band),
    CANDIDATE_LIMITS[depth].wholeBand,
  );
}

/** What the coherent search and the list search add to the candidates that have been `found`. */
function runSlowSearches(
  period: CleanPeriod,
  spectrogram: Spectrogram,
  area: SearchArea,
  list: MessageList,
  found: readonly Candidate[],
): Candidate[] {
  const isNew = ({ startSeconds, frequencyHz }: Candidate): boolean =>
    !found.some(
      (other) =>
        isNarrow(other) &&
        other.startSeconds === startSeconds &&
        Math.abs(other.frequencyHz - frequencyHz) < spectrogram.binHz / 2,
    );
  return [
    ...searchPilotsCoherently(period, spectrogram, area, MAX_COHERENT_CANDIDATES).filter(isNew),
    ...searchListed(period.format, spectrogram, area, list),
  ];
}

function searchBand(
  period: CleanPeriod,
  spectrogram: Spectrogram,
  plan: SearchPlan,
  band: AudioBand,
  kind: SearchKind,
): Candidate[] {
  const { format } = period;
  const { depth, likelyMessages, wholeBandCandidates } = plan;
  if (kind === 'wholeBand' && wholeBandCandidates) return [...wholeBandCandidates];
  const area = searchAreaOf(format, spectrogram, band);
  const found = searchPilots(format, [spectrogram], area, CANDIDATE_LIMITS[depth][kind]);
  const hasTime = depth === 'deep' && band.highHz - band.lowHz <= MAX_SLOW_SEARCH_HZ;
  if (kind !== 'listed' || !likelyMessages || !hasTime) return found;
  return [...found, ...runSlowSearches(period, spectrogram, area, likelyMessages, found)];
}

/** Best first. `spectrogram` is the period's own, or that with a raised noise floor. */
export function findCandidates(period: CleanPeriod, spectrogram: Spectrogram, plan: SearchPlan): FittedCandidate[] {
  const { format } = period;
  const { partnerBand, isFrequencyWanted = () => true } = plan;
  return withScratch(() => {
    const fitter = new PilotFitter(period, spectrogram, plan.expectedWidthBins);
    // The two bands overlap. The partner's goes first and asks for less evidence, so its fits serve for both.
    const fits = new Map<string, FittedCandidate>();
    const fitOnce = (candidate: Candidate, minEvidence: number): FittedCandidate => {
      const key = [
        candidate.layout.ooo,
        candidate.startSeconds,
        candidate.frequencyHz,
        candidate.driftHzPerSecond,
      ].join();
      if (!fits.has(key)) fits.set(key, fitter.fit(candidate, minEvidence));
      return fits.get(key)!;
    };
    const searchAndFit = (band: AudioBand, kind: SearchKind): FittedCandidate[] => {
      const extraNats = kind === 'wholeBand' || plan.depth === 'fast' ? QUICK_SEARCH_NATS : 0;
      const prior = kind === 'listed' || plan.keepsWeakCandidates ? 'listed' : 'assumed';
      const minEvidence = minPilotEvidence(format, searchedNatsOf(format, band) + extraNats, prior);
      return searchBand(period, spectrogram, plan, band, kind)
        .filter((candidate) => isFrequencyWanted(candidate.frequencyHz))
        .map((candidate) => (isNarrow(candidate) ? fitOnce(candidate, minEvidence) : candidate))
        .filter((candidate) => !isNarrow(candidate) || candidate.evidence > minEvidence);
    };
    const nearPartner = partnerBand ? searchAndFit(partnerBand, plan.likelyMessages ? 'listed' : 'partner') : [];
    // The partner's band has had its closer search, so there the wider one adds only what stands above the noise.
    const others = searchAndFit(plan.band, 'wholeBand').filter(
      (candidate) =>
        !partnerBand ||
        !isWithin(partnerBand, candidate) ||
        candidate.evidence > searchedNatsOf(format, plan.band, candidate.windowBins),
    );
    const bestFirst = [...nearPartner, ...others].sort((a, b) => b.evidence - a.evidence);
    return promoteByAllTones(period, spectrogram, withoutDuplicates(bestFirst, format, Infinity));
  });
}

/**
 * Best first: the signals that are still in the period, whether or not they keep to a straight path. `straight` are the
 * candidates that have been tried along one.
 */
export function findUnsteadyCandidates(
  { format, spectrogram }: CleanPeriod,
  band: AudioBand,
  straight: readonly FittedCandidate[],
): FittedCandidate[] {
  const area = searchAreaOf(format, spectrogram, band);
  const minEvidence = searchedNatsOf(format, band) - UNSTEADY.belowNoiseNats;
  return searchWandering(format, spectrogram, area, minEvidence).map((candidate) => {
    const same = straight.filter(
      (other) =>
        hasSameStart(other, candidate, format.slotSeconds) &&
        Math.abs(other.frequencyHz - candidate.frequencyHz) * format.slotSeconds < UNSTEADY.sameSlotRates,
    );
    return { ...candidate, straightEvidence: Math.max(0, ...same.map(({ evidence }) => evidence)) };
  });
}
