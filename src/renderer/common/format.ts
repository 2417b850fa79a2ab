import { formatMhz } from '../../shared/amateur/bands.ts';
import { utcTimeOfDay } from '../../shared/base/text.ts';

/** "144.120 000", as on a radio's dial. */
export function groupedMhz(frequencyHz: number): string {
  return formatMhz(frequencyHz).replace(/\d{3}$/, '\u202f$&');
}

/** The time at which a period starts. Seconds are shown only if periods are shorter than a minute. */
export function periodLabel(periodUtcMs: number, periodMs: number): string {
  return utcTimeOfDay(periodUtcMs, periodMs < 60_000 ? 8 : 5);
}
