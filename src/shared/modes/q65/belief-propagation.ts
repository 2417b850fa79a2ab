/** Runs belief propagation on Q65's code, and checks each round's hard decisions against the CRC. */
import { bytes, floats, kernels, withScratch } from '../../dsp/kernels.ts';
import { type KnownBits, type SoftDecoder, SYMBOLS } from '../format.ts';
import { PRODUCT } from '../jt65/reed-solomon.ts';
import { crcOf, INFO_SYMBOLS, PAYLOAD_SYMBOLS, SENT_SYMBOLS, SOURCES, toPayload, toSymbols, WEIGHTS } from './code.ts';

// More rounds decode a few more weak signals (bench/sensitivity.ts), and make each failure take longer
// (bench/crowd.ts).
const MAX_ROUNDS = 20;
/** A run ends once the sum of the symbols' highest beliefs has not gained `minGain` for this many rounds. */
const STALL = { rounds: 4, minGain: 0.02 };
/**
 * Beliefs oscillate from round to round and grow overconfident. So the guide is `share` of their mean logarithm over
 * the first `rounds`, and the rest is the channel's own scores. Too much or too little of either costs gain
 * (bench/sensitivity.ts).
 */
const GUIDE = { rounds: 6, share: 0.6, minBelief: 1e-4 };

const CHECK_SOURCES = bytes(SOURCES);
/** For each check, the multiplication table of its weight. */
const CHECK_PRODUCTS = bytes(
  WEIGHTS.flatMap((weight) => [...PRODUCT.subarray(SYMBOLS * weight, SYMBOLS * (weight + 1))]),
);

/**
 * The prior weight of a value of a payload symbol. Nearly all messages are of type 1, with no suffix on either call,
 * and the last bit is padding. Smaller weights help those messages (bench/sensitivity.ts), and cost the others.
 */
function priorWeightOf(position: number, value: number): number {
  const hasSuffix = (position === 4 && value & 2) || (position === 9 && value & 4);
  if (position < PAYLOAD_SYMBOLS - 1) return hasSuffix ? 0.15 : 1;
  const type = (value >> 1) & 7;
  const typeWeight = type === 1 ? 1 : type > 5 ? 0.001 : 0.06;
  return typeWeight * (value & 1 ? 0.02 : 1);
}

/**
 * A row of probabilities for each information symbol and each parity symbol. The CRC is not sent, so its rows are flat.
 */
function probabilitiesOf(scores: Float32Array, known: KnownBits): { priors: Float32Array; parities: Float32Array } {
  const knownMasks = toSymbols(known.mask);
  const knownValues = toSymbols(known.value);
  const priors = floats(INFO_SYMBOLS * SYMBOLS).fill(1);
  const parities = floats((SENT_SYMBOLS - PAYLOAD_SYMBOLS) * SYMBOLS);
  for (let position = 0; position < SENT_SYMBOLS; position++) {
    for (let value = 0; value < SYMBOLS; value++) {
      const probability = Math.exp(scores[SYMBOLS * value + position]) / SYMBOLS;
      if (position >= PAYLOAD_SYMBOLS) {
        parities[(position - PAYLOAD_SYMBOLS) * SYMBOLS + value] = probability;
      } else {
        const isRuledOut = (value ^ knownValues[position]) & knownMasks[position];
        priors[position * SYMBOLS + value] = isRuledOut ? 0 : probability * priorWeightOf(position, value);
      }
    }
  }
  return { priors, parities };
}

/** Sets each of `decisions` to its likeliest value, and returns the sum of their probabilities. */
function decide(beliefs: Float32Array, decisions: number[]): number {
  let confidence = 0;
  for (let position = 0; position < INFO_SYMBOLS; position++) {
    const row = position * SYMBOLS;
    for (let value = 0; value < SYMBOLS; value++) {
      if (beliefs[row + value] > beliefs[row + decisions[position]]) decisions[position] = value;
    }
    confidence += beliefs[row + decisions[position]];
  }
  return confidence;
}

export const propagate: SoftDecoder = (scores, known, guide) =>
  withScratch(() => {
    const { priors, parities } = probabilitiesOf(scores, known);
    const beliefs = floats(INFO_SYMBOLS * SYMBOLS);
    const logBeliefSums = floats(guide.length);
    const decisions = new Array<number>(INFO_SYMBOLS).fill(0);
    let best = { round: 0, confidence: 0 };
    kernels.beginPropagation(parities);
    for (let round = 0; round < MAX_ROUNDS && round - best.round < STALL.rounds; round++) {
      kernels.propagateOnce(priors, parities, CHECK_SOURCES, CHECK_PRODUCTS, beliefs);
      if (round < GUIDE.rounds) {
        kernels.addBeliefs(parities, beliefs, GUIDE.minBelief, logBeliefSums);
        kernels.addScaled(guide.fill(0), logBeliefSums, GUIDE.share / (round + 1), guide.length);
        kernels.addScaled(guide, scores, 1 - GUIDE.share, guide.length);
      }
      const confidence = decide(beliefs, decisions);
      if (crcOf(decisions).every((value, i) => value === decisions[PAYLOAD_SYMBOLS + i])) return toPayload(decisions);
      if (confidence > best.confidence + STALL.minGain) best = { round, confidence };
    }
    return null;
  });
