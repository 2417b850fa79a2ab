/** Upper case with single spaces: the changes that lose nothing. */
export function tidyText(text: string): string {
  return text
    .replace(/[a-z]/g, (letter) => letter.toUpperCase())
    .replace(/\s+/g, ' ')
    .trim();
}

/** "-05", as reports are written. */
export function signedTwoDigits(db: number): string {
  return (db < 0 ? '-' : '+') + String(Math.abs(db)).padStart(2, '0');
}

/** ISO 8601. A time with no zone is UTC, never local. Null if it is no such time. */
export function parseUtcMs(text: string): number | null {
  const [, date, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?(Z|[+-]\d\d:?\d\d)?$/i.exec(text.trim()) ?? [];
  const utcMs = Date.parse(`${date}T${time}${zone.toUpperCase()}`);
  // Date.parse takes 30 February for a day in March.
  return Number.isNaN(utcMs) || !new Date(date).toISOString().startsWith(date) ? null : utcMs;
}

/** A field from a file, made fit to compare. */
export const upper = (text: string | null | undefined): string => text?.trim().toUpperCase() ?? '';

/** "1 contact", "1,200 contacts". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** "01:30", or with a length of 8, "01:30:15". */
export function utcTimeOfDay(utcMs: number, length: 5 | 8 = 5): string {
  return new Date(utcMs).toISOString().slice(11, 11 + length);
}

/** "2026-10-31". */
export function utcDate(utcMs: number): string {
  return new Date(utcMs).toISOString().slice(0, 10);
}
