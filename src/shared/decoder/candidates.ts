/** Says where in a period to look, and in what order. */
import { withScratch } from '../dsp/kernels.ts';
import type { SearchArea } from '../dsp/pattern-search.ts';
import { binOf, type Spectrogram } from '../dsp/spectrogram.ts';
import { type AudioBand, type Depth, isWithin } from '../modes/decode.ts';
import type { Format } from '../modes/format.ts';
import { searchListed } from './list-search.ts';
import type { Recording } from './period.ts';
import { pilotFitter } from './pilot-fit.ts';
import { type Candidate, searchPilots, type Sieve, withoutShadows } from './pilot-search.ts';
import type { MessageList } from './prior-knowledge.ts';
import { searchStill } from './still-search.ts';

export interface Outlook {
  readonly depth: Depth;
  readonly band: AudioBand;
  /** Null if it is searched elsewhere. */
  readonly partnerBand: AudioBand | null;
  /** Messages to try on the partner's band, which need very little of a signal. */
  readonly list: MessageList | undefined;
  /** For averaging, which can use what is too faint to be copied alone. */
  readonly isFaintWanted?: boolean;
  readonly hasPartner: () => boolean;
  readonly expectedWidthBins: number | undefined;
}

const DT_SECONDS = { earliest: -1.2, latest: 5.4 };
const SIEVES: Record<Depth, Record<'anywhere' | 'partner' | 'listed', Sieve>> = {
  deep: {
    anywhere: { narrow: [3.8, 200], wide: [4, 40] },
    partner: { narrow: [3, 60], wide: [3, 6] },
    listed: { narrow: [2.5, 150], wide: [3, 6] },
  },
  fast: {
    anywhere: { narrow: [4.6, 60], wide: [4.4, 30] },
    partner: { narrow: [3.8, 12], wide: [3.8, 3] },
    listed: { narrow: [3, 60], wide: [3, 6] },
  },
};
/** The pilots of a signal that can be copied are seldom further below the best of the noise, or worth less each. */
const LEAST_NATS = {
  unaided: { belowNoise: 3, perPilot: 0.35 },
  assumed: { belowNoise: 3, perPilot: 0.25 },
  listed: { belowNoise: 7, perPilot: 0.14 },
};
const WIDEST_THOROUGH_HZ = 1000;
const HURRY_NATS = 1;
const STILL_CANDIDATES = 150;
/** The logarithm of the number of distinct starts, drifts and fine frequencies, for each distinct frequency. */
const NATS_FOR_ONE = { withPhase: 6.5, byPower: 5 };

/** The logarithm of the number of distinct places in a band. The best of them reaches about this evidence in noise. */
export function searchedNatsOf({ slotSeconds, layouts }: Format, { lowHz, highHz }: AudioBand, window = 1): number {
  const slotRates = layouts.length * Math.max(20, (highHz - lowHz) * slotSeconds);
  return window === 1
    ? NATS_FOR_ONE.withPhase + Math.log(slotRates)
    : NATS_FOR_ONE.byPower + Math.log(1 + (2 * slotRates) / window);
}

export function leastEvidence({ layouts }: Format, searchedNats: number, kind: keyof typeof LEAST_NATS): number {
  return Math.max(searchedNats - LEAST_NATS[kind].belowNoise, layouts[0].pilotSlots.length * LEAST_NATS[kind].perPilot);
}

export function areaOf({ startSeconds }: Format, view: Spectrogram, { lowHz, highHz }: AudioBand): SearchArea {
  const [firstFrame, lastFrame] = [DT_SECONDS.earliest, DT_SECONDS.latest].map((dt) =>
    Math.round((startSeconds + dt) / view.frameSeconds),
  );
  return { firstFrame, lastFrame, firstBin: binOf(view, lowHz), lastBin: binOf(view, highHz) };
}

/** The search by power alone, over the whole band. */
export function findSightings({ format, spectrogram }: Recording, band: AudioBand, depth: Depth): Candidate[] {
  return searchPilots(format, [spectrogram], areaOf(format, spectrogram, band), SIEVES[depth].anywhere);
}

/** Best first. */
export function findCandidates(
  recording: Recording,
  view: Spectrogram,
  outlook: Outlook,
  isWorthReading: (frequencyHz: number) => boolean,
  sightings?: readonly Candidate[],
): Candidate[] {
  const { format } = recording;
  const { depth, band, partnerBand, list } = outlook;
  return withScratch(() => {
    const fit = pilotFitter(recording, view, outlook.expectedWidthBins);
    const find = (within: AudioBand, kind: keyof (typeof SIEVES)[Depth]): Candidate[] => {
      const minEvidence = leastEvidence(
        format,
        searchedNatsOf(format, within) + (kind === 'anywhere' || depth === 'fast' ? HURRY_NATS : 0),
        kind === 'listed' || outlook.isFaintWanted ? 'listed' : 'assumed',
      );
      const area = areaOf(format, view, within);
      const byPower = (kind === 'anywhere' && sightings) || searchPilots(format, [view], area, SIEVES[depth][kind]);
      const still = (): Candidate[] => searchStill(recording, view, area, STILL_CANDIDATES);
      const isNew = ({ startSeconds, frequencyHz }: Candidate): boolean =>
        !byPower.some(
          (other) =>
            other.window === 1 &&
            other.startSeconds === startSeconds &&
            Math.abs(other.frequencyHz - frequencyHz) < view.binHz / 2,
        );
      const isThorough = kind === 'listed' && depth === 'deep' && within.highHz - within.lowHz <= WIDEST_THOROUGH_HZ;
      return [...byPower, ...(isThorough ? [...still().filter(isNew), ...searchListed(format, view, area, list!)] : [])]
        .filter((candidate) => isWorthReading(candidate.frequencyHz))
        .map((candidate) => (candidate.window === 1 ? fit(candidate, minEvidence) : candidate))
        .filter(({ evidence, window }) => window > 1 || evidence > minEvidence);
    };
    const candidates = [
      // Once the partner is copied, what is left of the band needs no second search as close as the first.
      ...(partnerBand ? find(partnerBand, list && !outlook.hasPartner() ? 'listed' : 'partner') : []),
      ...find(band, 'anywhere').filter(
        (candidate) =>
          !partnerBand ||
          !isWithin(partnerBand, candidate) ||
          candidate.evidence > searchedNatsOf(format, band, candidate.window),
      ),
    ];
    return withoutShadows(
      candidates.sort((a, b) => b.evidence - a.evidence),
      format,
      Infinity,
    );
  });
}
