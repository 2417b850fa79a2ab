/**
 * Belief propagation on Q65's code. The parities form a chain, so each round sweeps it forward and back, which carries
 * news much further than updating every check at once. A check convolves under XOR, by the Walsh–Hadamard transform.
 */
import { PRODUCT } from '../../jt65/reed-solomon.ts';
import { crcOf, INFO_SYMBOLS, PAYLOAD_SYMBOLS, SOURCES, WEIGHTS } from '../code.ts';

const Q = 64;
const CHECKS = SOURCES.length;
const MAX_ROUNDS = 40;
/** A run gives up once the information symbols have grown no surer for this many rounds. */
const PATIENCE_ROUNDS = 8;
const TINY = 1e-12;
const CHECKS_OF = Array.from({ length: INFO_SYMBOLS }, (_, symbol) =>
  [...SOURCES.keys()].filter((check) => SOURCES[check] === symbol),
);

const rows = (count: number): Float64Array[] => Array.from({ length: count }, () => new Float64Array(Q));
/** What each check tells its information symbol, and the transforms of what reaches it from the chain on either side. */
const [toSymbol, fromLeft, fromRight] = [rows(CHECKS), rows(CHECKS), rows(CHECKS)];
const priors = rows(INFO_SYMBOLS);
const [belief, fromSymbol] = rows(2);

function transform(values: Float64Array): void {
  for (let half = 1; half < Q; half *= 4) {
    for (let start = 0; start < Q; start += 4 * half) {
      for (let i = start; i < start + half; i++) {
        const a = values[i] + values[i + half];
        const b = values[i] - values[i + half];
        const c = values[i + 2 * half] + values[i + 3 * half];
        const d = values[i + 2 * half] - values[i + 3 * half];
        values[i] = a + c;
        values[i + half] = b + d;
        values[i + 2 * half] = a - c;
        values[i + 3 * half] = b - d;
      }
    }
  }
}

function normalise(values: Float64Array): void {
  let sum = 0;
  for (let i = 0; i < Q; i++) sum += values[i];
  for (let i = 0; i < Q; i++) values[i] /= sum;
}

/** Leaves in `belief` what is known of a symbol from everything but one check. */
function gather(symbol: number, exceptCheck: number): void {
  belief.set(priors[symbol]);
  for (const check of CHECKS_OF[symbol]) {
    const message = toSymbol[check];
    if (check !== exceptCheck) for (let i = 0; i < Q; i++) belief[i] *= message[i];
  }
  normalise(belief);
}

/** Updates what a check tells its symbol, and passes the chain's news on across one parity. */
function visit(
  check: number,
  arriving: Float64Array,
  onward: Float64Array | undefined,
  channel: Float64Array,
  parityAt: number,
): void {
  const row = WEIGHTS[check] << 6;
  const [left, right, message] = [fromLeft[check], fromRight[check], toSymbol[check]];
  for (let i = 0; i < Q; i++) fromSymbol[i] = left[i] * right[i];
  transform(fromSymbol);
  for (let i = 0; i < Q; i++) message[i] = Math.max(TINY, fromSymbol[PRODUCT[row | i]]);
  if (!onward) return;
  gather(SOURCES[check], check);
  for (let i = 0; i < Q; i++) fromSymbol[PRODUCT[row | i]] = belief[i];
  transform(fromSymbol);
  for (let i = 0; i < Q; i++) onward[i] = fromSymbol[i] * arriving[i];
  transform(onward);
  for (let i = 0; i < Q; i++) onward[i] = Math.max(TINY, onward[i]) * channel[parityAt + i];
  normalise(onward);
  transform(onward);
}

/** Nearly all messages are of type 1, with no suffix on either call. Leaning that way costs the others little. */
function usualness(symbol: number, value: number): number {
  const hasSuffix = (symbol === 4 && value & 2) || (symbol === 9 && value & 4);
  if (symbol < PAYLOAD_SYMBOLS - 1) return hasSuffix ? 0.15 : 1;
  const type = (value >> 1) & 7;
  return (type === 1 ? 1 : type > 5 ? 0.001 : 0.06) * (value & 1 ? 0.02 : 1);
}

/** Bits of the payload's symbols that are taken as known. */
export interface KnownBits {
  readonly masks: readonly number[];
  readonly values: readonly number[];
}

/**
 * `channel` holds P(symbol) at 64 · place + symbol, none of them zero. Each guess at the 13 payload symbols that passes
 * the CRC is put to `accept`, and the first that it takes is returned.
 */
export function propagate(
  channel: Float64Array,
  known: KnownBits | null,
  accept: (symbols: number[]) => boolean,
): number[] | null {
  for (const [symbol, prior] of priors.entries()) {
    const isAllowed = (value: number): boolean =>
      !known || ((value ^ known.values[symbol]) & known.masks[symbol]) === 0;
    for (let i = 0; i < Q; i++)
      prior[i] = symbol >= PAYLOAD_SYMBOLS ? 1 : isAllowed(i) ? channel[symbol * Q + i] * usualness(symbol, i) : 0;
  }
  const parityAt = (index: number): number => (PAYLOAD_SYMBOLS + index) * Q;
  for (let check = 0; check < CHECKS; check++) {
    toSymbol[check].fill(1);
    // The chain begins and ends at a certain zero, whose transform is all ones.
    fromLeft[check].fill(1);
    if (check === CHECKS - 1) fromRight[check].fill(1);
    else {
      fromRight[check].set(channel.subarray(parityAt(check), parityAt(check + 1)));
      transform(fromRight[check]);
    }
  }

  for (let round = 0, best = 0, bestRound = 0; round < MAX_ROUNDS && round - bestRound < PATIENCE_ROUNDS; round++) {
    for (let k = 0; k < CHECKS; k++) visit(k, fromLeft[k], fromLeft[k + 1], channel, parityAt(k));
    for (let k = CHECKS - 1; k >= 0; k--)
      visit(k, fromRight[k], k > 0 ? fromRight[k - 1] : undefined, channel, parityAt(k - 1));
    let sureness = 0;
    const guess = priors.map((_, symbol) => {
      gather(symbol, -1);
      const most = Math.max(...belief);
      sureness += most;
      return belief.indexOf(most);
    });
    const [symbols, crc] = [guess.slice(0, PAYLOAD_SYMBOLS), crcOf(guess)];
    if (crc.every((value, i) => value === guess[PAYLOAD_SYMBOLS + i]) && accept(symbols)) return symbols;
    if (sureness > best + 0.02) [best, bestRound] = [sureness, round];
  }
  return null;
}
