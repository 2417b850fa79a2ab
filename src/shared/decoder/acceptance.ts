/**
 * Accepts a codeword on likelihood. For one that was not sent, the exponential of its score has a mean of 1, whatever was
 * received. So of N wrong codewords, one reaches ln N + m less than once in eᵐ. ln N is its cost, and m the margin.
 */
import type { Layout } from '../modes/format.ts';
import type { Demodulation } from './demodulator.ts';
import { hasTwoReports, surpriseNats } from './plausibility.ts';
import type { Knowledge } from './prior-knowledge.ts';
import { heldScoreOf, type Scored, scoreOf } from './scores.ts';

export interface Reading extends Demodulation {
  /** The logarithm of the number of paths that this one was picked from with a codeword in mind. */
  readonly pickedNats?: number;
  /** The logarithm of how much likelier the spectra are with a codeword than with noise: on this path, and on the best nearby. */
  readonly likelihoodOf?: (codeword: readonly number[], leftOut?: readonly number[]) => number;
  readonly bestLikelihoodOf?: (codeword: readonly number[]) => number;
  /** Reads the same spectra with a channel that is fitted to beliefs about the symbols. */
  readonly again?: (beliefs: Float32Array) => Demodulation;
}

export interface Copy<R = Reading> {
  readonly payload: bigint;
  readonly codeword: readonly number[];
  readonly assist: string | null;
  readonly doubtful: boolean;
  readonly reading: R;
}

export interface Terms {
  readonly knowledge: Knowledge;
  readonly layout: Layout;
  /** Whose messages may be guessed at. */
  readonly allowed: 'nothing' | 'anyone' | 'partner';
  /** The logarithm of the number of places where noise could have passed for a signal. */
  readonly searchedNats: number;
  readonly timings: number;
  readonly trials: number;
  readonly shouldStop: () => boolean;
}

export interface Claim {
  readonly assist: string | null;
  readonly cost: number;
  readonly margin: number;
  /** Where a message much like the one assumed would have the same symbols. */
  readonly fixedPlaces: readonly number[];
  /** For a listed message: the evidence for a signal with any message at all, which it has to beat. */
  readonly anyEvidence?: number;
}

/**
 * Set from how close the best wrong codeword comes, in noise and on signals too weak to copy. `guessed` is for a code's
 * own decoder, which tries few of the codewords. `noise` is for the score and the evidence together.
 */
export const MARGIN_NATS = { guessed: 2, unaided: 6.5, assumed: 8, noise: 8 };
/** The places that are not fixed must meet the margin nearly alone. */
const FIXED_SLACK_NATS = 1;
/** An assisted copy with less than this to spare is doubtful. A wrong one from a list is always a plausible reply. */
const SURE_NATS = { assumed: 1, listed: 3 };
/** Half of a plain signal can spell enough of another codeword to pass, but falls far short of expectation. */
const MAX_SHORTFALL_DEVIATIONS = 3.5;
const PLAIN_SCORE_NATS = 70;
/** A few tones held throughout are carriers, whatever they spell. */
const MIN_DISTINCT_SYMBOLS = 8;

/** What a codeword has to spare against another message, against a similar one, and against noise, before its cost. */
function sparesOf(
  scored: Scored<Reading>,
  codeword: readonly number[],
  { margin, fixedPlaces, anyEvidence }: Claim,
  searchedNats: number,
): number[] {
  const { likelihoodOf, evidence, pickedNats = 0 } = scored.reading;
  const score = scoreOf(scored.scores, codeword) - pickedNats;
  const noiseNats = searchedNats + MARGIN_NATS.noise;
  if (!likelihoodOf || anyEvidence === undefined) {
    const unfixed = scoreOf(scored.scores, codeword, fixedPlaces) - pickedNats;
    return [score - margin, unfixed - margin + FIXED_SLACK_NATS, score + evidence - noiseNats];
  }
  // So faint a signal needs its whole likelihood. The score, which interference cannot inflate, must still pay the cost.
  const unfixed = fixedPlaces.reduce((sum, place) => sum + scored.logMeans[place], likelihoodOf(codeword, fixedPlaces));
  return [score, unfixed - anyEvidence - margin + FIXED_SLACK_NATS, likelihoodOf(codeword) - noiseNats];
}

/** `extraNats` is added to the codeword's score. */
export function judge<R extends Reading>(
  terms: Terms,
  scored: Scored<R>,
  codeword: readonly number[],
  claim: Claim,
  extraNats = 0,
): Copy<R> | null {
  const { reading, scores, expected, deviation } = scored;
  const { assist } = claim;
  const { code } = terms.knowledge;
  const payload = code.payloadOf(codeword);
  const message = code.read(payload, terms.layout.ooo);
  if (!message || new Set(codeword).size < MIN_DISTINCT_SYMBOLS) return null;
  if (assist && hasTwoReports(message)) return null;
  // What was assumed earns no credit for being plausible, and a list's costs already say how plausible it is.
  const surprise = claim.anyEvidence === undefined ? Math.max(assist ? 0 : -Infinity, surpriseNats(message)) : 0;
  const spare =
    Math.min(...sparesOf(scored, codeword, claim, terms.searchedNats)) +
    extraNats -
    heldScoreOf(scores, codeword) -
    claim.cost -
    surprise;
  // Under interference the true codeword may fall short of expectation too, but it then passes unaided.
  const fallsShort =
    expected > PLAIN_SCORE_NATS && scoreOf(scores, codeword) < expected - MAX_SHORTFALL_DEVIATIONS * deviation;
  const sureNats = claim.anyEvidence === undefined ? SURE_NATS.assumed : SURE_NATS.listed;
  return spare >= 0 && !(assist && fallsShort)
    ? { payload, codeword, reading, assist, doubtful: !!assist && spare < sureNats }
    : null;
}
