/**
 * Normalised scores. A symbol of posterior probability P scores ln(64·P), and a codeword scores the sum over its
 * positions. Whatever was received, exp(score) has a mean of 1 over random words, so interference cannot inflate it.
 */
import { bytes, floats, kernels, padded, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { POSITIONS, SYMBOL_MATRIX_LENGTH, SYMBOLS } from '../../modes/format.ts';
import type { MessageList } from '../prior/prior-knowledge.ts';
import type { SoftSymbols } from './demodulation.ts';

/**
 * Added to every probability, since interference can put a loud tone in any slot. More withstands other stations better
 * (bench/crowd.ts), and wastes some of what a clean signal says (bench/sensitivity.ts).
 */
const PROBABILITY_FLOOR = 1e-4;
/**
 * A tone counts in this many positions of a codeword. Fewer rejects more carriers (bench/false-decodes.ts), and costs
 * gain.
 */
const CREDITED_REPEATS = 2;

export interface Scored<D extends SoftSymbols> {
  readonly demodulation: D;
  /** A symbol matrix. */
  readonly scores: Float32Array;
  /** The logarithm of each position's mean likelihood, which the scores were normalised by. */
  readonly logMeans: Float32Array;
  /** The mean and standard deviation of the score of the codeword that was sent, if the probabilities are right. */
  readonly expectedScore: number;
  readonly scoreDeviation: number;
}

export function scoreSymbols<D extends SoftSymbols>(demodulation: D): Scored<D> {
  const scores = unsetFloats(SYMBOL_MATRIX_LENGTH);
  const logMeans = unsetFloats(SYMBOLS);
  return withScratch(() => {
    const moments = unsetFloats(2 * SYMBOLS);
    kernels.normalise(demodulation.logLikelihoods, scores, logMeans);
    kernels.toScores(scores, PROBABILITY_FLOOR, scores, moments);
    let expectedScore = 0;
    let variance = 0;
    for (let position = 0; position < POSITIONS; position++) {
      expectedScore += moments[position];
      variance += moments[SYMBOLS + position] - moments[position] ** 2;
    }
    return { demodulation, scores, logMeans, expectedScore, scoreDeviation: Math.sqrt(Math.max(0, variance)) };
  });
}

/** A codeword's score, without the `excluded` positions. */
export function scoreOf(scores: Float32Array, codeword: readonly number[], excluded: readonly number[] = []): number {
  return codeword.reduce(
    (sum, symbol, position) => (excluded.includes(position) ? sum : sum + scores[SYMBOLS * symbol + position]),
    0,
  );
}

/**
 * The part of a codeword's score that comes from repeats of a tone, beyond its two best positions. Q65's codewords can
 * have long runs of one tone, which a drifting carrier would match.
 */
export function repeatedToneScoreOf(scores: Float32Array, codeword: readonly number[]): number {
  const scoresByTone = [...new Set(codeword)].map((tone) =>
    codeword.flatMap((symbol, position) => (symbol === tone ? Math.max(0, scores[SYMBOLS * tone + position]) : [])),
  );
  return scoresByTone
    .flatMap((toneScores) => toneScores.sort((a, b) => b - a).slice(CREDITED_REPEATS))
    .reduce((sum, score) => sum + score, 0);
}

/** The listed codeword whose score most exceeds its cost. */
export function bestListed(
  scores: Float32Array,
  { codewords, costs }: MessageList,
): { codeword: number[]; cost: number; netScore: number } {
  return withScratch(() => {
    const sums = floats(padded(costs.length));
    kernels.sumAlong(scores, bytes(codewords), costs.length, sums);
    const best = costs.reduce((leader, cost, i) => (sums[i] - cost > sums[leader] - costs[leader] ? i : leader), 0);
    return {
      codeword: [...codewords.subarray(best * SYMBOLS, best * SYMBOLS + POSITIONS)],
      cost: costs[best],
      netScore: sums[best] - costs[best],
    };
  });
}
