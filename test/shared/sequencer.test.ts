import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stepContacts } from '../../src/shared/contact/contact-events.ts';
import { NO_CONTACTS } from '../../src/shared/contact/contacts.ts';
import { standardMessages } from '../../src/shared/contact/standard-messages.ts';
import { textAsSent } from '../../src/shared/modes/jt65/message.ts';
import { decodeOf } from '../support/engine.ts';

class Operator {
  contacts = NO_CONTACTS;
  nowUtcMs = 0;
  logged = null;

  constructor(myCall, myGrid, useShorthand, more = {}) {
    this.rules = {
      myCall,
      myGrid,
      useShorthand,
      toleranceHz: 50,
      autoSequence: true,
      mode: 'JT65B',
      contestExchange: false,
      scope: { myCall, band: '2m', family: 'JT65' },
      conditions: { mode: 'JT65B' },
      ...more,
    };
  }

  get qso() {
    return this.contacts.current ?? { step: 'cq', reportDb: -20, txState: 'sending' };
  }

  apply(event) {
    this.nowUtcMs = event.periodUtcMs ?? this.nowUtcMs;
    const { contacts, effects } = stepContacts(this.contacts, event, { ...this.rules, nowUtcMs: this.nowUtcMs });
    this.contacts = contacts;
    if (effects.some(({ type }) => type === 'save')) this.logged = this.qso;
  }

  send(period) {
    const { step, partner, reportDb, txState } = this.qso;
    const message = txState === 'sending' ? standardMessages(this.rules, partner?.call ?? null, reportDb)[step] : null;
    if (!message) return null;
    this.apply({ type: 'sendingBegan', periodUtcMs: 60_000 * period, step, message });
    this.apply({ type: 'sendingCompleted', step });
    return message;
  }

  hear(period, ...decodes) {
    this.apply({
      type: 'periodHeard',
      periodUtcMs: 60_000 * period,
      decodes: decodes.map((each) => (typeof each === 'string' ? decodeOf(each) : each)),
    });
  }
}

/** `a` calls CQ. `isLost` says which periods are not copied. */
function play(a, b, { periods = 10, isLost = () => false, strangers = () => [] } = {}) {
  const onAir = [];
  for (let period = 0; period < periods; period++) {
    const [sender, listener] = period % 2 ? [b, a] : [a, b];
    const message = sender.send(period);
    if (message) onAir.push(message);
    if (period === 0) b.apply({ type: 'answer', periodUtcMs: 0, decode: decodeOf(message) });
    else listener.hear(period, ...(message && !isLost(period) ? [message] : []), ...strangers(period));
  }
  return onAir;
}

/** We call W6XYZ, and each entry is what is heard after one of our transmissions. */
function after(...heard) {
  const us = new Operator('K1ABC', 'FN42', true);
  us.apply({ type: 'choosePartner', call: 'W6XYZ', grid: null });
  for (const [i, decodes] of heard.entries()) {
    us.send(2 * i);
    us.hear(2 * i + 1, ...[decodes].flat());
  }
  return us;
}

describe('Table 30.6', () => {
  const pair = (aShort, bShort) => [new Operator('W6XYZ', 'CM87', aShort), new Operator('K1ABC', 'FN42', bShort)];
  const OPENING = ['CQ W6XYZ CM87', 'W6XYZ K1ABC FN42'];

  test.for([
    [true, true, ['K1ABC W6XYZ CM87 OOO', 'RO', 'RRR', '73']],
    [false, false, ['K1ABC W6XYZ -21', 'W6XYZ K1ABC R-21', 'K1ABC W6XYZ RRR', 'W6XYZ K1ABC 73']],
    [true, false, ['K1ABC W6XYZ CM87 OOO', 'W6XYZ K1ABC R-21', 'RRR', 'W6XYZ K1ABC 73']],
    [false, true, ['K1ABC W6XYZ -21', 'RO', 'K1ABC W6XYZ RRR', '73']],
  ])('with shorthand %s and %s', ([aShort, bShort, expected]) => {
    const [a, b] = pair(aShort, bShort);
    expect(play(a, b)).toEqual([...OPENING, ...expected]);
    expect([a.logged.phase, b.logged.phase]).toEqual(['complete', 'complete']);
  });

  test('whatever is lost and whoever else is heard, the two logs agree and nothing is acknowledged unheard', async () => {
    const stranger = fc.constantFrom(
      ...[
        'K1ABC G4XYZ RRR',
        'K1ABC G4XYZ R-10',
        'W6XYZ G4XYZ 73',
        'W6XYZ G4XYZ R-05',
        'CQ G4XYZ IO91',
        'DE G4XYZ RRR',
      ].map((text) => decodeOf(text, { snrDb: -5 })),
      ...['RO', 'RRR', '73', 'TNX 73'].map((text) => decodeOf(text, { frequencyHz: 1400 })),
    );
    const periods = fc.array(fc.record({ lost: fc.boolean(), others: fc.array(stranger, { maxLength: 2 }) }), {
      minLength: 24,
      maxLength: 24,
    });
    const property = fc.property(fc.boolean(), fc.boolean(), periods, (aShort, bShort, plan) => {
      const isLost = (period) => plan[period]?.lost;
      const [a, b] = pair(aShort, bShort);
      const onAir = play(a, b, { periods: 34, isLost, strangers: (period) => plan[period]?.others ?? [] });
      expect(onAir).toEqual(play(...pair(aShort, bShort), { periods: 34, isLost }));
      expect([a.logged.reportSent, a.logged.reportReceived, b.logged.phase]).toEqual([
        b.logged.reportReceived,
        b.logged.reportSent,
        'complete',
      ]);
      for (const { logged } of [a, b]) for (const { message } of logged.exchanges) expect(onAir).toContain(message);
    });
    await fc.assert(property, { numRuns: 300 });
  });

  test('a compound call is worked, and logged in full', () => {
    const [a, b] = [new Operator('PJ4/W6XYZ', 'FK52', false), new Operator('K1ABC', 'FN42', false)];
    for (const message of play(a, b)) expect(textAsSent(message)).toBe(message);
    expect([b.logged.partner.call, a.logged.partner.call]).toEqual(['PJ4/W6XYZ', 'K1ABC']);
  });
});

describe('what moves a contact on', () => {
  const OOO = 'K1ABC W6XYZ CM87 OOO';

  test.for([
    ['RR73', [OOO, 'K1ABC W6XYZ RR73'], 'bye', 'complete'],
    ['nothing heard', [OOO, []], 'rogerReport', 'attempt'],
    ['a shorthand off frequency', [OOO, decodeOf('RRR', { frequencyHz: 1360 })], 'rogerReport', 'attempt'],
    ['two shorthands at once', [OOO, ['RRR', '73']], 'rogerReport', 'attempt'],
    ['a shorthand before the calls', ['RO', 'RRR'], 'calls', 'attempt'],
    ['a shorthand out of turn', ['K1ABC W6XYZ CM87', 'RRR'], 'report', 'attempt'],
    ['a 73 in place of RRR', [OOO, '73'], 'rogerReport', 'attempt'],
    [
      'a shorthand after the partner has turned to someone else',
      [OOO, 'G4XYZ W6XYZ CM87 OOO', 'RRR'],
      'rogerReport',
      'attempt',
    ],
    ["a stranger's RRR", [OOO, 'K1ABC G4XYZ RRR'], 'rogerReport', 'attempt'],
    ['an RRR to someone else', [OOO, 'G4XYZ W6XYZ RRR'], 'rogerReport', 'attempt'],
    ['an RRR with no reports before it', ['K1ABC W6XYZ RRR'], 'calls', 'attempt'],
  ])('%s', ([, heard, step, phase]) => {
    expect(after(...heard).qso).toMatchObject({ step, phase });
  });

  test('a report stays as it was first sent', () => {
    const us = after(decodeOf('K1ABC W6XYZ CM87', { snrDb: -12 }), decodeOf('K1ABC W6XYZ CM87', { snrDb: -25 }));
    us.rules.useShorthand = false;
    expect(us.send(4)).toBe('W6XYZ K1ABC -12');
  });

  test('the 73 goes again only while the partner still sends RRR', () => {
    expect(after(OOO, 'RRR', 'RRR').send(6)).toBe('73');
    expect(after(OOO, 'RRR', []).send(6)).toBe(null);
  });

  test.for(['CQ W6XYZ CM87', 'G4XYZ W6XYZ -10'])('after our RRR, "%s" ends the wait for a 73', (message) => {
    const us = after('K1ABC W6XYZ CM87', 'RO', message);
    expect([us.send(6), us.logged.phase]).toEqual([null, 'acknowledged']);
  });

  test.for([
    ['Tx1 after a complete contact', [OOO, 'RRR', []], { type: 'chooseStep', step: 'calls' }],
    ['Tx2 after our RRR', ['K1ABC W6XYZ CM87', 'RO', []], { type: 'chooseStep', step: 'report' }],
    [
      'answering a CQ half way through',
      [OOO, []],
      { type: 'answer', periodUtcMs: 300_000, decode: decodeOf('CQ W6XYZ CM87') },
    ],
  ])('%s begins a new contact, with nothing carried over', ([, heard, event]) => {
    const us = after(...heard);
    us.apply(event);
    expect(us.qso).toMatchObject({
      phase: 'attempt',
      exchanges: [],
      reportSent: null,
      reportReceived: null,
      partner: { grid: 'CM87' },
    });
  });

  test('the operator can pick any step, but that alone logs nothing', () => {
    const us = after([]);
    us.apply({ type: 'chooseStep', step: 'roger' });
    expect([us.send(2), us.logged]).toEqual(['RRR', null]);
  });
});
