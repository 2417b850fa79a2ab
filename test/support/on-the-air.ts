/** The real engine, worked one exchange of periods at a time. We send in even minutes, and what we hear is given as text. */
import { volatileStateStore } from '../../src/main/station/common/state-store.ts';
import { decodeOf, MOON_UP_UTC_MS, simulatedEngine } from './engine.ts';

/** Between the decode and the start of our next transmission. */
const DECIDE_SECONDS = -3;

export class OnTheAir {
  log = new Map();
  #context;
  #parts;
  #due = [];

  /** `parts` may replace what the engine is given. */
  constructor(context, patch = {}, parts = {}) {
    this.#context = context;
    this.#parts = {
      stateStore: volatileStateStore(),
      saveContact: (contact) => this.log.set(contact.id, contact),
      decoder: { decode: async () => (this.#isPartnersPeriod() ? this.#due.splice(0) : []) },
      ...parts,
    };
    this.engine = simulatedEngine(context, { watchdogMinutes: 60, ...patch }, { ...this.#parts, startSeconds: -8 });
  }

  get qso() {
    return this.engine.station.state.qso;
  }

  get entries() {
    return [...this.log.values()];
  }

  do(type, more) {
    return this.engine.do(type, more);
  }

  async call(call, grid = '') {
    await this.do('choosePartner', { call, grid });
    await this.do('enableTx', { enabled: true });
  }

  /** Each argument is what the partner's period brings after one of ours. Returns what was sent, with null for nothing. */
  async exchange(...periods) {
    const sent = [];
    for (const heard of periods) {
      this.#due = [heard].flat().map((each) => (typeof each === 'string' ? decodeOf(each) : each));
      const count = this.engine.sent().length;
      await this.engine.runTo(120 * (Math.round(this.#seconds / 120) + 1) + DECIDE_SECONDS);
      sent.push(this.engine.sent().slice(count).at(-1) ?? null);
    }
    return sent;
  }

  /** Double-clicks the latest line that has this message. */
  doubleClick(message) {
    const line = this.engine.station.activity.lines.findLast(
      (each) => each.kind === 'heard' && each.message === message,
    );
    return this.do('answer', { lineId: line.id });
  }

  /** Halts, and lets an even number of minutes pass at once. */
  async pause(minutes) {
    await this.do('halt');
    this.engine.clock.stepUtc(60_000 * (minutes - 4));
    await this.exchange([], []);
  }

  /** Closes the engine, and starts another with the same settings, log and stored state. */
  async restart() {
    const { station, clock } = this.engine;
    const startUtcMs = clock.utcMs() - 3000;
    await station.close();
    clock.stop();
    this.engine = simulatedEngine(this.#context, station.settings, { ...this.#parts, startUtcMs });
    await this.engine.wait(2);
  }

  get #seconds() {
    return (this.engine.clock.utcMs() - MOON_UP_UTC_MS) / 1000;
  }

  #isPartnersPeriod() {
    return Math.floor(this.#seconds / 60) % 2 === 1;
  }
}
