/** What a decoded message says. */
import { isCallsign } from '../amateur/callsign.ts';

/** The rungs of a contact. They are WSJT-X's Tx1 to Tx6, in that order. */
export const STEPS = ['calls', 'report', 'rogerReport', 'roger', 'bye', 'cq'] as const;
export type Step = (typeof STEPS)[number];

export interface Meaning {
  readonly step: Step;
  /** Null where the message does not name that station. */
  readonly from: string | null;
  readonly to: string | null;
  readonly grid: string | null;
  /** "O", a figure such as "-21", or in a contest a locator. */
  readonly report: string | null;
}

function meaningOfWord(word: string, ooo: boolean): Pick<Meaning, 'step' | 'grid' | 'report'> | null {
  const nothing = { grid: null, report: null };
  if (word === 'RO') return { ...nothing, step: 'rogerReport', report: 'O' };
  // RR73 is also a locator, in the Arctic Ocean.
  if (word === 'RRR' || word === 'RR73') return { ...nothing, step: 'roger' };
  if (word === '73') return { ...nothing, step: 'bye' };
  const rogerGrid = /^R\+([A-R]{2}\d\d)$/.exec(word)?.[1];
  if (rogerGrid) return { step: 'rogerReport', grid: rogerGrid, report: rogerGrid };
  const figure = /^(R?)([+-]\d\d)$/.exec(word);
  if (figure) return { ...nothing, step: figure[1] ? 'rogerReport' : 'report', report: figure[2] };
  if (word !== '' && !/^[A-R]{2}\d\d$/.test(word)) return null;
  return { step: ooo ? 'report' : 'calls', grid: word || null, report: ooo ? 'O' : null };
}

/** Null for free text, unless it says 73 and names nobody, and for a sender whose hash is unknown. */
export function parseMessage(message: string, contestExchange = false): Meaning | null {
  const ooo = message.endsWith(' OOO');
  const words = message
    .replace(/ OOO$/, '')
    .replace(/<([A-Z0-9/]+)>/g, '$1')
    .replace(/ R ([A-R]{2}\d\d)$/, ' R+$1')
    .replace(/^CQ (\d{1,3}|[A-Z]{2,4}) (?=\S*\d)/, 'CQ ')
    .split(' ');
  if (['RO', 'RRR', '73'].includes(message)) return { ...meaningOfWord(message, false)!, from: null, to: null };

  const [first, from = '', third = '', ...rest] = words;
  const content = isCallsign(from) && rest.length === 0 ? meaningOfWord(third, ooo) : null;
  if (content && (first === 'CQ' || first === 'QRZ'))
    return { step: 'cq', from, to: null, grid: content.grid, report: null };
  if (content && first === 'DE') return { ...content, from, to: null };
  if (content && (isCallsign(first) || first === '<...>')) {
    const isExchange = contestExchange && content.step === 'calls' && content.grid !== null;
    return { ...content, ...(isExchange && { step: 'report', report: content.grid }), from, to: first };
  }
  const isFarewell = words.includes('73') && !words.some((word) => isCallsign(word) || word === '<...>');
  return isFarewell ? { step: 'bye', from: null, to: null, grid: null, report: null } : null;
}
