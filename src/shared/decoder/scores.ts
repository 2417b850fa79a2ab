/** A symbol scores ln(64·P), and a codeword the sum over its places. */
import { bytes, floats, kernels, padded, unsetFloats, withScratch } from '../dsp/kernels.ts';
import { PLACES, SYMBOLS } from '../modes/format.ts';
import { CELLS, type Demodulation } from './demodulator.ts';
import type { MessageList } from './prior-knowledge.ts';

// A single slot is never trusted further than this: interference can put a loud tone anywhere.
const PROBABILITY_FLOOR = 1e-4;

export interface Scored<R> {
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

/** What a codeword owes to each tone beyond its two best places. Q65's code has runs, which a drifting carrier can spell. */
export function heldScoreOf(scores: Float32Array, codeword: readonly number[]): number {
  const byTone = [...new Set(codeword)].map((tone) =>
    codeword.flatMap((symbol, place) => (symbol === tone ? Math.max(0, scores[SYMBOLS * tone + place]) : [])),
  );
  return byTone.flatMap((some) => some.sort((a, b) => b - a).slice(2)).reduce((sum, score) => sum + score, 0);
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
