/** Bit fields, alphabets and callsign hashes of the 77-bit payload. */

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const DIGITS = '0123456789';
export const ALPHABETS = {
  digits: DIGITS,
  word: ` ${LETTERS}`,
  second: DIGITS + LETTERS,
  first: ` ${DIGITS}${LETTERS}`,
  call: ` ${DIGITS}${LETTERS}/`,
  text: ` ${DIGITS}${LETTERS}+-./?`,
};

export type Field = readonly [value: number | bigint | boolean, bits: number];

export function joinFields(...fields: Field[]): bigint {
  return fields.reduce((all, [value, bits]) => (all << BigInt(bits)) | BigInt(value), 0n);
}

/** The leading fields of a payload. None may be over 53 bits wide. */
export function splitFields(payload: bigint, ...widths: number[]): number[] {
  let bitsLeft = 77;
  return widths.map((bits) => {
    bitsLeft -= bits;
    return Number(BigInt.asUintN(bits, payload >> BigInt(bitsLeft)));
  });
}

/** One alphabet for each character. A character that is not in it counts as its first. */
export function toNumber(text: string, alphabets: readonly string[]): bigint {
  return alphabets.reduce(
    (all, alphabet, i) => all * BigInt(alphabet.length) + BigInt(Math.max(0, alphabet.indexOf(text[i]))),
    0n,
  );
}

/** Null if the number is too large for that many characters. */
export function toText(value: bigint, alphabets: readonly string[]): string | null {
  let text = '';
  for (const alphabet of alphabets.toReversed()) {
    text = alphabet[Number(value % BigInt(alphabet.length))] + text;
    value /= BigInt(alphabet.length);
  }
  return value === 0n ? text : null;
}

/** The alphabets of `count` characters that all use the same one. */
export const repeated = (alphabet: string, count: number): string[] => new Array<string>(count).fill(alphabet);
export const LONG_CALL = repeated(ALPHABETS.call, 11);

export function hashOf(call: string, bits: number): number {
  return Number(BigInt.asUintN(64, 47_055_833_459n * toNumber(call.padEnd(11), LONG_CALL)) >> BigInt(64 - bits));
}

/** The calls that a hash may stand for, the likeliest first. */
export interface KnownCalls {
  readonly addressees: readonly string[];
  readonly senders: readonly string[];
}

export function resolveHash(hash: number, bits: number, calls: readonly string[]): string {
  return `<${calls.find((call) => hashOf(call, bits) === hash) ?? '...'}>`;
}
