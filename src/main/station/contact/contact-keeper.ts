/** The contact in progress: what to send next, and getting it into the log. */
import { baseCall, isSameStation } from '../../../shared/amateur/callsign.ts';
import { Emitter } from '../../../shared/base/emitter.ts';
import { parseMessage, type Step } from '../../../shared/contact/parse-message.ts';
import type { Contact } from '../../../shared/contact/record.ts';
import { NO_QSO, type Partner, type QsoEvent, type QsoRules, stepQso } from '../../../shared/contact/sequencer.ts';
import { type StandardMessages, standardMessages } from '../../../shared/contact/standard-messages.ts';
import type { QsoView } from '../../../shared/contact/view.ts';
import type { Notice } from '../../../shared/contract/events.ts';
import { profileOf, protocolOf, type Settings } from '../../../shared/contract/settings.ts';
import type { Decode } from '../../../shared/modes/decode.ts';
import { isCw, type OperatingMode } from '../../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../../shared/modes/protocol.ts';
import type { Clock } from '../../device/clock.ts';
import type { Activity } from '../common/activity.ts';
import { type Notices, standing } from '../common/notices.ts';
import type { StateStore } from '../common/state-store.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import { type SaveContact, SaveQueue } from './save-queue.ts';

export interface ContactServices {
  readonly saveContact: SaveContact;
}

export interface ContactKeeperParts {
  readonly clock: Clock;
  readonly time: Timekeeper;
  readonly settings: () => Settings;
  readonly notices: Notices;
  readonly activity: Activity;
  readonly stateStore: StateStore;
  readonly services: ContactServices;
}

const RETRY_LOG_MS = 5000;

export interface Outgoing {
  readonly message: string;
  /** Null for text that is no step of the contact. */
  readonly step: Step | null;
  /** In CW, where the text does not say it in one fixed way. */
  readonly report?: string;
}

const REPORT_STEPS: readonly Step[] = ['report', 'rogerReport'];

type Conditions = Pick<Contact, 'myCall' | 'myGrid' | 'frequencyHz' | 'rxFrequencyHz' | 'powerWatts'> & {
  mode: OperatingMode;
};

export class ContactKeeper {
  /** Nothing more is to be sent, so Tx is to be turned off. */
  readonly finished = new Emitter();
  /** The partner was copied on a new audio frequency. */
  readonly partnerMoved = new Emitter<[audioHz: number]>();
  #retryAtMs = 0;
  readonly #parts: ContactKeeperParts;
  #qso = NO_QSO;
  /** A locator typed with no call, for the Moon panel. */
  #looseGrid = '';
  #customText: string | null = null;
  cwReport = 'O';
  #messages: { key: string; texts: StandardMessages } | null = null;
  /** As they were at our last transmission before the contact was logged. */
  #conditions: Conditions | null = null;
  readonly #saves: SaveQueue;
  /** When each station's contact was last logged, by base call. */
  readonly workedUtcMs = new Map<string, number>();

  constructor(parts: ContactKeeperParts) {
    this.#parts = parts;
    this.#saves = new SaveQueue((contact) => parts.services.saveContact(contact));
  }

  get partner(): Partner | null {
    return this.#qso.partner;
  }

  get dxGrid(): string {
    return this.partner ? (this.partner.grid ?? '') : this.#looseGrid;
  }

  get next(): Outgoing | null {
    const { step, ending } = this.#qso;
    const report = isCw(this.#rules.mode) && REPORT_STEPS.includes(step) ? this.cwReport : undefined;
    if (this.#customText) return { message: this.#customText, step: this.#stepOf(this.#customText) };
    const message = ending === 'none' ? this.#standardMessages[step] : null;
    return message ? { message, step, report } : null;
  }

  get hold(): string | null {
    if (this.next) return null;
    if (this.#qso.ending === 'none')
      return `These callsigns do not fit a ${protocolOf(this.#parts.settings()).family} message`;
    return this.#qso.ending === 'over'
      ? 'The contact is over. Pick a station, or Tx6 to call CQ'
      : 'Listening for a repeated RRR';
  }

  get notices(): Notice[] {
    const { refused } = this.#saves;
    const list = refused.map(
      ({ contact: { call, startUtcMs, reportSent, reportReceived } }) =>
        `${call} at ${new Date(startUtcMs).toISOString().slice(11, 16)} UTC, sent ${reportSent ?? 'none'}, received ${reportReceived ?? 'none'}`,
    );
    return standing(
      'unsaved',
      'alarm',
      list.length > 0 && `Not yet in the log: ${list.join('; ')}. Still trying. ${refused[0].reason}`,
    );
  }

  get view(): QsoView {
    const { step, reportDb, sent, copied, outcome } = this.#qso;
    return {
      ...{ step, reportDb, sent, copied, outcome },
      dxCall: this.partner?.call ?? '',
      dxGrid: this.dxGrid,
      cwReport: this.cwReport,
      messages: this.#standardMessages,
      customText: this.#customText,
      nextMessage: this.next?.message ?? null,
      logged: outcome !== 'open' && !this.hasUnsavedContact,
    };
  }

  get hasUnsavedContact(): boolean {
    return this.#saves.waiting.length > 0;
  }

  tick(): void {
    const nowMs = this.#parts.clock.monotonicMs();
    if (nowMs < this.#retryAtMs) return;
    this.#retryAtMs = nowMs + RETRY_LOG_MS;
    this.#saves.retry();
  }

  async close(): Promise<void> {
    await this.#saves.close();
  }

  noteSettingsChange(previous: Settings): void {
    const settings = this.#parts.settings();
    if (settings.myCall !== previous.myCall || settings.band !== previous.band) this.reset();
    const { family, periodMs } = protocolOf(settings);
    if (family !== protocolOf(previous).family || periodMs !== protocolOf(previous).periodMs) this.chooseText(null);
  }

  hearPeriod(periodUtcMs: number, decodes: readonly Decode[]): void {
    const beforeHz = this.partner?.frequencyHz;
    this.apply({ type: 'periodHeard', periodUtcMs, decodes });
    const partnerHz = this.partner?.frequencyHz;
    if (partnerHz && partnerHz !== beforeHz) this.partnerMoved.emit(Math.round(partnerHz));
  }

  reset(): void {
    this.#qso = NO_QSO;
    this.#customText = null;
  }

  choosePartner(call: string, grid: string): void {
    if (call && isSameStation(call, this.#rules.myCall)) throw new Error(`${call} is your own callsign`);
    this.#looseGrid = call ? '' : grid;
    if (call) this.apply({ type: 'choosePartner', call, grid: grid || null });
    else if (this.partner) this.reset();
  }

  chooseText(text: string | null): void {
    const { family, textAsSent } = protocolOf(this.#parts.settings());
    const asSent = text && textAsSent(text);
    if (asSent !== text || text === '')
      throw new Error(asSent ? `That would be sent as "${asSent}"` : `${family} cannot send that text`);
    this.#customText = text;
  }

  copyByEar(step: Exclude<Step, 'cq'>, report: string, periodUtcMs: number): void {
    const [before, { mode, rxAudioHz }] = [this.#qso, profileOf(this.#parts.settings())];
    if (!isCw(mode)) throw new Error('Only CW is copied by ear');
    if (!this.partner) throw new Error('Enter the DX call first');
    const words = {
      calls: 'Both calls',
      report: `Both calls, ${report}`,
      rogerReport: `R${report}`,
      roger: 'RRR',
      bye: '73',
    };
    const decode = { message: `${words[step]} (by ear)`, frequencyHz: rxAudioHz, snrDb: 0, shorthand: true };
    this.apply({ type: 'copiedByEar', periodUtcMs, step, decode, report: REPORT_STEPS.includes(step) ? report : null });
    if (this.#qso === before) throw new Error('That answers something that you have not yet sent or copied');
  }

  logByHand(): void {
    this.apply({ type: 'declareComplete' });
    if (this.#qso.outcome !== 'complete')
      throw new Error('There is nothing to log: nothing has been sent to a DX call');
  }

  apply(event: QsoEvent): void {
    const before = this.#qso;
    const { qso, effects } = stepQso(before, event, this.#rules);
    this.#qso = qso;
    const hasMovedOn =
      qso.step !== before.step || qso.ending !== before.ending || qso.partner?.call !== before.partner?.call;
    if (hasMovedOn || event.type === 'chooseStep' || event.type === 'answer') this.#customText = null;
    if (event.type === 'sendingBegan' && qso.outcome === 'open') this.#conditions = this.#conditionsNow;
    if (effects.includes('log')) this.#log();
    if (effects.includes('stopTx')) this.finished.emit();
  }

  get #rules(): QsoRules {
    const { myCall, myGrid, autoSequence, contestExchange } = this.#parts.settings();
    const { mode, useShorthand, toleranceHz } = profileOf(this.#parts.settings());
    return {
      myCall,
      myGrid,
      autoSequence,
      mode,
      useShorthand,
      toleranceHz,
      contestExchange: contestExchange && PROTOCOLS[mode].family === 'Q65',
    };
  }

  get #conditionsNow(): Conditions {
    const { myCall, myGrid } = this.#rules;
    const { frequencyHz, txShiftHz, mode, powerWatts } = profileOf(this.#parts.settings());
    return { myCall, myGrid, frequencyHz: frequencyHz + txShiftHz, rxFrequencyHz: frequencyHz, mode, powerWatts };
  }

  get #standardMessages(): StandardMessages {
    const [rules, dxCall, { reportDb }] = [this.#rules, this.partner?.call ?? null, this.#qso];
    const key = `${Object.values(rules).join()} ${dxCall} ${reportDb} ${this.cwReport}`;
    if (this.#messages?.key !== key)
      this.#messages = { key, texts: standardMessages(rules, dxCall, reportDb, this.cwReport) };
    return this.#messages.texts;
  }

  /** Typed text that says what a step says counts as that step. */
  #stepOf(text: string): Step | null {
    const meaning = parseMessage(text, this.#rules.contestExchange);
    if (!meaning || (meaning.from && !isSameStation(meaning.from, this.#rules.myCall))) return null;
    if (!this.partner) return meaning.step === 'cq' ? 'cq' : null;
    return meaning.step !== 'cq' && (!meaning.to || isSameStation(meaning.to, this.partner.call)) ? meaning.step : null;
  }

  #log(): void {
    const { exchanges, reportSent, reportReceived, outcome } = this.#qso;
    const { call, grid } = this.partner!;
    const conditions = this.#conditions!;
    // Calling can go on for an hour. The contact starts with the call that was answered.
    const firstCopy = exchanges.findIndex(({ direction }) => direction === 'received');
    this.workedUtcMs.set(baseCall(call), exchanges.at(-1)!.periodUtcMs);
    const id = `${exchanges[0].periodUtcMs}-${conditions.myCall}-${baseCall(call)}`;
    this.#saves.add({
      ...{ id, call, grid, ...conditions, reportSent, reportReceived, exchanges },
      mode: isCw(conditions.mode) ? 'CW' : conditions.mode,
      startUtcMs: exchanges[Math.max(0, firstCopy - 1)].periodUtcMs,
      endUtcMs: exchanges.at(-1)!.periodUtcMs + PROTOCOLS[conditions.mode].periodMs,
      complete: outcome === 'complete',
    });
  }
}
