/** What a decoded message says. */
import { isCallsign, isSameStation } from '../amateur/callsign.ts';

/** The steps of a contact. They are WSJT-X's Tx1 to Tx6, in that order. */
export const STEPS = ['calls', 'report', 'rogerReport', 'roger', 'bye', 'cq'] as const;
export type Step = (typeof STEPS)[number];

export interface Meaning {
  readonly step: Step;
  /** Null where the message does not name that station. */
  readonly from: string | null;
  readonly to: string | null;
  readonly grid: string | null;
  /** "O", a figure such as "-21", or a contest's exchange, such as a locator. */
  readonly report: string | null;
}

/** What follows the calls. */
type Content = Pick<Meaning, 'step' | 'grid' | 'report'>;

const UNKNOWN_HASH = '<...>';
const LOCATOR = /^[A-R]{2}\d\d$/;
const SIGNAL_REPORT = /^(R?)([+-]\d\d)$/;
/** Each has the roger, the exchange and perhaps a locator as its groups. */
const CONTEST_EXCHANGES = [
  // North American VHF contests. Without the R, a locator is also an ordinary call.
  /^(R )(([A-R]{2}\d\d))$/,
  // European VHF contests: RS and a serial number, then a locator.
  /^(R )?(5[2-9]\d{4}) ([A-R]{2}\d\d[A-X]{2})$/,
  // Field Day: class and section.
  /^(R )?(\d\d?[A-H] [A-Z]{2,3})$/,
  // RTTY Roundup: RST, then a state or a serial number.
  /^(R )?(5[2-9]9 [A-Z0-9]{2,4})$/,
];
/** A DXpedition ends one contact and gives a report to the next station: K1ABC RR73; W9XYZ <W6XYZ> -18. */
const DXPEDITION = /^(\S+) RR73; (\S+) (\S+) ([+-]\d\d)$/;

export function exchangeKindOf(report: string): 'report' | 'locator' | 'contest' {
  if (LOCATOR.test(report)) return 'locator';
  return /^(O|M|[+-]\d\d|\d{3})$/.test(report) ? 'report' : 'contest';
}

function contentOf(text: string, hasOoo: boolean): Content | null {
  if (text === 'RO') return { step: 'rogerReport', grid: null, report: 'O' };
  // RR73 is also a locator, in the Arctic Ocean.
  if (text === 'RRR' || text === 'RR73') return { step: 'roger', grid: null, report: null };
  if (text === '73') return { step: 'bye', grid: null, report: null };
  if (text === '' || LOCATOR.test(text)) {
    return { step: hasOoo ? 'report' : 'calls', grid: text || null, report: hasOoo ? 'O' : null };
  }
  for (const pattern of [SIGNAL_REPORT, ...CONTEST_EXCHANGES]) {
    const [, roger, report, grid = null] = pattern.exec(text) ?? [];
    if (report) return { step: roger ? 'rogerReport' : 'report', grid, report };
  }
  return null;
}

/** Rewrites a message as "addressee sender content". Of a DXpedition's two messages, it keeps the one to `myCall`. */
function plainFormOf(message: string, myCall: string): string {
  const text = message
    .replace(/ OOO$/, '')
    .replace(/<([A-Z0-9/]+)>/g, '$1')
    .replace(/^TU; /, '')
    .replace(/^CQ (\d{1,3}|[A-Z]{1,4}) (?=\S*\d)/, 'CQ ');
  const [, finished, next, sender, report] = DXPEDITION.exec(text) ?? [];
  if (!sender) return text;
  return isSameStation(finished, myCall) ? `${finished} ${sender} RR73` : `${next} ${sender} ${report}`;
}

/**
 * Null for free text, unless it says 73 and names nobody, and for a sender whose hash is unknown. With `contestExchange`, a
 * locator after both calls counts as a report.
 */
export function parseMessage(message: string, contestExchange = false, myCall = ''): Meaning | null {
  if (['RO', 'RRR', '73'].includes(message)) return { ...contentOf(message, false)!, from: null, to: null };

  const words = plainFormOf(message, myCall).split(' ');
  const [first, from = '', ...rest] = words;
  const content = isCallsign(from) ? contentOf(rest.join(' '), message.endsWith(' OOO')) : null;
  if (content && (first === 'CQ' || first === 'QRZ')) {
    return { step: 'cq', from, to: null, grid: content.grid, report: null };
  }
  if (content && first === 'DE') return { ...content, from, to: null };
  if (content && (isCallsign(first) || first === UNKNOWN_HASH)) {
    const isExchange = contestExchange && content.step === 'calls' && content.grid !== null;
    if (isExchange) return { step: 'report', grid: content.grid, report: content.grid, from, to: first };
    return { ...content, from, to: first };
  }
  const isFarewell = words.includes('73') && !words.some((word) => isCallsign(word) || word === UNKNOWN_HASH);
  return isFarewell ? { step: 'bye', from: null, to: null, grid: null, report: null } : null;
}

export function isAddressedTo(meaning: Meaning, call: string): boolean {
  return meaning.to !== null && isSameStation(meaning.to, call);
}

/** The steps with which a station may begin a contact with us. The later ones all acknowledge something. */
export function isOpening(step: Step): boolean {
  return step === 'calls' || step === 'report';
}
