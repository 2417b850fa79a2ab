/** The RS(63,12) code of JT65 over GF(64), and the order in which its symbols go on the air. */

export const CODE_LENGTH = 63;
export const DATA_LENGTH = 12;
export const PARITY_LENGTH = CODE_LENGTH - DATA_LENGTH;
export const FIRST_ROOT = 3;
export const ALPHABET_SIZE = 64;

/** EXP[i] is α to the power i, with α⁶ = α + 1. */
export const EXP = new Uint8Array(CODE_LENGTH);
export const LOG = new Uint8Array(ALPHABET_SIZE);
for (let power = 0, value = 1; power < CODE_LENGTH; power++) {
  EXP[power] = value;
  LOG[value] = power;
  value = value & 32 ? ((value << 1) ^ 3) & 63 : value << 1;
}

/** PRODUCT[64·a + b] is a·b. */
export const PRODUCT = Uint8Array.from({ length: ALPHABET_SIZE ** 2 }, (_, i) =>
  i >> 6 && i & 63 ? EXP[(LOG[i >> 6] + LOG[i & 63]) % CODE_LENGTH] : 0,
);

/** Coefficients from the lowest order up. */
const GENERATOR = Array.from({ length: PARITY_LENGTH }, (_, i) => EXP[FIRST_ROOT + i]).reduce(
  (polynomial, root) => [...polynomial, 0].map((c, i) => PRODUCT[(root << 6) | c] ^ (polynomial[i - 1] ?? 0)),
  [1],
);

/** Parity in positions 0 to 50, then the data. */
export function encodeReedSolomon(data: readonly number[]): Uint8Array {
  if (data.length !== DATA_LENGTH) throw new RangeError(`Expected ${DATA_LENGTH} data symbols, got ${data.length}`);
  const codeword = new Uint8Array(CODE_LENGTH);
  for (const symbol of data.toReversed()) {
    const feedback = symbol ^ codeword[PARITY_LENGTH - 1];
    for (let i = PARITY_LENGTH - 1; i >= 0; i--) {
      codeword[i] = (i > 0 ? codeword[i - 1] : 0) ^ PRODUCT[(feedback << 6) | GENERATOR[i]];
    }
  }
  codeword.set(data, PARITY_LENGTH);
  return codeword;
}

/** The position in the codeword of the nth symbol sent. */
export function interleavedPosition(n: number): number {
  return Math.floor(n / 9) + 7 * (n % 9);
}

export function grayCode(symbol: number): number {
  return symbol ^ (symbol >> 1);
}

export function toChannelSymbols(codeword: Uint8Array): number[] {
  return Array.from(codeword, (_, n) => grayCode(codeword[interleavedPosition(n)]));
}

export function fromChannelSymbols(symbols: readonly number[]): Uint8Array {
  const codeword = new Uint8Array(CODE_LENGTH);
  for (const [n, gray] of symbols.entries())
    for (let rest = gray; rest > 0; rest >>= 1) codeword[interleavedPosition(n)] ^= rest;
  return codeword;
}
