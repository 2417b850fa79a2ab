/** Writes skeds as iCalendar (RFC 5545). */
import ical from 'ical-generator';
import { formatMhz } from '../../shared/amateur/bands.ts';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import type { Sked } from '../../shared/plan/sked.ts';

export function formatCalendar(skeds: readonly Sked[]): string {
  const events = skeds.map(({ id, call, grid, startUtcMs, minutes, frequencyHz, mode, txFirst }) => ({
    id: `${id}@libration`,
    start: new Date(startUtcMs),
    end: new Date(startUtcMs + 60_000 * minutes),
    summary: `EME sked with ${call}`,
    description: [
      `${call} ${grid}`.trim(),
      `${formatMhz(frequencyHz)} MHz, ${mode}`,
      `${PROTOCOLS[mode].periodMs / 1000} s periods, ${txFirst ? 'you send' : `${call} sends`} first`,
    ].join('\n'),
  }));
  return `${ical({ prodId: { company: 'Libration', product: 'Skeds' }, events }).toString()}\r\n`;
}
