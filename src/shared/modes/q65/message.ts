/** From text to the 77 bits that Q65 carries, and back. */
import { tidyText } from '../../base/text.ts';
import { bracketed } from './call-field.ts';
import {
  packDxpedition,
  packEuVhf,
  packFieldDay,
  packRoundup,
  unpackDxpedition,
  unpackEuVhf,
  unpackFieldDay,
  unpackRoundup,
} from './contest.ts';
import { ALPHABETS, joinFields, type KnownCalls, repeated, toNumber, toText } from './fields.ts';
import { packNonstandard, packStandard, unpackNonstandard, unpackStandard } from './standard.ts';

/** One steady tone in position of a message. The name gives its audio frequency. */
export const SINGLE_TONES = { '@1000': 'Tune', '@1250': 'Send', '@1500': 'RRR', '@1750': '73' } as const;
export type SingleTone = keyof typeof SINGLE_TONES;

const MAX_TEXT_LENGTH = 37;
const FREE_TEXT = repeated(ALPHABETS.text, 13);
const TELEMETRY = 5;

export const isSingleTone = (text: string): text is SingleTone => Object.hasOwn(SINGLE_TONES, text);

function packTelemetry(text: string): bigint | null {
  const value = /^[0-9A-F]{1,18}$/.test(text) && text !== 'DE' ? BigInt(`0x${text}`) : null;
  return value !== null && value < 1n << 71n ? joinFields([value, 71], [TELEMETRY, 3], [0, 3]) : null;
}

const PACKERS = [packDxpedition, packFieldDay, packRoundup, packTelemetry, packStandard, packNonstandard, packEuVhf];

/** Any text packs. What does not fit is lost: show `textAsSent` before transmitting. */
export function packMessage(text: string): bigint {
  const tidy = tidyText(text).slice(0, MAX_TEXT_LENGTH).trim();
  const structured = PACKERS.reduce<bigint | null>((found, pack) => found ?? pack(tidy), null);
  return structured ?? toNumber(tidy.slice(0, FREE_TEXT.length).trimEnd().padStart(FREE_TEXT.length), FREE_TEXT) << 6n;
}

/** Null for bits that are no message. */
export function unpackMessage(payload: bigint, known: KnownCalls): string | null {
  const type = Number(payload & 7n);
  const subtype = Number((payload >> 3n) & 7n);
  if (type === 1 || type === 2) return unpackStandard(payload, known);
  if (type === 3) return unpackRoundup(payload, known);
  if (type === 4) return unpackNonstandard(payload, known);
  if (type === 5) return unpackEuVhf(payload, known);
  if (type !== 0) return null;
  if (subtype === 1) return unpackDxpedition(payload, known);
  if (subtype === 3 || subtype === 4) return unpackFieldDay(payload, known);
  if (subtype === TELEMETRY) return (payload >> 6n).toString(16).toUpperCase();
  return (subtype === 0 && toText(payload >> 6n, FREE_TEXT)?.trim()) || null;
}

/** The text that a station which knows the calls in it will read. Empty if it would read nothing. */
export function textAsSent(text: string): string {
  const tidy = tidyText(text);
  if (isSingleTone(tidy)) return tidy;
  const calls = tidy.split(' ').flatMap((word) => bracketed(word) ?? []);
  return unpackMessage(packMessage(tidy), { addressees: calls, senders: calls.toReversed() }) ?? '';
}
