/** Runs belief propagation on Q65's code, and checks each round's guess against the CRC. */
import { bytes, floats, kernels, withScratch } from '../../dsp/kernels.ts';
import type { Guesser } from '../format.ts';
import { PRODUCT } from '../jt65/reed-solomon.ts';
import { crcOf, INFO_SYMBOLS, PAYLOAD_SYMBOLS, SENT_SYMBOLS, SOURCES, toPayload, toSymbols, WEIGHTS } from './code.ts';

const Q = 64;
const MAX_ROUNDS = 20;
/** Beliefs swing from round to round and grow too sure, so the guide is their mean, tempered by the channel's own scores. */
const GUIDE_ROUNDS = 6;
const GUIDE_SHARE = 0.6;
const LEAST_BELIEF = 1e-4;
/** A run gives up once the information symbols have grown no surer for this many rounds. */
const PATIENCE_ROUNDS = 4;
const [sources, products] = [
  bytes(SOURCES),
  bytes(WEIGHTS.flatMap((weight) => [...PRODUCT.subarray(Q * weight, Q * (weight + 1))])),
];

/** Nearly all messages are of type 1, with no suffix on either call. Leaning that way costs the others little. */
function usualness(symbol: number, value: number): number {
  const hasSuffix = (symbol === 4 && value & 2) || (symbol === 9 && value & 4);
  if (symbol < PAYLOAD_SYMBOLS - 1) return hasSuffix ? 0.15 : 1;
  const type = (value >> 1) & 7;
  return (type === 1 ? 1 : type > 5 ? 0.001 : 0.06) * (value & 1 ? 0.02 : 1);
}

export const propagate: Guesser = (scores, known, guide) =>
  withScratch(() => {
    const [masks, values] = [toSymbols(known.mask), toSymbols(known.value)];
    const [priors, beliefs] = [floats(INFO_SYMBOLS * Q).fill(1), floats(INFO_SYMBOLS * Q)];
    const parities = floats((SENT_SYMBOLS - PAYLOAD_SYMBOLS) * Q);
    for (let place = 0; place < SENT_SYMBOLS; place++) {
      for (let value = 0; value < Q; value++) {
        const probability = Math.exp(scores[Q * value + place]) / Q;
        if (place >= PAYLOAD_SYMBOLS) parities[(place - PAYLOAD_SYMBOLS) * Q + value] = probability;
        else
          priors[place * Q + value] =
            (value ^ values[place]) & masks[place] ? 0 : probability * usualness(place, value);
      }
    }
    const sums = floats(guide.length);
    kernels.beginPropagation(parities);
    const guess = new Array<number>(INFO_SYMBOLS).fill(0);
    for (let round = 0, best = 0, bestRound = 0; round < MAX_ROUNDS && round - bestRound < PATIENCE_ROUNDS; round++) {
      kernels.propagateOnce(priors, parities, sources, products, beliefs);
      if (round < GUIDE_ROUNDS) {
        kernels.addBeliefs(parities, beliefs, LEAST_BELIEF, sums);
        kernels.addScaled(guide.fill(0), sums, GUIDE_SHARE / (round + 1), guide.length);
        kernels.addScaled(guide, scores, 1 - GUIDE_SHARE, guide.length);
      }
      let sureness = 0;
      for (let symbol = 0; symbol < INFO_SYMBOLS; symbol++) {
        const row = symbol * Q;
        for (let value = 0; value < Q; value++)
          if (beliefs[row + value] > beliefs[row + guess[symbol]]) guess[symbol] = value;
        sureness += beliefs[row + guess[symbol]];
      }
      if (crcOf(guess).every((value, i) => value === guess[PAYLOAD_SYMBOLS + i])) return toPayload(guess);
      if (sureness > best + 0.02) [best, bestRound] = [sureness, round];
    }
    return null;
  });
