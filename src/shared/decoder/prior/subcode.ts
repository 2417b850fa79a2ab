/**
 * The codewords whose payloads have some known bits. The code is linear over GF(2), so they form a coset of a subcode.
 */
import { type Code, type KnownBits, POSITIONS, SYMBOLS } from '../../modes/format.ts';

/** Every codeword in it is `offset` plus a sum of `rows`. */
export interface Subcode {
  /** The number of unknown bits. */
  readonly dimension: number;
  /** The generator matrix: a codeword for each unknown bit, 64 bytes apart. */
  readonly rows: Uint8Array;
  readonly offset: Uint8Array;
}

/** The mask that selects a whole payload. */
export const ALL_BITS = -1n;
const BITS_PER_SYMBOL = 6;
const generatorRowsByCode = new WeakMap<Code, number[][]>();

/** The codeword of each payload bit on its own. */
function generatorRowsOf(code: Code): number[][] {
  let rows = generatorRowsByCode.get(code);
  if (!rows) {
    rows = Array.from({ length: code.bits }, (_, bit) => code.encode(1n << BigInt(bit)));
    generatorRowsByCode.set(code, rows);
  }
  return rows;
}

/** Lays codewords out 64 bytes apart, as the kernels take them. */
export function packCodewords(codewords: readonly (readonly number[])[]): Uint8Array {
  const packed = new Uint8Array(codewords.length * SYMBOLS);
  for (const [i, codeword] of codewords.entries()) packed.set(codeword, i * SYMBOLS);
  return packed;
}

const isSet = (mask: bigint, bit: number): boolean => ((mask >> BigInt(bit)) & 1n) === 1n;

export function subcodeOf(code: Code, { mask, value }: KnownBits): Subcode {
  const rows = generatorRowsOf(code).filter((_, bit) => !isSet(mask, bit));
  return { dimension: rows.length, rows: packCodewords(rows), offset: packCodewords([code.encode(value & mask)]) };
}

/**
 * The positions that depend on at most one symbol's worth of payload bits, most of which are in `mask`. A message that
 * is similar to the one assumed has the same symbols there, so those positions cannot tell the two apart.
 */
export function positionsFixedBy(code: Code, mask: bigint): number[] {
  const rows = generatorRowsOf(code);
  return Array.from({ length: POSITIONS }, (_, position) => position).filter((position) => {
    const bits = [...rows.keys()].filter((bit) => rows[bit][position] !== 0);
    return bits.length <= BITS_PER_SYMBOL && 2 * bits.filter((bit) => isSet(mask, bit)).length > bits.length;
  });
}
