/**
 * Belief propagation on Q65's code. The parities form a chain, so each round sweeps it forward and back, which carries
 * information much further than updating every check at once. A check convolves under XOR, by the Walsh–Hadamard
 * transform.
 */
import { add, all, at, byteAt, floatAt, log, mul, put, putFloat, sub, total } from './simd';

const Q = 64;
const ROW = 4 * Q;
const CHECKS = 51;
const INFO_SYMBOLS = 15;
const PAYLOAD_SYMBOLS = 13;
/** The least probability in a message. */
const MIN_PROBABILITY: f32 = 1e-6;

/**
 * What each check tells its information symbol, and the transforms of what reaches it from the chain on either side.
 */
const TO_SYMBOL = memory.data(CHECKS * ROW, 16);
const FROM_LEFT = memory.data(CHECKS * ROW, 16);
const FROM_RIGHT = memory.data(CHECKS * ROW, 16);
const BELIEF = memory.data(ROW, 16);
const MESSAGE = memory.data(ROW, 16);

/** The Walsh–Hadamard transform of 64 values, in place. */
function transform(values: usize): void {
  for (let i = 0; i < Q; i += 4) {
    const x = at(values, i);
    const y = add(mul(x, f32x4(1, -1, 1, -1)), v128.shuffle<f32>(x, x, 1, 0, 3, 2));
    put(values, i, add(mul(y, f32x4(1, 1, -1, -1)), v128.shuffle<f32>(y, y, 2, 3, 0, 1)));
  }
  for (let gap = 4; gap < Q; gap *= 4) {
    for (let start = 0; start < Q; start += 4 * gap) {
      for (let i = start; i < start + gap; i += 4) {
        const a = add(at(values, i), at(values, i + gap));
        const b = sub(at(values, i), at(values, i + gap));
        const c = add(at(values, i + 2 * gap), at(values, i + 3 * gap));
        const d = sub(at(values, i + 2 * gap), at(values, i + 3 * gap));
        put(values, i, add(a, c));
        put(values, i + gap, add(b, d));
        put(values, i + 2 * gap, sub(a, c));
        put(values, i + 3 * gap, sub(b, d));
      }
    }
  }
}

function multiply(product: usize, a: usize, b: usize): void {
  for (let i = 0; i < Q; i += 4) put(product, i, mul(at(a, i), at(b, i)));
}

function scaleToOne(values: usize): void {
  let sum = all(0);
  for (let i = 0; i < Q; i += 4) sum = add(sum, at(values, i));
  const scale = all(1 / total(sum));
  for (let i = 0; i < Q; i += 4) put(values, i, mul(at(values, i), scale));
}

/** Rounding in a transform can leave a probability at zero or below. */
function transformBack(values: usize): void {
  transform(values);
  for (let i = 0; i < Q; i += 4) put(values, i, f32x4.pmax(at(values, i), all(<f32>Q * MIN_PROBABILITY)));
}

/** The belief in a symbol from its prior and every check but one. With −1, no check is left out. */
function combineMessages(belief: usize, priors: usize, sources: usize, symbol: i32, exceptCheck: i32): void {
  memory.copy(belief, priors + symbol * ROW, ROW);
  for (let check = 0; check < CHECKS; check++)
    if (byteAt(sources, check) == symbol && check != exceptCheck) multiply(belief, belief, TO_SYMBOL + check * ROW);
  scaleToOne(belief);
}

/** Updates what a check tells its symbol, and passes the chain's message on across one parity. */
function updateCheck(
  priors: usize,
  parities: usize,
  sources: usize,
  products: usize,
  check: i32,
  direction: i32,
): void {
  const product = products + check * Q;
  multiply(MESSAGE, FROM_LEFT + check * ROW, FROM_RIGHT + check * ROW);
  transformBack(MESSAGE);
  for (let i = 0; i < Q; i++) putFloat(TO_SYMBOL + check * ROW, i, floatAt(MESSAGE, byteAt(product, i)));
  const next = check + direction;
  if (next < 0 || next == CHECKS) return;
  combineMessages(BELIEF, priors, sources, byteAt(sources, check), check);
  for (let i = 0; i < Q; i++) putFloat(MESSAGE, byteAt(product, i), floatAt(BELIEF, i));
  transform(MESSAGE);
  const chain = direction > 0 ? FROM_LEFT : FROM_RIGHT;
  const onward = chain + next * ROW;
  multiply(onward, MESSAGE, chain + check * ROW);
  transformBack(onward);
  multiply(onward, onward, parities + min(check, next) * ROW);
  scaleToOne(onward);
  transform(onward);
}

/** `parities` has a row of probabilities for each parity symbol. */
export function beginPropagation(parities: usize): void {
  // The chain begins and ends at a certain zero, whose transform is all ones.
  for (let i = 0; i < CHECKS * Q; i += 4) {
    put(TO_SYMBOL, i, all(1));
    put(FROM_LEFT, i, all(1));
    put(FROM_RIGHT, i, i < (CHECKS - 1) * Q ? at(parities, i) : all(1));
  }
  for (let check = 0; check < CHECKS - 1; check++) transform(FROM_RIGHT + check * ROW);
}

/**
 * For each check, `sources` names its information symbol and `products` lists that symbol's values times its weight.
 */
export function propagateOnce(priors: usize, parities: usize, sources: usize, products: usize, beliefs: usize): void {
  for (let check = 0; check < CHECKS; check++) updateCheck(priors, parities, sources, products, check, 1);
  for (let check = CHECKS - 1; check >= 0; check--) updateCheck(priors, parities, sources, products, check, -1);
  for (let symbol = 0; symbol < INFO_SYMBOLS; symbol++)
    combineMessages(beliefs + symbol * ROW, priors, sources, symbol, -1);
}

/** Adds the logarithm of what is now believed of each sent symbol to `sums`, at 64 · symbol + position. */
export function addBeliefs(parities: usize, beliefs: usize, floor: f32, sums: usize): void {
  for (let position = 0; position < PAYLOAD_SYMBOLS + CHECKS - 1; position++) {
    const parity = position - PAYLOAD_SYMBOLS;
    memory.copy(BELIEF, parity < 0 ? beliefs + position * ROW : FROM_RIGHT + parity * ROW, ROW);
    if (parity >= 0) {
      // The message from each side already includes the channel's likelihood, which must count only once.
      memory.copy(MESSAGE, FROM_LEFT + (parity + 1) * ROW, ROW);
      transformBack(MESSAGE);
      transformBack(BELIEF);
      for (let i = 0; i < Q; i += 4)
        put(BELIEF, i, f32x4.div(mul(at(BELIEF, i), at(MESSAGE, i)), at(parities, parity * Q + i)));
      scaleToOne(BELIEF);
    }
    for (let i = 0; i < Q; i += 4) put(BELIEF, i, log(add(at(BELIEF, i), all(floor))));
    for (let i = 0; i < Q; i++) putFloat(sums, Q * i + position, floatAt(sums, Q * i + position) + floatAt(BELIEF, i));
  }
}
