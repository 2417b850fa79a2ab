/** The 28-bit field that holds a standard call, a hashed call, or a word such as CQ. */
import { ALPHABETS, hashOf, repeated, resolveHash, toNumber, toText } from './fields.ts';

const TOKENS = ['DE', 'QRZ', 'CQ'];
const FIRST = { numberedCq: 3, namedCq: 1003, unassigned: 532_444, hash: 2_063_592, call: 6_257_896 };
const CQ_WORD = repeated(ALPHABETS.word, 4);
const STANDARD_CALL = [ALPHABETS.first, ALPHABETS.second, ALPHABETS.digits, ...repeated(ALPHABETS.word, 3)];
const STANDARD_PATTERN = /^(?!Q)([A-Z]|[A-Z][A-Z0-9]|\d[A-Z])\d[A-Z]{1,3}$/;

export const isStandardCall = (word: string): boolean => STANDARD_PATTERN.test(word);

/** The call inside angle brackets, or null. */
export function bracketed(word: string): string | null {
  return /^<([A-Z0-9/]{3,11})>$/.exec(word)?.[1] ?? null;
}

export function packCall(word: string): number | null {
  const hashed = bracketed(word);
  if (hashed) return FIRST.hash + hashOf(hashed, 22);
  const [, prefix] = STANDARD_PATTERN.exec(word) ?? [];
  return prefix
    ? FIRST.call + Number(toNumber((prefix.length === 1 ? ` ${word}` : word).padEnd(6), STANDARD_CALL))
    : null;
}

export function packAddressee(words: string): number | null {
  if (TOKENS.includes(words)) return TOKENS.indexOf(words);
  if (/^CQ \d{3}$/.test(words)) return FIRST.numberedCq + Number(words.slice(3));
  if (/^CQ [A-Z]{1,4}$/.test(words)) return FIRST.namedCq + Number(toNumber(words.slice(3).padStart(4), CQ_WORD));
  return packCall(words);
}

export function unpackCall(value: number, known: readonly string[]): string | null {
  if (value < FIRST.hash) return null;
  if (value < FIRST.call) return resolveHash(value - FIRST.hash, 22, known);
  const call = toText(BigInt(value - FIRST.call), STANDARD_CALL)?.trim();
  return call && isStandardCall(call) ? call : null;
}

export function unpackAddressee(value: number, known: readonly string[]): string | null {
  if (value < FIRST.numberedCq) return TOKENS[value];
  if (value < FIRST.namedCq) return `CQ ${String(value - FIRST.numberedCq).padStart(3, '0')}`;
  if (value >= FIRST.unassigned) return unpackCall(value, known);
  const word = toText(BigInt(value - FIRST.namedCq), CQ_WORD)!.trimStart();
  return /^[A-Z]+$/.test(word) ? `CQ ${word}` : null;
}
