/**
 * Accepts a codeword on its likelihood. For a random word that was not sent, exp(score) has a mean of 1 whatever was
 * received. So by Markov's inequality and the union bound, the chance that any of N such words reaches ln N + m is at
 * most exp(−m). Here ln N is called the cost, and m the margin.
 */
import { isSentBy } from '../../modes/decode.ts';
import type { Layout } from '../../modes/format.ts';
import type { Demodulation } from '../demodulate/demodulation.ts';
import { repeatedToneScoreOf, type Scored, scoreOf } from '../demodulate/scores.ts';
import { reportSurpriseNats } from '../prior/message-list.ts';
import { hasTwoReports, surpriseNats } from '../prior/plausibility.ts';
import type { PriorKnowledge } from '../prior/prior-knowledge.ts';
import { bestOtherListed, leadOverNeighbours } from './rivals.ts';

/** What applies to every codeword of one candidate. */
export interface AcceptanceRules {
  readonly knowledge: PriorKnowledge;
  readonly layout: Layout;
  /** What may be assumed: nothing, what any station might send, or also what is expected on the partner's frequency. */
  readonly assistance: 'none' | 'general' | 'partner';
  /** The logarithm of the number of times and frequencies at which noise could have passed for a signal. */
  readonly searchedNats: number;
}

/** The set of messages that a codeword was chosen from. */
export interface Hypothesis {
  /** What was assumed. Null for nothing. */
  readonly assist: string | null;
  /** The log prior odds against the codeword: for a subcode, the logarithm of its size. */
  readonly cost: number;
  readonly margin: number;
  /** The positions in which a message similar to the one assumed would have the same symbols. */
  readonly fixedPositions: readonly number[];
  /** Only for a message from a list: the evidence for a signal with any message at all, which it has to beat. */
  readonly anyMessageEvidence?: number;
}

export interface AcceptedCodeword<D extends Demodulation = Demodulation> {
  readonly payload: bigint;
  readonly codeword: readonly number[];
  readonly assist: string | null;
  readonly doubtful: boolean;
  readonly demodulation: D;
}

/** An unaided decode is doubtful only when it hardly leads the codewords that share some of its symbols. */
export const mayBeNearNeighbour = ({ doubtful, assist }: Pick<AcceptedCodeword, 'doubtful' | 'assist'>): boolean =>
  doubtful && !assist;

// Every limit here trades false decodes (bench/false-decodes.ts) against sensitivity (bench/sensitivity.ts).
/** Set from how close the best wrong codeword comes, in noise and on signals that are too weak to decode. */
export const MARGIN_NATS = {
  /** For a result of the code's own decoder, which tries few of the codewords. */
  softDecoded: 2,
  unaided: 6.5,
  assisted: 8,
  /** For the test against noise alone. */
  noise: 8,
};
/** Without the fixed positions, a codeword may miss its margin by this much. */
const UNFIXED_SLACK_NATS = 1;
/**
 * An assisted decode with less surplus than this is doubtful. A list needs more, because its errors are all plausible.
 */
const SURE_SURPLUS_NATS = { assumed: 1, listed: 3 };
/**
 * Part of a strong signal can match enough of an assumed codeword to pass, but scores far less than the true one would.
 * So where the expected score is above `minExpectedScore`, an assisted decode must come within `maxDeviations` of it.
 */
const SHORTFALL = { minExpectedScore: 70, maxDeviations: 3.5 };
/**
 * What an assisted decode must lead its rivals by. Against another listed message the costs count too. A neighbour
 * that is on no list may outscore it slightly, being one of very many and far less likely.
 */
const MIN_LEAD_NATS = { listed: 4, neighbour: -1 };
/** The partner seldom sends a locator other than the one that we have for it. */
const OTHER_LOCATOR_NATS = 4;
/** A codeword with fewer different tones than this is taken for a few carriers. */
const MIN_DISTINCT_SYMBOLS = 8;

/**
 * The least by which a codeword passes three tests, before its cost: against any other message, a similar one, and
 * noise.
 */
function leastSurplusOf(
  { demodulation, scores, logMeans }: Scored<Demodulation>,
  codeword: readonly number[],
  { margin, fixedPositions, anyMessageEvidence }: Hypothesis,
  searchedNats: number,
): number {
  const { logLikelihoodOf, evidence, selectionNats = 0 } = demodulation;
  const score = scoreOf(scores, codeword) - selectionNats;
  const noiseThreshold = searchedNats + MARGIN_NATS.noise;
  if (!logLikelihoodOf || anyMessageEvidence === undefined) {
    const unfixedScore = scoreOf(scores, codeword, fixedPositions) - selectionNats;
    return Math.min(score - margin, unfixedScore - margin + UNFIXED_SLACK_NATS, score + evidence - noiseThreshold);
  }
  // A listed message can be too weak for slot-by-slot scores, so a coherent one is tested on its full likelihood ratio.
  // Interference can inflate that ratio, so the normalised score must also exceed the cost, though with no margin.
  const unfixedLogLikelihood = fixedPositions.reduce(
    (sum, position) => sum + logMeans[position],
    logLikelihoodOf(codeword, fixedPositions),
  );
  return Math.min(
    score,
    unfixedLogLikelihood - anyMessageEvidence - margin + UNFIXED_SLACK_NATS,
    logLikelihoodOf(codeword) - noiseThreshold,
  );
}

/**
 * A list's costs already say how plausible its messages are, and a message earns no credit for what was assumed of it.
 */
function implausibilityOf(message: string, hypothesis: Hypothesis, { partner }: PriorKnowledge): number {
  if (hypothesis.anyMessageEvidence !== undefined) return 0;
  if (!hypothesis.assist) return surpriseNats(message);
  const locator = / (?!RR73)([A-R]{2}\d\d)( OOO)?$/.exec(message)?.[1];
  const isOtherLocator = locator && partner.grid && locator !== partner.grid && isSentBy(message, partner.call);
  return Math.max(0, surpriseNats(message)) + (isOtherLocator ? OTHER_LOCATOR_NATS : reportSurpriseNats(message));
}

/** The least by which an assisted decode passes the tests against its rivals. */
function surplusOverRivals(
  { code, lists }: PriorKnowledge,
  scores: Float32Array,
  codeword: readonly number[],
  cost: number,
): number {
  return Math.min(
    scoreOf(scores, codeword) - cost - bestOtherListed(scores, lists, codeword) - MIN_LEAD_NATS.listed,
    leadOverNeighbours(code, scores, codeword) - MIN_LEAD_NATS.neighbour,
  );
}

function fallsShort(
  { scores, expectedScore, scoreDeviation }: Scored<Demodulation>,
  codeword: readonly number[],
): boolean {
  const leastScore = expectedScore - SHORTFALL.maxDeviations * scoreDeviation;
  return expectedScore > SHORTFALL.minExpectedScore && scoreOf(scores, codeword) < leastScore;
}

/** Null if the codeword is refused. `adjustmentNats` is added to its score in every test. */
export function acceptCodeword<D extends Demodulation>(
  rules: AcceptanceRules,
  scored: Scored<D>,
  codeword: readonly number[],
  hypothesis: Hypothesis,
  adjustmentNats = 0,
): AcceptedCodeword<D> | null {
  const { assist } = hypothesis;
  const { code } = rules.knowledge;
  const payload = code.payloadOf(codeword);
  const message = code.unpack(payload, rules.layout.ooo);
  if (!message || new Set(codeword).size < MIN_DISTINCT_SYMBOLS) return null;
  // Under interference the true codeword may fall short too, so an unaided decode is spared that test.
  if (assist && (hasTwoReports(message) || fallsShort(scored, codeword))) return null;

  const ownSurplus =
    leastSurplusOf(scored, codeword, hypothesis, rules.searchedNats) +
    adjustmentNats -
    repeatedToneScoreOf(scored.scores, codeword) -
    hypothesis.cost -
    implausibilityOf(message, hypothesis, rules.knowledge);
  if (!(ownSurplus >= 0)) return null;
  const surplus = assist
    ? Math.min(ownSurplus, surplusOverRivals(rules.knowledge, scored.scores, codeword, hypothesis.cost))
    : ownSurplus;
  if (!(surplus >= 0)) return null;
  const sureSurplus = SURE_SURPLUS_NATS[hypothesis.anyMessageEvidence === undefined ? 'assumed' : 'listed'];
  return { payload, codeword, assist, doubtful: !!assist && surplus < sureSurplus, demodulation: scored.demodulation };
}
