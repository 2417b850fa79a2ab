/** Structured JT65 messages: a first word, a callsign and an optional third word. */
import { type AffixSide, splitCompound, withListedAffix } from './affix.ts';
import { BASE37, CALLSIGN_LIMIT, fromDigits, packCallsign, toDigits, unpackCallsign } from './callsign-field.ts';
import { packAffixIndex, packThirdWord, unpackAffixIndex, unpackThirdWord } from './grid-field.ts';
import type { Payload } from './payload.ts';

const OPENERS = new Map([
  ['CQ', 262_177_561],
  ['QRZ', 262_177_562],
  ['DE', 267_796_945],
]);
const CQ_NUMBER_BASE = 262_177_563;
const SECOND_CALL_AFFIX_OFFSET = 450;
const AFFIX_LENGTH: Record<AffixSide, number> = { prefix: 4, suffix: 3 };

/** In ascending order; each range ends where the next begins, and the last at plain DE. */
const TYPE_2_RANGES: readonly { opener: string; side: AffixSide; base: number }[] = [
  { opener: 'CQ', side: 'prefix', base: 262_178_563 },
  { opener: 'QRZ', side: 'prefix', base: 264_002_072 },
  { opener: 'DE', side: 'prefix', base: 265_825_581 },
  { opener: 'CQ', side: 'suffix', base: 267_649_090 },
  { opener: 'QRZ', side: 'suffix', base: 267_698_375 },
  { opener: 'DE', side: 'suffix', base: 267_747_660 },
];

/** Null if the text is not structured. It drops what WSJT-X drops, so that both send the same bits. */
export function packStructured(text: string): Payload | null {
  const numbered = /^CQ (\d{3}).?(.*)$/.exec(text);
  const [firstWord, secondWord = '', thirdWord = ''] = (numbered ? `CQ ${numbered[2].trim()}` : text).split(' ');
  const firstCall = splitCompound(firstWord);
  const secondCall = splitCompound(secondWord);
  if (!firstCall || !secondCall || (firstCall.affix && secondCall.affix)) return null;

  const first = numbered
    ? CQ_NUMBER_BASE + Number(numbered[1])
    : (OPENERS.get(firstWord) ?? packCallsign(firstCall.bare));
  const second = packCallsign(secondCall.bare);
  if (first === null || second === null) return null;

  const affix = firstCall.affix ?? secondCall.affix;
  if (affix?.type === 1) {
    if (text.length === 22) return null;
    const index = affix.index + (secondCall.affix ? SECOND_CALL_AFFIX_OFFSET : 0);
    return { first, second, isFreeText: false, third: packAffixIndex(index) };
  }
  const third = packThirdWord(thirdWord);
  if (third === null) return null;
  if (!affix) return { first, second, isFreeText: false, third };

  const range = TYPE_2_RANGES.find(({ opener, side }) => opener === firstWord && side === affix.side);
  if (!range) return null;
  const affixValue = fromDigits(affix.text.padEnd(AFFIX_LENGTH[affix.side]), BASE37);
  return { first: range.base + affixValue, second, isFreeText: false, third };
}

function join(...words: (string | null)[]): string | null {
  return words.includes(null) ? null : words.join(' ').trim();
}

/** Null for bits that no message packs to. */
export function unpackStructured({ first, second, third }: Payload): string | null {
  const call = unpackCallsign(second);
  if (call === null || first === CALLSIGN_LIMIT || first > OPENERS.get('DE')!) return null;

  const opener = [...OPENERS].find(([, value]) => value === first)?.[0];
  const range = opener ? undefined : TYPE_2_RANGES.findLast(({ base }) => base <= first);
  if (range) {
    const affix = toDigits(first - range.base, AFFIX_LENGTH[range.side], BASE37).trimEnd();
    if (!/^[A-Z0-9]+$/.test(affix)) return null;
    return join(
      range.opener,
      range.side === 'prefix' ? `${affix}/${call}` : `${call}/${affix}`,
      unpackThirdWord(third),
    );
  }

  const isCall = first < CALLSIGN_LIMIT;
  const firstWord = isCall
    ? unpackCallsign(first)
    : (opener ?? `CQ ${String(first - CQ_NUMBER_BASE).padStart(3, '0')}`);
  const index = unpackAffixIndex(third);
  if (index === null) return join(firstWord, call, unpackThirdWord(third));
  if (index > SECOND_CALL_AFFIX_OFFSET) return join(firstWord, withListedAffix(call, index - SECOND_CALL_AFFIX_OFFSET));
  if (opener === 'DE') return join(firstWord, call, unpackThirdWord(third));
  return join(firstWord && withListedAffix(firstWord, index), call);
}
