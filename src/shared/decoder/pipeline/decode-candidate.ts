/** Takes one candidate through demodulation, the search of the code, acceptance and measurement. */
import { type AcceptedCodeword, mayBeNearNeighbour } from '../accept/acceptance.ts';
import { type Attempt, findCodeword, findListed, MIN_EVIDENCE_OVER_NOISE } from '../accept/find-codeword.ts';
import { measureTransmission, type Transmission } from '../accept/transmission.ts';
import type { Fading } from '../channel/fading.ts';
import type { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { demodulateCoherently, demodulateCoherentlyForList } from '../demodulate/coherent.ts';
import { type Demodulation, MIN_DATA_EVIDENCE } from '../demodulate/demodulation.ts';
import { demodulateAcrossDropouts } from '../demodulate/dropouts.ts';
import { demodulateNoncoherently } from '../demodulate/noncoherent.ts';
import type { MessageList } from '../prior/prior-knowledge.ts';
import { minPilotEvidence } from '../search/search-space.ts';
import { type Copy, decodeUnsteady, withCurve } from './unsteady.ts';

/**
 * `failed` looked like a signal and gave no message. `skipped` was too weak to be worth an unaided search, or a
 * carrier.
 */
export type NoDecode = 'failed' | 'skipped';

// These save time (bench/crowd.ts), at some cost in sensitivity (bench/sensitivity.ts).
/** A signal above this needs no phase, so the quicker noncoherent demodulation is tried first. */
const LOUD_SLOT_SNR = 8;
/** A timing is demodulated only if it promises this much more evidence than noise reaches. */
const COHERENT_OVER_NOISE_NATS = 1;
/** The same for the best message of a list. */
const LISTED_OVER_NOISE_NATS = { coherent: 1, noncoherent: 4 };
/**
 * Some transmitters break phase between tones. `priorNats` is the log odds against that. Noncoherent demodulation is
 * added when that hypothesis is `overNoiseNats` above the noise, and within `reachNats` of the best coherent one. No
 * benchmark has such a transmitter; test/shared/weak-signals.long.test.ts has.
 */
const DISCONTINUOUS_PHASE = { priorNats: 2, overNoiseNats: 2, reachNats: 5 };
/** The share of the trials for a demodulation that distrusts phase, when the evidence is well in favour of phase. */
const SECOND_SEARCH_SHARE = 0.2;

/** What the search without lists came to, and the demodulations that the lists should be tried on next. */
interface SearchResult {
  readonly accepted: AcceptedCodeword | null;
  readonly demodulations: readonly Demodulation[];
}

/** Whether the pilots are strong enough for a message that is on no list. */
function hasStrongPilots(signal: CandidateSignal, { searchedNats, knowledge }: Attempt): boolean {
  const { fading, evidence } = signal.candidate;
  const pilotEvidence = fading ? Math.min(evidence, signal.pilotEvidence(fading)) : evidence;
  const prior = knowledge.assumptions.length > 1 ? 'assumed' : 'unaided';
  return pilotEvidence > minPilotEvidence(signal.format, searchedNats, prior);
}

function searchWide(signal: CandidateSignal, attempt: Attempt): SearchResult {
  const demodulations = demodulateNoncoherently(signal, attempt.searchedNats);
  return { accepted: findCodeword(attempt, demodulations), demodulations };
}

function searchNarrow(signal: CandidateSignal, fading: Fading, attempt: Attempt): SearchResult {
  const { searchedNats } = attempt;
  const isLoud = fading.slotSnr > LOUD_SLOT_SNR;
  let noncoherent: Demodulation[] = [];
  if (isLoud) {
    noncoherent = demodulateNoncoherently(signal, searchedNats);
    const accepted = findCodeword({ ...attempt, assistance: 'none', trials: 0 }, noncoherent.slice(0, 1));
    if (accepted) return { accepted, demodulations: noncoherent };
  }

  const coherent = demodulateCoherently(signal, fading, attempt.timings, searchedNats + COHERENT_OVER_NOISE_NATS);
  const { priorNats, overNoiseNats, reachNats } = DISCONTINUOUS_PHASE;
  const discontinuousEvidence = signal.discontinuousPhaseEvidence(fading) - priorNats;
  const mayBeDiscontinuous =
    discontinuousEvidence > Math.max(searchedNats + overNoiseNats, (coherent[0]?.evidence ?? 0) - reachNats);
  if (!isLoud && mayBeDiscontinuous) noncoherent = demodulateNoncoherently(signal, searchedNats);
  const fallbacks = noncoherent
    .slice(0, 2)
    .map((each) => ({ ...each, evidence: Math.max(each.evidence, discontinuousEvidence) }));

  const demodulations = [...coherent, ...fallbacks];
  const accepted = findCodeword(attempt, demodulations);
  if (
    (accepted && !mayBeNearNeighbour(accepted)) ||
    !(discontinuousEvidence > searchedNats + MIN_EVIDENCE_OVER_NOISE.unaided)
  )
    return { accepted, demodulations };

  // Phase that holds for part of a transmission can give the most evidence, and still spoil the rest of the symbols.
  // So detection across dropouts, and detection by power, each get a search of their own.
  if (!isLoud && !mayBeDiscontinuous) noncoherent = demodulateNoncoherently(signal, searchedNats);
  const acrossDropouts = demodulateAcrossDropouts(signal, fading);
  const searchAlone = (others: Demodulation[], isLikeliest: boolean): AcceptedCodeword | null =>
    findCodeword({ ...attempt, trials: attempt.trials * (isLikeliest ? 1 : SECOND_SEARCH_SHARE) }, others);
  const coherentEvidence = coherent[0]?.evidence ?? 0;
  const second =
    searchAlone([acrossDropouts], acrossDropouts.evidence > coherentEvidence - reachNats) ??
    searchAlone(noncoherent.slice(0, 2), mayBeDiscontinuous);
  return { accepted: second && !second.doubtful ? second : (accepted ?? second), demodulations };
}

/** Fits the path to the best message of a list, which works on a signal that is too weak to be fitted blind. */
function demodulateForList(
  signal: CandidateSignal,
  list: MessageList,
  searchedNats: number,
  isStrong: boolean,
): Demodulation[] {
  if (list.assist === 'deep search' && !isStrong) return [];
  const { fading } = signal.candidate;
  return fading
    ? demodulateCoherentlyForList(signal, fading, list, searchedNats + LISTED_OVER_NOISE_NATS.coherent, isStrong)
    : demodulateNoncoherently(signal, searchedNats + LISTED_OVER_NOISE_NATS.noncoherent, list);
}

function findMessage(signal: CandidateSignal, attempt: Attempt): Copy | NoDecode {
  const { fading, straightEvidence } = signal.candidate;
  if (straightEvidence !== undefined) {
    return attempt.trials > 0 ? (decodeUnsteady(signal, straightEvidence, attempt) ?? 'failed') : 'skipped';
  }
  const { searchedNats } = attempt;
  const lists = attempt.assistance === 'partner' ? attempt.knowledge.lists : [];
  const isStrong = hasStrongPilots(signal, attempt);

  let blind: SearchResult = { accepted: null, demodulations: [] };
  if (isStrong && attempt.trials > 0)
    blind = fading ? searchNarrow(signal, fading, attempt) : searchWide(signal, attempt);
  const { accepted } = blind;
  // Where there are lists, a doubtful assisted result does not stand by itself. One of them must give a message.
  if (accepted && (!accepted.doubtful || lists.length === 0)) return { signal, accepted };

  const demodulations = [
    ...(accepted ? [accepted.demodulation] : blind.demodulations),
    ...lists.flatMap((list) => demodulateForList(signal, list, searchedNats, isStrong)),
  ];
  const looksLikeSignal = ({ evidence, dataEvidence }: Demodulation): boolean =>
    evidence > searchedNats + MIN_EVIDENCE_OVER_NOISE.unaided && dataEvidence > MIN_DATA_EVIDENCE;
  const listed = findListed(attempt, demodulations);
  if (listed) return { signal, accepted: listed };
  if (accepted && mayBeNearNeighbour(accepted)) return { signal, accepted };
  return demodulations.some(looksLikeSignal) ? 'failed' : 'skipped';
}

/** An attempt with no trials tries only the lists. */
export function decodeCandidate(signal: CandidateSignal, attempt: Attempt): Transmission | NoDecode {
  if (!signal.isSyncKeyed) return 'skipped';
  const outcome = findMessage(signal, attempt);
  if (typeof outcome === 'string') return outcome;
  const transmission = measureTransmission(outcome.signal, outcome.accepted);
  return transmission ? withCurve(outcome, transmission) : 'failed';
}
