/** The 15-bit field that holds a locator, a report, an acknowledgement or a type 1 affix. */
import { signedTwoDigits } from '../../base/text.ts';

const NO_WORD = 32_401;
const REPORT_BASE = 32_401;
const ROGER_REPORT_BASE = 32_431;
const FIRST_FIXED_WORD = 32_462;
const FIXED_WORDS = ['RO', 'RRR', '73'];
const LOCATOR_COUNT = 32_400;
const FIRST_AFFIX_ROW = 175;
const LETTER_A = 65;

function packLocator(locator: string): number {
  const x = 10 * (locator.charCodeAt(0) - LETTER_A) + Number(locator[2]);
  const y = 10 * (locator.charCodeAt(1) - LETTER_A) + Number(locator[3]);
  return 180 * (179 - x) + y;
}

function unpackLocator(field: number): string {
  const x = 179 - Math.floor(field / 180);
  const y = field % 180;
  return `${String.fromCharCode(LETTER_A + Math.floor(x / 10), LETTER_A + Math.floor(y / 10))}${x % 10}${y % 10}`;
}

/** Null if the word cannot be a third word. Like WSJT-X, it looks at the first four characters only. */
export function packThirdWord(wholeWord: string): number | null {
  const word = wholeWord.slice(0, 4);
  if (word === '') return NO_WORD;
  if (FIXED_WORDS.includes(word)) return FIRST_FIXED_WORD + FIXED_WORDS.indexOf(word);
  if (/^[A-R]{2}\d\d$/.test(word)) return packLocator(word);
  const report = /^(R?)([+-]?\d\d?)$/.exec(word);
  if (!report) return null;
  const roger = report[1] === 'R';
  const snrDb = Number(report[2]);
  if (snrDb <= -1 && snrDb >= -30) return (roger ? ROGER_REPORT_BASE : REPORT_BASE) - snrDb;
  if (snrDb < -50 || snrDb > 49) return null;
  return packLocator((roger ? 'LA' : 'KA') + String(snrDb + 50).padStart(2, '0'));
}

/** The empty string for no third word; null for an unassigned value. */
export function unpackThirdWord(field: number): string | null {
  if (field < LOCATOR_COUNT) {
    const locator = unpackLocator(field);
    if (!/^[KL]A/.test(locator)) return locator;
    return (locator[0] === 'L' ? 'R' : '') + signedTwoDigits(Number(locator.slice(2)) - 50);
  }
  if (field < NO_WORD) return null;
  if (field === NO_WORD) return '';
  if (field <= ROGER_REPORT_BASE) return signedTwoDigits(REPORT_BASE - field);
  if (field < FIRST_FIXED_WORD) return `R${signedTwoDigits(ROGER_REPORT_BASE - field)}`;
  return FIXED_WORDS[field - FIRST_FIXED_WORD] ?? null;
}

/** Type 1 affixes, numbered from 1, take the places of the locators north of 85°. */
export function packAffixIndex(index: number): number {
  return 180 * Math.floor((index - 1) / 5) + FIRST_AFFIX_ROW + ((index - 1) % 5);
}

export function unpackAffixIndex(field: number): number | null {
  const row = field % 180;
  if (field >= LOCATOR_COUNT || row < FIRST_AFFIX_ROW) return null;
  return 5 * Math.floor(field / 180) + row - FIRST_AFFIX_ROW + 1;
}
