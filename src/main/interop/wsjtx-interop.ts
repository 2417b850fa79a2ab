/** Tells the programs that expect WSJT-X what the live station does. Nothing of practice comes here. */
import { appendFile, rename, rm, writeFile } from 'node:fs/promises';
import { EOL } from 'node:os';
import { join } from 'node:path';
import { placeOf } from '../../shared/amateur/locator.ts';
import { messageOf } from '../../shared/base/errors.ts';
import type { Contact } from '../../shared/contact/record.ts';
import type { StationCommand } from '../../shared/contract/commands.ts';
import type { Line, StationState } from '../../shared/contract/events.ts';
import { profileOf, protocolOf, type Settings } from '../../shared/contract/settings.ts';
import type { Request } from '../../shared/interop/wsjtx/datagram.ts';
import { allTxtLine, azelLines } from '../../shared/interop/wsjtx/files.ts';
import { type Heard, isReplyTo, writeDecode, writeLogged, writeStatus } from '../../shared/interop/wsjtx/messages.ts';
import { fieldsOf } from '../../shared/log/fields.ts';
import { formatAdif } from '../log/adif.ts';
import { Queue } from '../runtime/queue.ts';
import type { Station } from '../station/station.ts';
import { UdpLink } from './udp-link.ts';

export interface WsjtxInteropParts {
  readonly dataDir: string;
  /** Null during practice. */
  readonly station: () => Station | null;
  /** False while nobody is at the controls of a remote station. */
  readonly isAttended: () => boolean;
}

/** A Reply to a decode older than this is a program's mistake. */
const REPLY_WITHIN_PERIODS = 10;
const KEPT_DECODES = 100;
/** Windows refuses the rename while a reader has the file open, which passes. */
const AZEL_FAILURES_FORGIVEN = 5;

export class WsjtxInterop {
  readonly #parts: WsjtxInteropParts;
  readonly #files = new Queue();
  readonly #loggedIds = new Set<string>();
  #link: UdpLink | null = null;
  #keys = { link: '', channel: '' };
  #onChannel: Station | null = null;
  /** Since the last Clear. */
  #heard: Heard[] = [];
  #azel = { second: 0, isWriting: false, failures: 0, isThere: false };

  constructor(parts: WsjtxInteropParts) {
    this.#parts = parts;
  }

  tick(): void {
    const station = this.#current();
    const isAzelWanted = !!station?.settings.neighbours.azelDat && !!station.settings.myGrid;
    if (!isAzelWanted) this.#removeAzel();
    if (!station || !(this.#link || isAzelWanted)) return;
    const { settings, state } = station;
    this.#link?.send('status', (out) => writeStatus(out, settings, state));
    if (isAzelWanted) this.#writeAzel(settings, state);
  }

  noteLines(lines: readonly Line[]): void {
    const station = this.#current();
    if (!station) return;
    const { frequencyHz, txShiftHz, mode } = profileOf(station.settings);
    const nowUtcMs = Date.now() + station.settings.clockOffsetMs;
    const heard = lines.filter((line) => line.kind === 'heard');
    this.#heard = [...this.#heard, ...heard].slice(-KEPT_DECODES);
    for (const line of heard) this.#link?.send('decode', (out) => writeDecode(out, line, mode, true));

    // A sent line comes again if it is cut short.
    const texts = lines
      .filter((line) => line.kind === 'heard' || (line.kind === 'sent' && !line.cutShort))
      .map((line) => allTxtLine(line, frequencyHz + (line.kind === 'sent' ? txShiftHz : 0), mode, nowUtcMs) + EOL);
    if (texts.length === 0 || !station.settings.neighbours.allTxt) return;
    this.#files
      .run(() => appendFile(join(this.#parts.dataDir, 'ALL.TXT'), texts.join('')))
      .catch((error: unknown) => this.#warn('allTxt', `Cannot write ALL.TXT: ${messageOf(error)}`));
  }

  /** A contact is stored again when its 73 comes, but a logger must get it once. */
  noteContact(contact: Contact): void {
    if (this.#loggedIds.has(contact.id)) return;
    this.#loggedIds.add(contact.id);
    this.#link?.send('logged', (out) => writeLogged(out, contact, fieldsOf(contact)));
    // A logger would keep for good the doubt that the 73 is about to end.
    const adif = { ...fieldsOf(contact) };
    delete adif.QSO_COMPLETE;
    this.#link?.send('adif', (out) => out.text(formatAdif([{ ...contact, adif }], '')));
  }

  async close(): Promise<void> {
    this.#removeAzel();
    await Promise.all([this.#link?.close(), this.#files.run(async () => undefined)]);
    this.#link = null;
  }

  /** Brings the link, and the listeners' lists of decodes, into line with the station. */
  #current(): Station | null {
    const station = this.#parts.station();
    const { udp, udpAddress: address, udpPort: port } = station?.settings.neighbours ?? {};
    const link = udp ? `${address}:${port}` : '';
    if (link !== this.#keys.link) {
      void this.#link?.close();
      const onError = (error: Error): void => this.#warn('udp', `Cannot send to ${link}: ${messageOf(error)}`);
      this.#link = link
        ? new UdpLink({ address: address!, port: port!, onError, onRequest: (request) => this.#obey(request) })
        : null;
    }
    const channel = station ? `${station.settings.band} ${profileOf(station.settings).mode}` : '';
    if (channel !== this.#keys.channel || station !== this.#onChannel) {
      this.#heard = [];
      this.#link?.send('clear');
    }
    [this.#keys, this.#onChannel] = [{ link, channel }, station];
    return station;
  }

  #obey(request: Request): void {
    const station = this.#current();
    if (!station) return;
    const { mode } = profileOf(station.settings);
    if (request.type === 'replay')
      return this.#heard.forEach((line) => this.#link?.send('decode', (out) => writeDecode(out, line, mode, false)));
    if (!station.settings.neighbours.acceptRequests) return;
    const refuse = (reason: unknown): void =>
      this.#warn('request', `Another program's request was refused. ${messageOf(reason)}.`);
    const perform = (command: StationCommand): void => void station.perform(command).catch(refuse);
    if (request.type === 'halt')
      return perform(request.autoOnly ? { type: 'enableTx', enabled: false } : { type: 'halt' });
    if (request.type !== 'reply') return;
    const line = this.#heard.findLast((each) => isReplyTo(request, each, mode));
    const oldestUtcMs = station.state.utcMs - REPLY_WITHIN_PERIODS * protocolOf(station.settings).periodMs;
    if (!line || line.periodUtcMs < oldestUtcMs) refuse('It is a reply to no recent decode');
    else if (line.doubtful) refuse('It is a reply to a doubtful decode');
    else if (!this.#parts.isAttended()) refuse('No console holds the transmitter');
    else perform({ type: 'answer', lineId: line.id });
  }

  #writeAzel(settings: Settings, { utcMs, qso, tx }: StationState): void {
    const [azel, second, path] = [this.#azel, Math.floor(utcMs / 1000), join(this.#parts.dataDir, 'azel.dat')];
    if (azel.isWriting || azel.second === second) return;
    Object.assign(azel, { second, isWriting: true, isThere: true });
    const [own, dx] = [placeOf(settings.myGrid), qso.dxGrid ? placeOf(qso.dxGrid) : null];
    const lines = azelLines(own, dx, profileOf(settings).frequencyHz, tx.phase === 'transmitting', 1000 * second);
    this.#files
      .run(() => writeFile(`${path}.new`, lines.join(EOL) + EOL).then(() => rename(`${path}.new`, path)))
      .then(
        () => (azel.failures = 0),
        (error: unknown) =>
          ++azel.failures === AZEL_FAILURES_FORGIVEN &&
          this.#warn('azel', `Cannot write azel.dat: ${messageOf(error)}`),
      )
      .finally(() => (azel.isWriting = false));
  }

  /** A rotator program would go on pointing at where the Moon was. */
  #removeAzel(): void {
    if (!this.#azel.isThere) return;
    this.#azel.isThere = false;
    this.#files.run(() => rm(join(this.#parts.dataDir, 'azel.dat'), { force: true })).catch(() => undefined);
  }

  #warn(id: string, text: string): void {
    this.#parts.station()?.notices.post(id, 'warning', text);
  }
}
