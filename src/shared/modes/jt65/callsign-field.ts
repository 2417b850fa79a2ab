/** The 28-bit callsign fields of a JT65 payload. */

export const BASE37 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ ';
export const CALLSIGN_LIMIT = 262_177_560;

const SUFFIX_LETTERS = BASE37.slice(10);
/** The alphabet of each of a call's six characters. */
const CALL_ALPHABETS = [
  BASE37,
  BASE37.slice(0, 36),
  BASE37.slice(0, 10),
  SUFFIX_LETTERS,
  SUFFIX_LETTERS,
  SUFFIX_LETTERS,
];

/** Reads text as a number, first character most significant. Every character must be in the alphabet. */
export function fromDigits(text: string, alphabet: string): number {
  return [...text].reduce((value, character) => value * alphabet.length + alphabet.indexOf(character), 0);
}

export function toDigits(value: number, length: number, alphabet: string): string {
  const radix = alphabet.length;
  return Array.from({ length }, (_, i) => alphabet[Math.floor(value / radix ** (length - 1 - i)) % radix]).join('');
}

/** Null if the word is no callsign. Like WSJT-X, it looks at the first six characters only. */
export function packCallsign(word: string): number | null {
  const call = word
    .slice(0, 6)
    .replace(/^3DA0/, '3D0')
    .replace(/^3X(?=[A-Z])/, 'Q');
  const aligned = (/^..\d/.test(call) ? call : ` ${call}`).padEnd(6);
  if (aligned.length > 6) return null;
  let value = 0;
  for (const [position, alphabet] of CALL_ALPHABETS.entries()) {
    const digit = alphabet.indexOf(aligned[position]);
    if (digit < 0) return null;
    value = value * alphabet.length + digit;
  }
  return value;
}

/** Null for a value that no written callsign packs to. */
export function unpackCallsign(value: number): string | null {
  if (value >= CALLSIGN_LIMIT) return null;
  let rest = value;
  let aligned = '';
  for (const alphabet of CALL_ALPHABETS.toReversed()) {
    aligned = alphabet[rest % alphabet.length] + aligned;
    rest = Math.floor(rest / alphabet.length);
  }
  const call = aligned.trim();
  if (call.includes(' ')) return null;
  return call.replace(/^3D0/, '3DA0').replace(/^Q(?=[A-Z])/, '3X');
}
