/**
 * Stage 4: soft-decision Reed–Solomon decoding by random erasures, doubtful symbols being erased more often.
 * The idea is that of Franke and Taylor, "Open Source Soft-Decision Decoder for the JT65 (63,12) Reed-Solomon Code",
 * QEX, May/June 2016; the erasure rule and the acceptance test are our own.
 */
import { Random } from '../../dsp/random.ts';
import { ALPHABET_SIZE, CODE_LENGTH } from '../reed-solomon.ts';
import { decodeWithErasures } from './erasure-decoder.ts';

/**
 * A codeword scores Σ ln(64·P(symbol)). In noise exp(score) has a mean of 1 for each codeword, so the chance that any
 * of the 2⁷² reaches this score is below exp(72·ln 2 − 66), about 10⁻⁷.
 */
const MIN_SCORE_NATS = 66;
/** The expectation rests on a rough measure of the sync tone, and true codewords beat it by up to this. */
const MAX_SURPRISE_NATS = 18;
/** Keeping 22 places on average lets a trial correct five errors among them. */
const MEAN_KEPT = 22;
/** Of a possible 262. Symbols this clear give up their codeword at once, or belong to something that has none. */
const CLEAR_SCORE_NATS = 180;
const CLEAR_TRIALS = 8000;
const TRIALS_BETWEEN_CHECKS = 2048;

function scoreOf(logProbabilities: Float32Array, codeword: Uint8Array): number {
  let score = CODE_LENGTH * Math.log(ALPHABET_SIZE);
  for (let place = 0; place < CODE_LENGTH; place++) score += logProbabilities[place * ALPHABET_SIZE + codeword[place]];
  return score;
}

/** The chance of keeping each place, in 256ths. Its odds grow with the odds that the place is right. */
function keepChances(reliabilities: readonly number[]): Uint8Array {
  const odds = reliabilities.map((p) => (Math.min(p, 0.97) / (1 - Math.min(p, 0.97))) ** 1.3);
  const chancesAt = (scale: number): number[] => odds.map((odd) => (scale * odd) / (1 + scale * odd));
  let scale = 1;
  for (let round = 0; round < 20; round++) scale *= MEAN_KEPT / chancesAt(scale).reduce((sum, p) => sum + p);
  return Uint8Array.from(chancesAt(scale), (p) => Math.min(255, 256 * p));
}

/** Returns the first codeword that scores far too well to be chance, or null. The same input gives the same result. */
export function decodeSoft(
  logProbabilities: Float32Array,
  trials: number,
  shouldStop: () => boolean,
): Uint8Array | null {
  // What the codeword sent can be expected to score. If even that is too little, the trials would be wasted.
  const expectedScore = logProbabilities.reduce((sum, log) => sum + Math.exp(log) * (log + Math.log(ALPHABET_SIZE)), 0);
  if (!(expectedScore >= MIN_SCORE_NATS - MAX_SURPRISE_NATS)) return null;

  const word = Uint8Array.from({ length: CODE_LENGTH }, (_, place) => {
    const row = logProbabilities.subarray(place * ALPHABET_SIZE, (place + 1) * ALPHABET_SIZE);
    return row.indexOf(Math.max(...row));
  });
  const chances = keepChances(
    Array.from(word, (best, place) => Math.exp(logProbabilities[place * ALPHABET_SIZE + best])),
  );

  const random = new Random(1);
  const kept = new Uint8Array(CODE_LENGTH + 1);
  const codeword = new Uint8Array(CODE_LENGTH);
  const lastTrial = expectedScore > CLEAR_SCORE_NATS ? Math.min(trials, CLEAR_TRIALS) : trials;
  for (let trial = 1; trial <= lastTrial; trial++) {
    if (trial % TRIALS_BETWEEN_CHECKS === 0 && shouldStop()) break;
    let count = 0;
    for (let place = 0, bits = 0; place < CODE_LENGTH; place++, bits >>= 8) {
      if ((place & 3) === 0) bits = random.bits();
      kept[count] = place;
      count += ((bits & 255) - chances[place]) >>> 31;
    }
    // An odd check symbol corrects nothing more, and only adds a chance of another error.
    if (count & 1) kept[(random.bits() >>> 1) % count] = kept[--count];
    if (!decodeWithErasures(word, kept, count, codeword)) continue;
    // Every constant word is a codeword, and a carrier spells one.
    if (scoreOf(logProbabilities, codeword) >= MIN_SCORE_NATS && codeword.some((symbol) => symbol !== codeword[0])) {
      return codeword;
    }
  }
  return null;
}
