/**
 * Searches the demodulations of one signal for a codeword that is accepted: first unaided, then assuming more and more.
 */
import { floats } from '../../dsp/kernels.ts';
import { TIMINGS_NATS } from '../channel/timing.ts';
import { MAX_EXHAUSTIVE_BITS, searchCode } from '../code/code-search.ts';
import { NEAR_MISS_NATS, rankCodewords, searchDecisionDirected } from '../code/ranking.ts';
import { type Demodulation, MIN_DATA_EVIDENCE } from '../demodulate/demodulation.ts';
import { bestListed, type Scored, scoreSymbols } from '../demodulate/scores.ts';
import type { Assumption } from '../prior/prior-knowledge.ts';
import {
  type AcceptanceRules,
  acceptCodeword,
  type AcceptedCodeword,
  type Hypothesis,
  MARGIN_NATS,
} from './acceptance.ts';
import { surplusOverNeighbours } from './near-neighbours.ts';
import type { SearchHistory } from './search-history.ts';

/** The rules for one candidate, and the work that may be spent on it. */
export interface Attempt extends AcceptanceRules {
  /** Of the tones, in slot rates. */
  readonly spacing: number;
  /** The most symbol timings to demodulate at. */
  readonly timings: number;
  /** The information sets to try, unaided. They are shared among the demodulations. */
  readonly trials: number;
  /** The searches that have been made already. An average has none, since it is searched only once. */
  readonly history?: SearchHistory;
  readonly shouldStop: () => boolean;
}

// These save time (bench/crowd.ts), at some cost in sensitivity (bench/sensitivity.ts).
/** A demodulation is searched only if its evidence is this far above what noise reaches. */
export const MIN_EVIDENCE_OVER_NOISE = { unaided: 5, assumed: 3 };
/** A demodulation is not searched if its evidence is this far below that of the best one. */
const MAX_EVIDENCE_SHORTFALL = 12;
/** A demodulation is not searched if its expected score is this many standard deviations short of what is needed. */
const MAX_SCORE_SHORTFALL_DEVIATIONS = 2;
/** Trials are shared in proportion to exp(evidence / this). More shares them more evenly. */
const SHARING_TEMPERATURE_NATS = 3;
/** A search gets this many times fewer trials when belief propagation guides it, and when bits are assumed. */
const TRIAL_DIVISORS = { guided: 6, assisted: 4 };
const MIN_TRIALS = 8;
/** With an expected score of this many times what is needed, the first few trials find the codeword if there is one. */
const EASY_SCORE_RATIO = 3;

// These trade wrong messages against sensitivity. bench/sensitivity.ts counts both.
/** The best codeword must lead the second by this much. */
const MIN_LEAD_NATS = 6;
/**
 * Q65's code is sparse, and has codewords that share a third of their symbols. Under slow fading those may be the only
 * symbols that were heard. So a result within `reachNats` of passing is searched around again, and a coherent decode
 * needs `marginNats` more of lead, and of margin too if it is unaided.
 */
const NEAR_NEIGHBOURS = { reachNats: 10, marginNats: 4 };
/**
 * A Q65 codeword whose leads have less than this to spare is doubtful. With tones under `closeSpacing` slot rates apart,
 * a signal that wanders strays onto the next ones. Its own codeword then scores badly by power, and the best of its
 * neighbours may lead the rest by chance.
 */
const SURE_LEAD_SURPLUS = { usualNats: 1.5, strayingNats: 4, closeSpacing: 4 };

/** More of any of these finds weaker averages, in more time (bench/assistance.ts). */
const GUESSES = { count: 12, trialShare: { cq: 1, other: 0.3 }, maxShortfallDeviations: 1 };

const NO_KNOWN_BITS = { mask: 0n, value: 0n };

function hypothesisOf({ assist, subcode, fixedPositions }: Assumption): Hypothesis {
  return {
    assist,
    fixedPositions,
    cost: subcode.dimension * Math.LN2,
    margin: assist ? MARGIN_NATS.assisted : MARGIN_NATS.unaided,
  };
}

/**
 * Runs the code's own decoder, if it has one, which sharpens `guide`. Its result is tested here only if it is an
 * uncommon type of message, since the search of the subcode covers the common type.
 */
function softDecodeUncommon<D extends Demodulation>(
  attempt: Attempt,
  scored: Scored<D>,
  assumption: Assumption,
  guide: Float32Array,
): AcceptedCodeword<D> | null {
  const { code } = attempt.knowledge;
  const { assist, known, subcode } = assumption;
  if (subcode.dimension <= MAX_EXHAUSTIVE_BITS) return null;
  const payload = code.softDecode?.(scored.scores, assist ? known : NO_KNOWN_BITS, guide);
  if (!payload || ((payload ^ known.value) & known.mask) === 0n) return null;
  const hypothesis = { ...hypothesisOf(assumption), cost: code.bits * Math.LN2, margin: MARGIN_NATS.softDecoded };
  return acceptCodeword(attempt, scored, code.encode(payload), hypothesis);
}

/**
 * `bestEvidence` is that of the signal's best demodulation. The result is ambiguous if a second codeword is nearly as
 * good.
 */
function searchDemodulation<D extends Demodulation>(
  attempt: Attempt,
  scored: Scored<D>,
  assumption: Assumption,
  trials: number,
  bestEvidence: number,
): AcceptedCodeword<D> | 'ambiguous' | null {
  const { softDecode } = attempt.knowledge.code;
  const { assist, subcode } = assumption;
  const { demodulation, scores } = scored;
  const hypothesis = hypothesisOf(assumption);
  const neededScore = hypothesis.cost + hypothesis.margin;

  const guide = floats(scores);
  const uncommon = softDecodeUncommon(attempt, scored, assumption, guide);
  if (uncommon) return uncommon;

  const found = searchCode(scores, guide, subcode, { trials, neededScore, shouldStop: attempt.shouldStop });
  if (!(found[0]?.score > neededScore - NEAR_MISS_NATS)) return null;
  let ranked = rankCodewords(demodulation, found, bestEvidence, neededScore);
  const hasNearNeighbours = !!demodulation.detectAgain && !!softDecode;
  const isMarginal =
    ranked[0].jointScore > neededScore - NEAR_NEIGHBOURS.reachNats && ranked[0].score < neededScore + NEAR_MISS_NATS;
  if (hasNearNeighbours && !assist && isMarginal) {
    const widened = searchDecisionDirected(scored, softDecode, assumption, ranked[0], found);
    ranked = rankCodewords(demodulation, widened, bestEvidence, neededScore);
  }

  const [best, second] = ranked;
  const extraMargin = hasNearNeighbours ? NEAR_NEIGHBOURS.marginNats : 0;
  const jointGain = best.jointScore - best.score;
  // The assumed bits add to the joint score whether or not the rest is right, so it may only count against an assisted
  // decode.
  const adjustmentNats = assist ? Math.min(0, jointGain) : Math.min(NEAR_MISS_NATS, jointGain - extraMargin);
  const accepted = acceptCodeword(attempt, scored, best.codeword, hypothesis, adjustmentNats);
  if (!accepted) return null;
  const leadSurplus = best.jointScore - (second?.jointScore ?? -Infinity) - MIN_LEAD_NATS - extraMargin;
  if (leadSurplus < 0) return 'ambiguous';
  if (!softDecode || subcode.dimension <= MAX_EXHAUSTIVE_BITS) return accepted;
  const outcome = { scored, assumption, best, found, bestEvidence };
  const surplus = Math.min(leadSurplus, surplusOverNeighbours(softDecode, outcome));
  if (surplus < 0) return 'ambiguous';
  const { usualNats, strayingNats, closeSpacing } = SURE_LEAD_SURPLUS;
  const mayStray = !hasNearNeighbours && attempt.spacing < closeSpacing;
  return { ...accepted, doubtful: accepted.doubtful || surplus < (mayStray ? strayingNats : usualNats) };
}

/** `demodulations` come best first, and share the trials by how likely each is. */
function tryAssumption<D extends Demodulation>(
  attempt: Attempt,
  demodulations: readonly Scored<D>[],
  assumption: Assumption,
): AcceptedCodeword<D> | null {
  const { assist, cost, margin } = hypothesisOf(assumption);
  const neededScore = cost + margin;
  const bestEvidence = demodulations[0].demodulation.evidence;
  const minEvidence = Math.max(
    attempt.searchedNats + MIN_EVIDENCE_OVER_NOISE[assist ? 'assumed' : 'unaided'],
    bestEvidence - MAX_EVIDENCE_SHORTFALL,
  );
  const promising = demodulations.filter(
    ({ demodulation, expectedScore, scoreDeviation }) =>
      expectedScore + MAX_SCORE_SHORTFALL_DEVIATIONS * scoreDeviation > neededScore &&
      demodulation.dataEvidence > MIN_DATA_EVIDENCE &&
      demodulation.evidence > minEvidence,
  );
  const weightOf = ({ demodulation }: Scored<D>): number =>
    Math.exp((demodulation.evidence - bestEvidence) / SHARING_TEMPERATURE_NATS);
  const divisor =
    (assist ? TRIAL_DIVISORS.assisted : 1) * (attempt.knowledge.code.softDecode ? TRIAL_DIVISORS.guided : 1);
  const allTrials = attempt.trials / divisor;
  const totalWeight = promising.reduce((sum, scored) => sum + weightOf(scored), 0);
  const { history } = attempt;
  const share = promising.length > 0 && history ? history.shareFor(promising[0].demodulation, assist) : 1;
  for (const scored of promising) {
    const isEasy = scored.expectedScore > EASY_SCORE_RATIO * neededScore;
    const wantedTrials = isEasy ? 0 : Math.round((share * allTrials * weightOf(scored)) / totalWeight);
    const trials = MIN_TRIALS + (history?.record(scored.demodulation, assist, wantedTrials) ?? wantedTrials);
    const outcome = searchDemodulation(attempt, scored, assumption, trials, bestEvidence);
    if (outcome) return outcome === 'ambiguous' ? null : outcome;
  }
  return null;
}

function isAllowed({ assist, isPartnerOnly }: Assumption, { assistance }: AcceptanceRules): boolean {
  return !assist || assistance === 'partner' || (assistance === 'general' && !isPartnerOnly);
}

/**
 * Each assumption is tried on all of the demodulations before the next, until one gives a result. If that is unaided and
 * doubtful, an assumption may yet make it sure. The lists come last, and may replace any doubtful result.
 */
export function findCodeword<D extends Demodulation>(
  attempt: Attempt,
  demodulations: readonly D[],
): AcceptedCodeword<D> | null {
  if (demodulations.length === 0) return null;
  const scored = demodulations.toSorted((a, b) => b.evidence - a.evidence).map(scoreSymbols);
  let doubtful: AcceptedCodeword<D> | null = null;
  for (const assumption of attempt.knowledge.assumptions.filter((each) => isAllowed(each, attempt))) {
    const accepted = tryAssumption(attempt, scored, assumption);
    if (accepted && !accepted.doubtful) return accepted;
    doubtful ??= accepted;
    if (accepted?.assist) break;
  }
  return findListed(attempt, demodulations) ?? doubtful;
}

/**
 * The best few codewords of each list, and then under each assumption from the most assumed to the least. None of them
 * has been tested. Each search is made only when its result is asked for.
 */
export function* guessCodewords(
  attempt: Attempt,
  demodulation: Demodulation,
): Generator<{ codewords: number[][]; cost: number }> {
  const { code, assumptions, lists } = attempt.knowledge;
  const { scores, expectedScore, scoreDeviation } = scoreSymbols(demodulation);
  for (const list of attempt.assistance === 'partner' ? lists : []) {
    const { codeword, cost } = bestListed(scores, list);
    yield { codewords: [codeword], cost };
  }
  for (const assumption of assumptions.filter((each) => isAllowed(each, attempt)).reverse()) {
    const { cost, margin } = hypothesisOf(assumption);
    if (expectedScore + GUESSES.maxShortfallDeviations * scoreDeviation < cost) continue;
    const guide = floats(scores);
    code.softDecode?.(scores, assumption.known, guide);
    const trials =
      MIN_TRIALS + Math.round(attempt.trials * GUESSES.trialShare[assumption.assist === 'CQ' ? 'cq' : 'other']);
    const limits = { trials, neededScore: cost + margin, shouldStop: attempt.shouldStop };
    const found = searchCode(scores, guide, assumption.subcode, limits).slice(0, GUESSES.count);
    if (found.length > 0) yield { codewords: found.map(({ codeword }) => codeword), cost };
  }
}

/** Tests the best message of each list on each demodulation. */
export function findListed<D extends Demodulation>(
  rules: AcceptanceRules,
  demodulations: readonly D[],
): AcceptedCodeword<D> | null {
  if (rules.assistance !== 'partner') return null;
  // The rival is the best of any message, and of a sync tone with no data. The latter is refunded the charge for a
  // timing.
  const anyMessageEvidence = Math.max(
    ...demodulations.flatMap(({ evidence, dataEvidence }) => [evidence, evidence - dataEvidence + TIMINGS_NATS]),
  );
  const accepted = demodulations.map(scoreSymbols).flatMap((scored) =>
    rules.knowledge.lists.flatMap((list) => {
      const { assist, fixedPositions } = list;
      const { codeword, cost } = bestListed(scored.scores, list);
      const hypothesis = { assist, cost, margin: MARGIN_NATS.assisted, fixedPositions, anyMessageEvidence };
      return acceptCodeword(rules, scored, codeword, hypothesis) ?? [];
    }),
  );
  // Two different messages from one signal cannot both be right, and nothing says which is.
  if (accepted.some(({ payload }) => payload !== accepted[0].payload)) return null;
  return accepted.find(({ doubtful }) => !doubtful) ?? accepted[0] ?? null;
}
