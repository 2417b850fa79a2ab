/**
 * The rivals of an assisted decode. What was assumed may be nearly right: the partner sends another report, or a station
 * that is in no list has a call like one that is. The message that was sent then shares many symbols with the one that
 * was assumed, and lends it their score. So an assisted decode has to beat those messages, and not only random ones.
 */
import { bytes, floats, kernels, padded, withScratch } from '../../dsp/kernels.ts';
import { type Code, SYMBOLS } from '../../modes/format.ts';
import { searchCode } from '../code/code-search.ts';
import { scoreOf } from '../demodulate/scores.ts';
import type { MessageList } from '../prior/message-list.ts';
import { subcodeOf } from '../prior/subcode.ts';

const BITS_PER_SYMBOL = 6;
/** A neighbour differs only within this many bits of the payload, which is two symbols. */
const NEIGHBOUR_BITS = 12;
const WHOLE_SEARCH = { trials: 0, neededScore: Infinity, shouldStop: (): boolean => false };

/** By how much a codeword outscores the best of its neighbours, of which there are about 50,000. */
export function leadOverNeighbours(code: Code, scores: Float32Array, codeword: readonly number[]): number {
  const value = code.payloadOf(codeword);
  let best = -Infinity;
  for (let top = code.bits; top > BITS_PER_SYMBOL; top -= BITS_PER_SYMBOL) {
    const freeBits = ((1n << BigInt(top)) - 1n) ^ ((1n << BigInt(Math.max(0, top - NEIGHBOUR_BITS))) - 1n);
    const mask = ((1n << BigInt(code.bits)) - 1n) ^ freeBits;
    const neighbour = searchCode(scores, scores, subcodeOf(code, { mask, value }), WHOLE_SEARCH).find((other) =>
      other.codeword.some((symbol, position) => symbol !== codeword[position]),
    );
    best = Math.max(best, neighbour?.score ?? -Infinity);
  }
  return scoreOf(scores, codeword) - best;
}

/** The score less the cost of each message in a list. */
export function netScoresOf(scores: Float32Array, { codewords, costs }: MessageList): Float32Array {
  return withScratch(() => {
    const sums = floats(padded(costs.length));
    kernels.sumAlong(scores, bytes(codewords), costs.length, sums);
    for (let i = 0; i < costs.length; i++) sums[i] -= costs[i];
    return sums.slice(0, costs.length);
  });
}

/** The best score less cost of any listed message but `codeword`. */
export function bestOtherListed(
  scores: Float32Array,
  lists: readonly MessageList[],
  codeword: readonly number[],
): number {
  let best = -Infinity;
  for (const list of lists) {
    netScoresOf(scores, list).forEach((netScore, i) => {
      if (netScore > best && codeword.some((symbol, position) => symbol !== list.codewords[i * SYMBOLS + position])) {
        best = netScore;
      }
    });
  }
  return best;
}
