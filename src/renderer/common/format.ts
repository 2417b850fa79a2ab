import { formatMhz } from '../../shared/station/bands.ts';

/** "144.120 000", as on a radio's dial. */
export function groupedMhz(frequencyHz: number): string {
  return formatMhz(frequencyHz).replace(/\d{3}$/, '\u202f$&');
}
