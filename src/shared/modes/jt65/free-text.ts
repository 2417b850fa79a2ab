/** Thirteen characters of free text in a JT65 payload. */
import { fromDigits, toDigits } from './callsign-field.ts';
import type { Payload } from './payload.ts';

const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ +-./?';
const LENGTH = 13;

export function packFreeText(text: string): Payload {
  const padded = [...text]
    .slice(0, LENGTH)
    .map((character) => (ALPHABET.includes(character) ? character : ' '))
    .join('')
    .padEnd(LENGTH);
  const tail = fromDigits(padded.slice(10), ALPHABET);
  return {
    first: 2 * fromDigits(padded.slice(0, 5), ALPHABET) + ((tail >> 15) & 1),
    second: 2 * fromDigits(padded.slice(5, 10), ALPHABET) + (tail >> 16),
    isFreeText: true,
    third: tail & 0x7fff,
  };
}

/** Null for bits that no text packs to. */
export function unpackFreeText({ first, second, third }: Payload): string | null {
  const groups = [
    [first >> 1, 5],
    [second >> 1, 5],
    [third | ((first & 1) << 15) | ((second & 1) << 16), 3],
  ];
  if (groups.some(([value, length]) => value >= ALPHABET.length ** length)) return null;
  return groups.map(([value, length]) => toDigits(value, length, ALPHABET)).join('');
}
