/**
 * Evenings of operating against stations that share no code with our sequencer, with fades, pauses, restarts, tail-enders and
 * stray clicks. The log is then compared with what really went over the air. EVENINGS sets how many, and SEED the first.
 */
import { expect, test } from 'vitest';
import { Random } from '../../src/shared/dsp/random.ts';
import { OtherStation } from '../simulators/other-station.ts';
import { ContactDesk } from '../support/contact-desk.ts';
import { decodeOf } from '../support/engine.ts';

const EVENINGS = Number(process.env.EVENINGS ?? (process.env.THOROUGH ? 10_000 : 2000));
const FIRST_SEED = Number(process.env.SEED ?? 1);
const MINUTE_MS = 60_000;
const STATIONS = [
  { call: 'W6XYZ', grid: 'CM87', hz: 1000 },
  { call: 'G4XYZ', grid: 'IO91', hz: 1300 },
  { call: 'VK7XYZ', grid: 'QE37', hz: 1600 },
];
const CHANNELS = [
  { band: '2m', mode: 'JT65B' },
  { band: '2m', mode: 'Q65-60A' },
  { band: '70cm', mode: 'JT65B' },
];
const STEPS = ['calls', 'report', 'rogerReport', 'roger', 'bye', 'cq'];

/** What one of our transmissions says, read without our own parser. */
function readOurs(text) {
  const last = text.split(' ').at(-1);
  if (last === 'OOO' || last === 'RO') return { kind: last === 'RO' ? 'rogerReport' : 'report', report: 'O' };
  const [, roger, report] = /^(R?)([+-]\d\d)$/.exec(last) ?? [];
  if (report) return { kind: roger ? 'rogerReport' : 'report', report };
  return { kind: { RRR: 'roger', 73: 'bye' }[last] ?? 'calls', report: last === 'FN42' ? last : null };
}

class Evening {
  desk = new ContactDesk();
  /** Each has its `station`, its channel, the time that it lasted, and what we `heard` of it and `sent` to it. */
  visits = [];
  sent = [];
  /** The ids of the contacts for which the operator pressed Log QSO, and of those in which the operator picked Tx5. */
  loggedByHand = new Set();
  choseTx5 = new Set();
  /** The round in which each contact was first on show, by id. */
  roundOf = new Map();
  /**
   * The stations whose visits cannot be told apart: a stray click took up a contact or a call of an earlier visit, or the station came
   * back minutes after a logged contact and sent the very same report.
   */
  blurred = new Set();
  story = [];
  round = 0;
  roundFromMs = 0;

  constructor(seed) {
    this.random = new Random(seed);
    this.isClumsy = this.chance(0.5);
    this.fading = this.pick([0, 0.2, 0.5]);
  }

  chance(probability) {
    return this.random.uniform() < probability;
  }

  pick(list) {
    return list[Math.floor(this.random.uniform() * list.length)];
  }

  get nowMs() {
    return this.desk.time.utcMs;
  }

  tell(text) {
    this.story.push([this.nowMs, text]);
  }

  /** Returns whether the command was accepted. */
  click(type, more = {}, what = '') {
    this.tell(`  click ${type} ${what || Object.values(more).join(' ')}`);
    try {
      this.desk.do(type, more);
    } catch (error) {
      if (error.constructor !== Error) throw error;
      return false;
    }
    const { id } = this.desk.contact.view;
    if (type === 'logContact') this.loggedByHand.add(id);
    if (more.step === 'bye') this.choseTx5.add(id);
    return true;
  }

  answer(line) {
    const isOfLastVisit = line.periodUtcMs < this.roundFromMs && this.nowMs - line.periodUtcMs < 15 * MINUTE_MS;
    if (isOfLastVisit && line.message.startsWith('K1ABC')) this.blurred.add(line.message.split(' ')[1]);
    return this.click('answer', { lineId: line.id }, line.message);
  }

  async restart() {
    const isCrash = this.chance(0.5);
    this.tell(isCrash ? '  crash' : '  quit');
    if (!isCrash) await this.desk.close();
    this.desk.start();
  }

  strayClick() {
    const { lines } = this.desk.activity;
    const { id: idBefore, recent } = this.desk.contact.view;
    const choice = this.random.uniform();
    if (choice < 0.4) this.click('chooseStep', { step: this.pick(STEPS) });
    else if (choice < 0.8 && lines.length > 0) this.answer(this.pick(lines.slice(-12)));
    else if (choice < 0.88) this.click('choosePartner', { call: this.pick(STATIONS).call, grid: '' });
    else if (choice < 0.96 && recent.length > 0) this.click('resumeContact', { id: this.pick(recent).id });
    else if (choice >= 0.96) this.click('logContact');
    const { id, dxCall } = this.desk.contact.view;
    if (id !== idBefore && this.roundOf.get(id) < this.round) this.blurred.add(dxCall);
  }

  arrive(identity, stage, channel) {
    const isQ65 = channel.mode.startsWith('Q65');
    const station = new OtherStation({
      ...identity,
      stage,
      report: `-${10 + this.visits.length}`,
      patience: this.pick([2, 4, 6]),
      usesShorthand: !isQ65 && this.chance(0.5),
      usesRr73: this.chance(0.3),
      isInContest: isQ65 && this.chance(0.2),
      isDxpedition: isQ65 && this.chance(0.2),
    });
    const visit = { station, ...channel, fromMs: this.nowMs, toMs: Infinity, heard: [], sent: [] };
    const isTwin = (other) =>
      other.station.call === station.call &&
      other.station.report === station.report &&
      [...this.desk.log.values()].some(({ call, endUtcMs }) => call === station.call && endUtcMs > other.fromMs) &&
      this.nowMs - other.toMs < 15 * MINUTE_MS;
    if (this.visits.some(isTwin)) this.blurred.add(station.call);
    visit.hasSecondStream = this.chance(0.2);
    this.visits.push(visit);
    return visit;
  }

  transmit(periodUtcMs, present) {
    const { contact, notices, settings } = this.desk;
    const outgoing = contact.next;
    if (!this.desk.isTxOn || !outgoing) return;
    const { message, step } = outgoing;
    const to = contact.partner?.call;
    this.tell(`Tx ${message}`);
    contact.apply({ type: 'sendingBegan', periodUtcMs, ...outgoing });
    const { band } = settings;
    const sent = { periodUtcMs, message, to, band, mode: settings.profiles[band].mode, ...readOurs(message) };
    sent.isWarned = notices.all.some(({ text }) => text.startsWith(`${to} is not in the log`));
    this.sent.push(sent);
    sent.isWhole = this.chance(0.95);
    if (sent.isWhole) contact.apply({ type: 'sendingCompleted', step });
    for (const visit of present) {
      const isTheirs = visit.station.call === to;
      if (isTheirs) visit.sent.push(sent);
      if ((isTheirs || message.includes(' ')) && !this.chance(this.fading)) visit.station.receive(message);
    }
  }

  /** Returns the new lines that came from the stations present, each with its visit. */
  receive(periodUtcMs, present) {
    const fromPresent = [];
    const others = [];
    for (const visit of present) {
      const { station } = visit;
      const message = station.transmit();
      if (!message || this.chance(this.fading)) continue;
      const more = { frequencyHz: station.hz, snrDb: -15 - this.pick([0, 3, 6, 9]) };
      fromPresent.push({ visit, decode: decodeOf(message, more) });
      visit.heard.push({ periodUtcMs, message, kind: station.stage });
      if (visit.hasSecondStream && message.startsWith('K1ABC')) {
        others.push(decodeOf(`JA1ZZZ ${station.call} -05`, { frequencyHz: station.hz + 120, snrDb: -8 }));
      }
    }
    const { call, hz } = this.pick(STATIONS);
    const closing = this.pick(['RO', 'RRR', '73']);
    if (this.chance(0.1)) others.push(decodeOf(closing, { frequencyHz: hz + 150 }));
    if (this.chance(0.1)) others.push(decodeOf(`JA1ZZZ DL1ZZZ ${closing}`, { frequencyHz: hz }));
    if (this.chance(0.05)) others.push(decodeOf(`K1ABC ${call} RRR`, { frequencyHz: hz, doubtful: true }));
    const decodes = [...fromPresent.map(({ decode }) => decode), ...others];
    for (const { message, doubtful } of decodes) this.tell(`Rx ${message}${doubtful ? ' ?' : ''}`);
    const lines = this.desk.activity.add(decodes.map((decode) => ({ kind: 'heard', periodUtcMs, ...decode })));
    this.desk.contact.hearPeriod(periodUtcMs, decodes);
    return fromPresent.map(({ visit }, index) => ({ visit, line: lines[index] }));
  }

  /** A sensible operator, who answers what is owed an answer, and is sometimes tempted by a tail-ender. */
  operate(news) {
    for (const { visit, line } of news) {
      const { stage, call } = visit.station;
      const { partner, next } = this.desk.contact;
      const isFree = !partner || !next || !this.desk.isTxOn;
      const isOwed = stage === 'rogerReport' || stage === 'roger';
      const isNew = stage !== 'bye' && !isOwed && partner?.call !== call;
      const eagerness = isOwed ? 0.5 : isNew ? (isFree ? 0.8 : 0.4) : 0.1;
      if (stage !== 'bye' && this.chance(eagerness) && this.answer(line) && stage === 'roger')
        visit.isRogerClicked = true;
    }
  }

  /** An RRR that was too weak to decode is sometimes seen, and answered with Tx5. */
  readWaterfall(present, news) {
    const visit = present.find(({ station }) => station.call === this.desk.contact.partner?.call);
    if (visit?.station.stage !== 'roger' || visit.station.hasLeft || news.some((each) => each.visit === visit)) return;
    if (this.desk.contact.view.step === 'rogerReport' && this.chance(0.3)) this.click('chooseStep', { step: 'bye' });
  }

  async playRound(channel, first, isReturningSoon) {
    const { desk } = this;
    this.roundFromMs = this.nowMs;
    const opening = isReturningSoon ? 'tx1' : this.pick(['type', 'tx1', 'cq', 'listen']);
    const present = [this.arrive(first, this.pick(['cq', 'calling']), channel)];
    if (opening === 'cq' || opening === 'listen') this.click('chooseStep', { step: 'cq' });
    else desk.do('choosePartner', { call: first.call, grid: '' });
    if (opening === 'tx1') this.click('chooseStep', { step: 'calls' });
    desk.isTxOn = opening !== 'listen';
    const tailEnderAt = this.chance(0.6) && !isReturningSoon ? this.pick([1, 1, 2, 3]) : -1;

    for (let turn = 0; present.some(({ station }) => !station.hasLeft); turn++) {
      const oursMs = this.nowMs;
      if (turn === tailEnderAt) {
        present.push(this.arrive(this.pick(STATIONS.filter((each) => each !== first)), 'calling', channel));
      }
      desk.runTo(oursMs + 10_000);
      this.transmit(oursMs, present);
      desk.runTo(oursMs + MINUTE_MS + 52_000);
      const news = this.receive(oursMs + MINUTE_MS, present);
      desk.tellLoggers();
      this.operate(news);
      this.readWaterfall(present, news);
      if (this.isClumsy && this.chance(0.3)) this.strayClick();
      const { id, recent } = desk.contact.view;
      const ids = [desk.contact.lastExchange && id, ...recent.map((each) => each.id)];
      for (const each of ids) if (each && !this.roundOf.has(each)) this.roundOf.set(each, this.round);
      if (this.chance(0.07)) await this.restart();
      else if (!desk.isTxOn && desk.contact.next && this.chance(0.7)) desk.isTxOn = true;
      desk.runTo(oursMs + 2 * MINUTE_MS);
    }
    for (const visit of present) visit.toMs = this.nowMs;
    this.round++;
  }

  async play() {
    let channel = null;
    let first = this.pick(STATIONS);
    for (let rounds = this.pick([2, 3]); rounds > 0; rounds--) {
      const next = channel && this.chance(0.7) ? channel : this.pick(CHANNELS);
      const pauseMinutes = channel ? this.pick([2, 6, 16, 40, 62, 180]) : 0;
      this.desk.isTxOn = false;
      if (this.chance(0.15)) await this.restart();
      this.desk.runTo(this.nowMs + pauseMinutes * MINUTE_MS);
      const isReturningSoon = next === channel && pauseMinutes < 15;
      if (next !== channel) {
        this.tell(`  tune ${next.band} ${next.mode}`);
        this.desk.tune(next.band, { mode: next.mode, useShorthand: next.mode === 'JT65B' && this.chance(0.5) });
      }
      channel = next;
      if (this.chance(0.4)) first = this.pick(STATIONS);
      await this.playRound(channel, first, isReturningSoon);
    }
    await this.desk.close();
  }
}

const has = (list, kind) => list.some((each) => each.kind === kind);

/** Nothing is logged that the partner did not send, or the operator declare. */
function* faultsOfEntry(evening, entry) {
  const isListed = (direction) => (each) =>
    entry.exchanges.some(
      (exchange) =>
        exchange.direction === direction &&
        exchange.periodUtcMs === each.periodUtcMs &&
        exchange.message === each.message,
    );
  const visits = evening.visits.filter(({ station }) => station.call === entry.call);
  const heard = visits.flatMap((visit) => visit.heard).filter(isListed('received'));
  const sent = evening.sent.filter(({ to }) => to === entry.call).filter(isListed('sent'));
  if (heard.length + sent.length !== entry.exchanges.length) yield 'lists a message that was not exchanged';
  if (sent.some(({ band, mode }) => mode !== entry.mode || (band === '2m') !== entry.frequencyHz < 2e8)) {
    yield 'has the wrong mode or band';
  }
  if (entry.reportSent && !sent.some(({ report }) => report === entry.reportSent))
    yield 'has a report that we never sent';
  if (evening.loggedByHand.has(entry.id)) return;
  if (!entry.reportSent || !entry.reportReceived) yield 'lacks a report';
  const isConfirmed = has(heard, 'roger') || has(heard, 'bye') || (evening.choseTx5.has(entry.id) && has(sent, 'bye'));
  const isAcknowledged = has(heard, 'rogerReport') && has(sent, 'roger');
  if (!isConfirmed && (entry.complete || !isAcknowledged)) yield 'was never confirmed';
}

/** A completed contact is logged once, with the right call, time and reports. */
function* faultsOfVisit(evening, visit, tally) {
  const { station, heard, sent } = visit;
  if (evening.blurred.has(station.call)) return;
  const isDuringVisit = ({ periodUtcMs }) => periodUtcMs >= visit.fromMs && periodUtcMs < visit.toMs;
  const all = [...evening.desk.log.values()].filter(
    ({ call, exchanges }) => call === station.call && isDuringVisit(exchanges.at(-1)),
  );
  const entries = all.filter(({ id }) => !evening.loggedByHand.has(id));
  if (entries.length > 1) yield 'is logged twice';
  for (const entry of entries) {
    // The call that was answered may be the one just before the station was first on the air.
    if (entry.startUtcMs < visit.fromMs - 2 * MINUTE_MS) yield 'has the time of an earlier attempt';
    if (entry.reportReceived !== station.report) yield 'has the wrong report received';
    if (entry.grid && entry.grid !== station.grid) yield 'has the wrong locator';
    // A contest station that has our locator takes no notice of a report that follows it.
    const isComparable = station.reportCopied && !station.isInContest && !evening.isClumsy;
    if (isComparable && entry.reportSent !== station.reportCopied) yield 'has the wrong report sent';
  }

  const closings = sent.filter(({ kind, isWhole }) => isWhole && (kind === 'roger' || kind === 'bye'));
  if (all.length === 0 && closings.some(({ isWarned }) => !isWarned))
    yield 'was closed, and neither logged nor warned of';
  if (evening.isClumsy) return;
  const isRogerNamed = heard.some(({ kind, message }) => kind === 'roger' && message !== 'RRR');
  const isCompleted = closings.length > 0 || isRogerNamed || visit.isRogerClicked;
  if (isCompleted) tally.completed++;
  if (isCompleted && entries.length === 0) yield 'was completed and is not logged';
  for (const { kind, periodUtcMs } of sent) {
    const before = heard.filter((each) => each.periodUtcMs < periodUtcMs);
    const hasReport = has(before, 'report') || has(before, 'rogerReport');
    if ((kind === 'rogerReport' && !hasReport) || (kind === 'roger' && !has(before, 'rogerReport'))) {
      yield 'was sent a roger for what we had not copied';
    }
  }
}

function* faultsOfLoggers({ desk, loggedByHand }, entry) {
  const copies = desk.announced.map(({ contact }) => contact).filter(({ id }) => id === entry.id);
  const asLogged = ({ call, grid, startUtcMs, endUtcMs, reportSent, reportReceived }) =>
    [call, grid, startUtcMs, endUtcMs, reportSent, reportReceived].join();
  if (copies.length === 0) yield 'never reached the loggers';
  else if (asLogged(copies.at(-1)) !== asLogged(entry)) yield 'reached the loggers in another form';
  if (copies.length > 1 && !loggedByHand.has(entry.id)) yield 'reached the loggers twice';
}

test(`${EVENINGS} evenings leave a true log`, { timeout: 600_000 }, async () => {
  const tally = { completed: 0, failed: 0, entries: 0 };
  for (let seed = FIRST_SEED; seed < FIRST_SEED + EVENINGS; seed++) {
    const evening = new Evening(seed);
    await evening.play();
    const entries = [...evening.desk.log.values()];
    const faults = [
      ...entries.flatMap((entry) =>
        [...faultsOfEntry(evening, entry), ...faultsOfLoggers(evening, entry)].map(
          (fault) => `Entry ${entry.id} ${fault}`,
        ),
      ),
      ...evening.visits.flatMap((visit) =>
        [...faultsOfVisit(evening, visit, tally)].map((fault) => `The contact with ${visit.station.call} ${fault}`),
      ),
    ];
    tally.entries += entries.length;
    tally.failed += evening.visits.filter(({ sent }) => has(sent, 'rogerReport') && !has(sent, 'bye')).length;
    if (faults.length === 0) continue;
    const story = evening.story.map(([utcMs, text]) => `${new Date(utcMs).toISOString().slice(11, 16)} ${text}`);
    expect.fail([`SEED=${seed}: ${faults.join('; ')}`, ...story].join('\n'));
  }
  // The evenings must hold both outcomes in plenty, or they prove little.
  expect(Math.min(tally.completed, tally.entries, 5 * tally.failed)).toBeGreaterThan(EVENINGS / 2);
});
