/** The CRC and the (65, 15) repeat-accumulate code over GF(64). */
import { EXP, PRODUCT } from '../jt65/reed-solomon.ts';

export const PAYLOAD_SYMBOLS = 13;
export const INFO_SYMBOLS = 15;
export const SENT_SYMBOLS = 63;

/**
 * Check k says that parity k is parity k − 1 plus WEIGHTS[k] times information symbol SOURCES[k]. Check 50 has no
 * parity.
 */
export const SOURCES =
  '13 1 3 4 8 12 9 14 10 5 0 7 1 11 8 9 12 6 3 10 7 5 2 13 12 4 8 0 1 11 2 9 14 5 6 13 7 12 11 2 9 0 10 4 7 14 8 11 3 6 10'
    .split(' ')
    .map(Number);
export const WEIGHTS =
  '0 14 0 0 13 37 0 27 56 62 29 0 52 34 62 4 3 22 25 0 22 0 20 10 0 43 53 60 0 0 0 62 0 5 0 61 36 31 61 59 10 0 29 39 25 18 0 14 11 50 17'
    .split(' ')
    .map((power) => EXP[Number(power)]);

/** z¹² + z¹¹ + z³ + z² + z + 1, reflected, since symbols go in with their lowest bit first. */
const CRC_POLYNOMIAL = 0xf01;

export function crcOf(symbols: ArrayLike<number>): [number, number] {
  let remainder = 0;
  for (let i = 0; i < PAYLOAD_SYMBOLS; i++) {
    remainder ^= symbols[i];
    for (let bit = 0; bit < 6; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? CRC_POLYNOMIAL : 0);
  }
  return [remainder & 63, remainder >> 6];
}

/** A 78th bit, zero, fills the last symbol. */
export function toSymbols(payload: bigint): number[] {
  return Array.from({ length: PAYLOAD_SYMBOLS }, (_, i) =>
    Number(((payload << 1n) >> BigInt(6 * (PAYLOAD_SYMBOLS - 1 - i))) & 63n),
  );
}

export function toPayload(symbols: readonly number[]): bigint {
  return symbols.slice(0, PAYLOAD_SYMBOLS).reduce((all, symbol) => (all << 6n) | BigInt(symbol), 0n) >> 1n;
}

/** The 63 symbols that are sent. The CRC shapes the parity, but is itself left out. */
export function encode(symbols: readonly number[]): number[] {
  const info = [...symbols, ...crcOf(symbols)];
  let parity = 0;
  return [
    ...symbols,
    ...SOURCES.slice(0, -1).map((source, k) => (parity ^= PRODUCT[(WEIGHTS[k] << 6) | info[source]])),
  ];
}
