/** What we tell the programs that listen for WSJT-X, field by field. */
import type { Contact } from '../../contact/record.ts';
import type { Line, StationState } from '../../contract/events.ts';
import { profileOf, protocolOf, type Settings } from '../../contract/settings.ts';
import { isQ65 } from '../../modes/modes.ts';
import type { Request, Writer } from './datagram.ts';
import { flagsOf } from './files.ts';

export type Heard = Extract<Line, { kind: 'heard' }>;

const NA_VHF_CONTEST = 1;
const DAY_MS = 86_400_000;

export function writeStatus(out: Writer, settings: Settings, { qso, tx, rx }: StationState): Writer {
  const [{ frequencyHz, mode, rxAudioHz, txAudioHz, toleranceHz }, { family, periodMs }] = [
    profileOf(settings),
    protocolOf(settings),
  ];
  return out
    .u64(frequencyHz)
    .text(family, qso.dxCall, family === 'CW' ? qso.cwReport : String(qso.reportDb), family)
    .byte(tx.enabled, tx.phase === 'transmitting', rx.decoding)
    .u32(rxAudioHz, txAudioHz)
    .text(settings.myCall, settings.myGrid, qso.dxGrid)
    .byte(false)
    .text(family === 'CW' ? '' : mode.slice(-1))
    .byte(false, settings.contestExchange && family === 'Q65' ? NA_VHF_CONTEST : 0)
    .u32(toleranceHz, periodMs / 1000)
    .text('Libration', tx.message ?? qso.nextMessage ?? '');
}

/** The flags follow the message, in the column where WSJT-X has them. */
function textOf(line: Heard, mode: string): string {
  const flags = line.assist ? flagsOf(line, mode) : line.doubtful ? '?' : '';
  return `${line.message.padEnd(isQ65(mode) ? 35 : 20)} ${flags}`.trim();
}

export function writeDecode(out: Writer, line: Heard, mode: string, isNew: boolean): Writer {
  return out
    .byte(isNew)
    .time(line.periodUtcMs)
    .u32(line.snrDb)
    .f64(Math.round(10 * line.dtSeconds) / 10)
    .u32(line.frequencyHz)
    .text(isQ65(mode) ? ':' : '#', textOf(line, mode))
    .byte(line.doubtful, false);
}

/** A Reply must repeat a decode. Some programs drop its flags. */
export function isReplyTo(reply: Extract<Request, { type: 'reply' }>, line: Heard, mode: string): boolean {
  return (
    reply.msOfDay === line.periodUtcMs % DAY_MS &&
    reply.snrDb === Math.round(line.snrDb) &&
    reply.frequencyHz === Math.round(line.frequencyHz) &&
    [line.message, textOf(line, mode)].includes(reply.message.trim())
  );
}

export function writeLogged(out: Writer, contact: Contact, fields: Partial<Record<string, string>>): Writer {
  const {
    RST_SENT = '',
    RST_RCVD = '',
    TX_PWR = '',
    COMMENT = '',
    STX_STRING = '',
    SRX_STRING = '',
    FREQ_RX = '',
  } = fields;
  return out
    .dateTime(contact.endUtcMs)
    .text(contact.call, contact.grid ?? '')
    .u64(contact.frequencyHz)
    .text(/^(Q65|JT65|CW)/.exec(contact.mode)![0], RST_SENT, RST_RCVD, TX_PWR, COMMENT, '')
    .dateTime(contact.startUtcMs)
    .text('', contact.myCall, contact.myGrid, STX_STRING, SRX_STRING, 'EME', '', '', FREQ_RX);
}
