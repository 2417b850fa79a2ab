/**
 * Stage 4: finds the codeword, first unaided and then by assuming more and more of it, and accepts it on likelihood.
 *
 * A codeword scores Σ ln(64·P(symbol)). For one that was not sent, the exponential of that has a mean of 1 whatever was
 * received. So of N wrong codewords, one reaches ln N + m less than once in eᵐ, and m is the margin that is asked for.
 */
import { bytes, floats, kernels, padded, unsetFloats, withScratch } from '../dsp/kernels.ts';

import { type Found, searchCode, WHOLE_UP_TO_BITS } from './code-search.ts';
import { CELLS, type Demodulation } from './demodulator.ts';
import { type Layout, PLACES, SYMBOLS } from './format.ts';
import { surpriseNats } from './plausibility.ts';
import type { Assumption, Knowledge, MessageList } from './prior-knowledge.ts';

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

// A single slot is never trusted further than this: interference can put a loud tone anywhere.
const PROBABILITY_FLOOR = 1e-4;
/** `guessed` is for a code's own decoder, which tries few of the codewords. `noise` is for the score and evidence together. */
const MARGIN_NATS = { guessed: 2, unaided: 6.5, assumed: 8, noise: 8, slotBySlot: 0 };
/** An assisted copy with less than this to spare is doubtful. */
const SURE_NATS = 1;
const FIXED_SLACK_NATS = 1;

/** A search never succeeds when the codeword sent can be expected to fall this many deviations short. */
const HOPELESS_DEVIATIONS = 2;
/** Half of a loud signal can spell enough of another codeword to pass, but falls far short of expectation. */
const MAX_SHORTFALL_DEVIATIONS = 3.5;
const PLAIN_SCORE_NATS = 70;
/** The evidence, above the best that the pilots reach in noise, that makes a search of the code worth its time. */
export const LEAST_SEARCHED_NATS = { unaided: 5, assumed: 3 };
/** Below this there is a sync tone with no data tones to go with it. */
export const LEAST_DATA_NATS = -5;
const READING_SPAN_NATS = 12;
/** A codeword this far short is looked at again with its own best path, which may make up no more than that. */
const NEAR_MISS_NATS = 16;
const MIN_LEAD_NATS = 6;
const NEIGHBOUR_NATS = 4;
const REFIT_REACH_NATS = 7;
const AGAIN_REACH_NATS = 10;
const AGAIN_TRIALS = 100;
const BELIEF_NATS = 3;
const REFIT_NATS = 1;
/** With a guide, a search needs this many times fewer trials. */
const GUIDED_SAVING = 8;
const LEAST_TRIALS = 8;
/** The logarithm of how many timings are distinct. A reading with phase has paid that for its own. */
export const TIMINGS_NATS = 4;
const NO_BITS = { mask: 0n, value: 0n };

interface Scored<R> {
  readonly reading: R;
  readonly scores: Float32Array;
  /** Each place's evidence, whatever its symbol. */
  readonly logMeans: Float32Array;
  /** What the codeword that was sent should score, and how widely that scatters. */
  readonly expected: number;
  readonly deviation: number;
}

export function scoreReading<R extends Demodulation>(reading: R): Scored<R> {
  const [scores, logMeans] = [unsetFloats(CELLS), unsetFloats(SYMBOLS)];
  return withScratch(() => {
    const moments = unsetFloats(2 * SYMBOLS);
    kernels.normalise(reading.logs, scores, logMeans);
    kernels.toScores(scores, PROBABILITY_FLOOR, scores, moments);
    let [expected, variance] = [0, 0];
    for (let place = 0; place < PLACES; place++) {
      expected += moments[place];
      variance += moments[SYMBOLS + place] - moments[place] ** 2;
    }
    return { reading, scores, logMeans, expected, deviation: Math.sqrt(Math.max(0, variance)) };
  });
}

export function scoreOf(scores: Float32Array, codeword: readonly number[], leftOut: readonly number[] = []): number {
  return codeword.reduce(
    (sum, symbol, place) => (leftOut.includes(place) ? sum : sum + scores[SYMBOLS * symbol + place]),
    0,
  );
}

/** The listed codeword whose score most exceeds its cost. */
export function bestListed(
  scores: Float32Array,
  { codewords, costs }: MessageList,
): { codeword: number[]; cost: number; merit: number } {
  return withScratch(() => {
    const sums = floats(padded(costs.length));
    kernels.sumAlong(scores, bytes(codewords), costs.length, sums);
    const best = costs.reduce((first, cost, i) => (sums[i] - cost > sums[first] - costs[first] ? i : first), 0);
    return {
      codeword: [...codewords.subarray(best * SYMBOLS, best * SYMBOLS + PLACES)],
      cost: costs[best],
      merit: sums[best] - costs[best],
    };
  });
}

interface Claim {
  readonly assist: string | null;
  /** The logarithm of the number of codewords that it was picked from, and the margin over that. */
  readonly cost: number;
  readonly margin: number;
  readonly fixedPlaces: readonly number[];
  /** For a listed message: the evidence for a signal with any message at all, which it has to beat. */
  readonly anyEvidence?: number;
}

function judge<R extends Reading>(
  terms: Terms,
  scored: Scored<R>,
  codeword: readonly number[],
  claim: Claim,
  extraNats = 0,
): Copy<R> | null {
  const { reading, scores, expected, deviation } = scored;
  const { code } = terms.knowledge;
  const payload = code.payloadOf(codeword);
  const message = code.read(payload, terms.layout.ooo);
  // A few tones held throughout are carriers, whatever they spell.
  if (!message || new Set(codeword).size < 8) return null;
  const { likelihoodOf, evidence, pickedNats = 0 } = reading;
  const cost =
    claim.cost -
    extraNats +
    Math.max(claim.assist ? 0 : -Infinity, claim.anyEvidence === undefined ? surpriseNats(message) : 0);
  const score = scoreOf(scores, codeword);
  // A message much like the one assumed has the same symbols where they are fixed, so the rest must do nearly alone.
  const spares =
    likelihoodOf && claim.anyEvidence !== undefined
      ? [
          score - pickedNats - cost - MARGIN_NATS.slotBySlot,
          claim.fixedPlaces.reduce(
            (sum, place) => sum + scored.logMeans[place],
            likelihoodOf(codeword, claim.fixedPlaces),
          ) -
            claim.anyEvidence -
            cost -
            claim.margin +
            FIXED_SLACK_NATS,
          likelihoodOf(codeword) - cost - terms.searchedNats - MARGIN_NATS.noise,
        ]
      : [
          score - pickedNats - cost - claim.margin,
          scoreOf(scores, codeword, claim.fixedPlaces) - pickedNats - cost - claim.margin + FIXED_SLACK_NATS,
          score + evidence - pickedNats - cost - terms.searchedNats - MARGIN_NATS.noise,
        ];
  const spare = Math.min(...spares);
  // Under interference the true codeword may fall short of expectation too, but it then passes unaided.
  if (
    !(spare >= 0) ||
    (claim.assist && expected > PLAIN_SCORE_NATS && score < expected - MAX_SHORTFALL_DEVIATIONS * deviation)
  )
    return null;
  return { payload, codeword, reading, assist: claim.assist, doubtful: !!claim.assist && spare < SURE_NATS };
}

/**
 * Scores take each slot on its own, along a path that was fitted blind. The likelihood of a whole codeword along its own
 * best path, over the evidence for any codeword, is on the same scale and says more. Gives the best two by that.
 */
function reconsider(
  { likelihoodOf, bestLikelihoodOf }: Reading,
  found: readonly Found[],
  evidence: number,
  needed: number,
): (Found & { whole: number })[] {
  const isClear = found[0].score > Math.max(needed, found[1]?.score ?? 0) + NEAR_MISS_NATS;
  if (isClear || !bestLikelihoodOf) return found.slice(0, 2).map((each) => ({ ...each, whole: each.score }));
  const rankBy = (
    some: readonly Found[],
    likelihood: (codeword: readonly number[]) => number,
  ): (Found & { whole: number })[] =>
    some
      .map((each) => ({ ...each, whole: likelihood(each.codeword) - evidence - REFIT_NATS }))
      .sort((a, b) => b.whole - a.whole);
  const ranked = likelihoodOf ? rankBy(found, likelihoodOf) : found.map((each) => ({ ...each, whole: each.score }));
  return ranked[0].whole > needed - REFIT_REACH_NATS ? rankBy(ranked.slice(0, 2), bestLikelihoodOf) : ranked;
}

function tryAssumption<R extends Reading>(
  terms: Terms,
  readings: readonly Scored<R>[],
  { assist, known, subcode, fixedPlaces }: Assumption,
): Copy<R> | null {
  const { code } = terms.knowledge;
  const claim = {
    assist,
    fixedPlaces,
    cost: subcode.dimension * Math.LN2,
    margin: assist ? MARGIN_NATS.assumed : MARGIN_NATS.unaided,
  };
  const needed = claim.cost + claim.margin;
  const hopeful = readings.filter(
    ({ reading, expected, deviation }) =>
      expected + HOPELESS_DEVIATIONS * deviation > needed &&
      reading.dataEvidence > LEAST_DATA_NATS &&
      reading.evidence >
        Math.max(
          terms.searchedNats + LEAST_SEARCHED_NATS[assist ? 'assumed' : 'unaided'],
          readings[0].reading.evidence - READING_SPAN_NATS,
        ),
  );
  // The trials are shared by how likely each reading is. One so clear that it should yield at once has few.
  const odds = hopeful.map(({ reading }) => Math.exp((reading.evidence - hopeful[0].reading.evidence) / 3));
  const total = odds.reduce((sum, odd) => sum + odd, 0);
  for (const [i, scored] of hopeful.entries()) {
    const { scores, expected } = scored;
    const share = expected > 3 * needed ? 0 : odds[i] / total / (assist ? 4 : 1) / (code.guess ? GUIDED_SAVING : 1);
    const limits = {
      trials: LEAST_TRIALS + Math.round(share * terms.trials),
      neededScore: needed,
      shouldStop: terms.shouldStop,
    };
    const guide = floats(scores);
    const guess = subcode.dimension > WHOLE_UP_TO_BITS ? code.guess?.(scores, assist ? known : NO_BITS, guide) : null;
    const isUnusual = !!guess && ((guess ^ known.value) & known.mask) !== 0n;
    const unusual =
      isUnusual &&
      judge(terms, scored, code.encode(guess), { ...claim, cost: code.bits * Math.LN2, margin: MARGIN_NATS.guessed });
    if (unusual) return unusual;
    const found = searchCode(scores, guide, subcode, limits);
    if (!(found[0]?.score > needed - NEAR_MISS_NATS)) continue;
    let [first, second] = reconsider(scored.reading, found, readings[0].reading.evidence, needed);
    const hasNeighbours = !!scored.reading.again && !!code.guess;
    if (hasNeighbours && !assist && first.whole > needed - AGAIN_REACH_NATS && first.score < needed + NEAR_MISS_NATS) {
      // A near neighbour of the codeword sent is right where the echo is strong, which is where it can teach the channel.
      const beliefs = floats(CELLS);
      for (const [place, symbol] of first.codeword.entries()) beliefs[SYMBOLS * symbol + place] = BELIEF_NATS;
      const better = scoreReading(scored.reading.again!(beliefs)).scores;
      code.guess!(better, known, guide);
      const others = searchCode(better, guide, subcode, { ...limits, trials: AGAIN_TRIALS, neededScore: Infinity })
        .map(({ codeword }) => ({ codeword, score: scoreOf(scores, codeword) }))
        .filter(
          ({ codeword }) => !found.some((other) => other.codeword.every((symbol, place) => symbol === codeword[place])),
        );
      [first, second] = reconsider(
        scored.reading,
        [...found, ...others].sort((a, b) => b.score - a.score),
        readings[0].reading.evidence,
        needed,
      );
    }
    // What was assumed has its share in the whole likelihood, so that may only count against an assisted copy.
    const copy = judge(
      terms,
      scored,
      first.codeword,
      claim,
      Math.min(
        assist ? 0 : NEAR_MISS_NATS,
        first.whole - first.score - (hasNeighbours && !assist ? NEIGHBOUR_NATS : 0),
      ),
    );
    if (copy)
      return second && first.whole - second.whole < MIN_LEAD_NATS + (hasNeighbours ? NEIGHBOUR_NATS : 0) ? null : copy;
  }
  return null;
}

/** Takes several readings of one signal. Each level of assumption is tried on all of them before the next. */
export function findCodeword<R extends Reading>(terms: Terms, readings: readonly R[]): Copy<R> | null {
  const { knowledge, allowed } = terms;
  const scored = readings.toSorted((a, b) => b.evidence - a.evidence).map(scoreReading);
  for (const assumption of knowledge.assumptions) {
    if (assumption.assist && (allowed === 'nothing' || (assumption.isPartner && allowed !== 'partner'))) continue;
    const copy = tryAssumption(terms, scored, assumption);
    if (copy && !copy.doubtful) return copy;
    if (copy) return findListed(terms, readings) ?? copy;
  }
  return findListed(terms, readings);
}

export function findListed<R extends Reading>(terms: Terms, readings: readonly R[]): Copy<R> | null {
  if (terms.allowed !== 'partner') return null;
  const anyEvidence = Math.max(
    ...readings.flatMap(({ evidence, dataEvidence }) => [evidence, evidence - dataEvidence + TIMINGS_NATS]),
  );
  const copies = readings.map(scoreReading).flatMap((scored) =>
    terms.knowledge.lists.flatMap((list) => {
      const { codeword, cost } = bestListed(scored.scores, list);
      return judge(terms, scored, codeword, { ...list, cost, anyEvidence, margin: MARGIN_NATS.assumed }) ?? [];
    }),
  );
  // Two different messages from one signal cannot both be right, and nothing says which is.
  return copies.every(({ payload }) => payload === copies[0].payload)
    ? (copies.find(({ doubtful }) => !doubtful) ?? copies[0] ?? null)
    : null;
}
