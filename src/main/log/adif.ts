/** Writes contacts as ADIF 3.1.6, in its .adi form. */
import type { Contact } from '../../shared/contract/contact.ts';
import { isCw, isQ65 } from '../../shared/modes.ts';
import { LOCATOR_PATTERN } from '../../shared/qso/locator.ts';
import { bandOf, formatMhz } from '../../shared/station/bands.ts';

type Fields = Record<string, string | number | null>;

const isLocator = (report: string | null): boolean => LOCATOR_PATTERN.test(report ?? '');

function tags(fields: Fields): string {
  return Object.entries(fields)
    .filter(([, value]) => value !== null && value !== '')
    .map(([name, value]) => `<${name}:${String(value).length}>${value} `)
    .join('');
}

function dateAndTime(utcMs: number): string[] {
  return new Date(utcMs).toISOString().slice(0, 19).replace(/[-:]/g, '').split('T');
}

function fieldsOf(contact: Contact): Fields {
  const [[dateOn, timeOn], [dateOff, timeOff]] = [contact.startUtcMs, contact.endUtcMs].map(dateAndTime);
  const isSplit = contact.rxFrequencyHz !== contact.frequencyHz;
  return {
    CALL: contact.call,
    GRIDSQUARE: contact.grid,
    QSO_DATE: dateOn,
    TIME_ON: timeOn,
    QSO_DATE_OFF: dateOff,
    TIME_OFF: timeOff,
    BAND: bandOf(contact.frequencyHz),
    FREQ: formatMhz(contact.frequencyHz),
    BAND_RX: isSplit ? bandOf(contact.rxFrequencyHz) : null,
    FREQ_RX: isSplit ? formatMhz(contact.rxFrequencyHz) : null,
    // ADIF has no field for Q65's period and tone spacing.
    ...(isQ65(contact.mode)
      ? { MODE: 'MFSK', SUBMODE: 'Q65', COMMENT: contact.mode }
      : isCw(contact.mode)
        ? { MODE: 'CW' }
        : { MODE: 'JT65', SUBMODE: contact.mode }),
    PROP_MODE: 'EME',
    [isLocator(contact.reportSent) ? 'STX_STRING' : 'RST_SENT']: contact.reportSent,
    [isLocator(contact.reportReceived) ? 'SRX_STRING' : 'RST_RCVD']: contact.reportReceived,
    STATION_CALLSIGN: contact.myCall,
    MY_GRIDSQUARE: contact.myGrid,
    TX_PWR: contact.powerWatts,
    QSO_COMPLETE: contact.complete ? 'Y' : '?',
  };
}

export function formatAdif(contacts: readonly Contact[], title: string): string {
  const header = `${title}\r\n${tags({ ADIF_VER: '3.1.6', PROGRAMID: 'Libration' })}<EOH>\r\n`;
  return header + contacts.map((contact) => `${tags(fieldsOf(contact))}<EOR>\r\n`).join('');
}
