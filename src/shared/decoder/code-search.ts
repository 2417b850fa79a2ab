/** Looks for the likeliest codeword among those whose payloads have some known bits. */
import { bytes, floats, KEPT_WORDS, kernels, SEARCH_BYTES, unsetFloats, withScratch } from '../dsp/kernels.ts';
import { type Code, type KnownBits, PLACES, SYMBOLS } from '../modes/format.ts';

export interface Subcode {
  readonly dimension: number;
  /** A codeword for each free bit, 64 bytes apart. */
  readonly rows: Uint8Array;
  readonly offset: Uint8Array;
}

export interface SearchLimits {
  readonly trials: number;
  readonly neededScore: number;
  readonly shouldStop: () => boolean;
}

export interface Found {
  readonly codeword: number[];
  readonly score: number;
}

export const WHOLE_UP_TO_BITS = 17;
const LIST_LENGTH = 5000;
const JITTER_NATS = 2;
/** A codeword that passes may be a near neighbour of a better one, so the search goes on: less long the better it is. */
const RIVAL_TRIALS = 100;
const HALVING_NATS = 10;
const units = new WeakMap<Code, number[][]>();

/** The codeword of each bit on its own. */
function unitsOf(code: Code): number[][] {
  if (!units.has(code))
    units.set(
      code,
      Array.from({ length: code.bits }, (_, bit) => code.encode(1n << BigInt(bit))),
    );
  return units.get(code)!;
}

export function packWords(codewords: readonly (readonly number[])[]): Uint8Array {
  const packed = new Uint8Array(codewords.length * SYMBOLS);
  for (const [i, codeword] of codewords.entries()) packed.set(codeword, i * SYMBOLS);
  return packed;
}

const isSet = (mask: bigint, bit: number): boolean => ((mask >> BigInt(bit)) & 1n) === 1n;

export function subcodeOf(code: Code, { mask, value }: KnownBits): Subcode {
  const rows = unitsOf(code).filter((_, bit) => !isSet(mask, bit));
  return { dimension: rows.length, rows: packWords(rows), offset: packWords([code.encode(value & mask)]) };
}

/** The places that carry the payload as it is, and mostly bits of `mask`. A similar message has the same symbols there. */
export function placesFixedBy(code: Code, mask: bigint): number[] {
  return Array.from({ length: PLACES }, (_, place) => place).filter((place) => {
    const bits = [...unitsOf(code).keys()].filter((bit) => unitsOf(code)[bit][place] !== 0);
    return bits.length <= 6 && 2 * bits.filter((bit) => isSet(mask, bit)).length > bits.length;
  });
}

/** The logarithm of the odds against each place's likeliest symbol. */
function doubtsOf(scores: Float32Array): Float32Array {
  const doubts = floats(SYMBOLS);
  for (let place = 0; place < PLACES; place++) {
    let [most, total] = [-Infinity, 0];
    for (let at = place; at < scores.length; at += SYMBOLS) most = Math.max(most, scores[at]);
    for (let at = place; at < scores.length; at += SYMBOLS) total += Math.exp(scores[at] - most);
    doubts[place] = Math.log(total - 0.98);
  }
  return doubts;
}

/** `scores` holds ln(64·P) at 64 · symbol + place, and `guide` says in the same form where to look. Gives the best few first, and always the same. */
export function searchCode(
  scores: Float32Array,
  guide: Float32Array,
  { dimension, rows, offset }: Subcode,
  limits: SearchLimits,
): Found[] {
  return withScratch(() => {
    const [basis, origin, best] = [bytes(rows), bytes(offset), bytes(KEPT_WORDS * SYMBOLS)];
    const bestScores = floats(KEPT_WORDS).fill(-Infinity);
    if (dimension <= WHOLE_UP_TO_BITS) kernels.tryWholeCode(scores, basis, dimension, origin, best, bestScores);
    else {
      const [doubts, work] = [doubtsOf(guide), unsetFloats(SEARCH_BYTES / 4)];
      kernels.beginCodeSearch(guide, limits.trials);
      for (let trial = 0, end = limits.trials, score = -Infinity; trial < end; trial++) {
        if (trial % 32 === 31 && score < limits.neededScore && limits.shouldStop()) break;
        const before = score;
        kernels.tryCodeSearch(
          scores,
          doubts,
          trial === 0 ? 0 : JITTER_NATS,
          basis,
          dimension,
          origin,
          LIST_LENGTH,
          work,
          best,
          bestScores,
        );
        score = Math.max(...bestScores);
        const spare = score - limits.neededScore;
        if (score > before && spare >= 0) end = trial + 1 + RIVAL_TRIALS * 2 ** (-spare / HALVING_NATS);
      }
    }
    return Array.from(bestScores, (score, i) => ({
      score,
      codeword: [...best.subarray(i * SYMBOLS, i * SYMBOLS + PLACES)],
    }))
      .filter(({ score }) => score > -Infinity)
      .sort((a, b) => b.score - a.score);
  });
}
