/** Small conversions to and from text: letter case, numbers, and UTC times. */

const ISO_8601 = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?(Z|[+-]\d\d:?\d\d)?$/i;

/** Puts a to z in upper case and reduces white space to single spaces. Every other character is left as it is. */
export function tidyText(text: string): string {
  return text
    .replace(/[a-z]/g, (letter) => letter.toUpperCase())
    .replace(/\s+/g, ' ')
    .trim();
}

/** Trimmed and in upper case, for comparing fields read from files. A missing field gives an empty string. */
export const upper = (text: string | null | undefined): string => text?.trim().toUpperCase() ?? '';

/** "-05", as signal reports are written. */
export function signedTwoDigits(db: number): string {
  return (db < 0 ? '-' : '+') + String(Math.abs(db)).padStart(2, '0');
}

/** "1 contact", "1,200 contacts". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** Parses an ISO 8601 date or time, or gives null. A time with no zone is UTC, never local. */
export function parseUtcMs(text: string): number | null {
  const [, date, time = '00:00', zone = 'Z'] = ISO_8601.exec(text.trim()) ?? [];
  const utcMs = Date.parse(`${date}T${time}${zone.toUpperCase()}`);
  if (Number.isNaN(utcMs)) return null;
  // Date.parse accepts 30 February as a day in March.
  const isRealDay = new Date(date).toISOString().startsWith(date);
  return isRealDay ? utcMs : null;
}

/** "01:30", or with a length of 8, "01:30:15". */
export function utcTimeOfDay(utcMs: number, length: 5 | 8 = 5): string {
  return new Date(utcMs).toISOString().slice(11, 11 + length);
}

/** "2026-10-31". */
export function utcDate(utcMs: number): string {
  return new Date(utcMs).toISOString().slice(0, 10);
}

/** Adds a full stop, unless the text already ends as a sentence does. */
export function asSentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}
