/** From text to what a JT65 transmission carries, and back. */
import { tidyText } from '../../base/text.ts';
import { packFreeText, unpackFreeText } from './free-text.ts';
import { payloadToSymbols, symbolsToPayload } from './payload.ts';
import { packStructured, unpackStructured } from './structured.ts';

export const SHORTHANDS = ['RO', 'RRR', '73'] as const;
export type Shorthand = (typeof SHORTHANDS)[number];

export type PackedMessage =
  | { readonly kind: 'shorthand'; readonly shorthand: Shorthand }
  | { readonly kind: 'coded'; readonly symbols: readonly number[]; readonly ooo: boolean };

const MAX_TEXT_LENGTH = 22;

export function isShorthand(text: string): text is Shorthand {
  return (SHORTHANDS as readonly string[]).includes(text);
}

/** A directed CQ is sent as a made-up call, such as E9EU for CQ EU, and CQ with one figure as CQ with three. */
function withStandIns(text: string): string {
  return text
    .replace(/^CQ DX(?= |$)/, 'CQ9DX')
    .replace(/^CQ ([A-Z]{2})(?= |$)/, 'E9$1')
    .replace(/^CQ (\d)(?= |$)/, 'CQ 00$1');
}

function withoutStandIns(text: string): string {
  return text
    .replace(/^CQ9DX(?= |$)/, 'CQ DX')
    .replace(/^E9([A-Z]{2})(?= |$)/, 'CQ $1')
    .replace(/^CQ 00(\d)(?= |$)/, 'CQ $1');
}

/** Any text packs. What does not fit is lost, as in WSJT-X: show `textAsSent` before transmitting. */
export function packMessage(text: string): PackedMessage {
  const tidy = tidyText(text).slice(0, MAX_TEXT_LENGTH).trim();
  if (isShorthand(tidy)) return { kind: 'shorthand', shorthand: tidy };
  const flagged = /^(.{7,}) OOO$/.exec(tidy) ?? /^(.{19}) OO$/.exec(tidy);
  const body = withStandIns(flagged ? flagged[1] : tidy).slice(0, MAX_TEXT_LENGTH);
  return { kind: 'coded', symbols: payloadToSymbols(packStructured(body) ?? packFreeText(body)), ooo: !!flagged };
}

/** Null for symbols that no message packs to. */
export function unpackMessage(symbols: Iterable<number>, ooo: boolean): string | null {
  const payload = symbolsToPayload(symbols);
  const text = payload.isFreeText ? unpackFreeText(payload) : unpackStructured(payload);
  return text === null ? null : tidyText(withoutStandIns(text) + (ooo ? ' OOO' : ''));
}

/** The text that the other station will read. Empty if it would read nothing. */
export function textAsSent(text: string): string {
  const packed = packMessage(text);
  if (packed.kind === 'shorthand') return packed.shorthand;
  // Receivers discard free text under inverted sync.
  if (packed.ooo && symbolsToPayload(packed.symbols).isFreeText) return '';
  return unpackMessage(packed.symbols, packed.ooo) ?? '';
}
