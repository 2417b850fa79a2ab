/** The mishaps of an ordinary evening, through the real engine: how a contact ends, survives a restart and is resumed. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { volatileStateStore } from '../../src/main/station/common/state-store.ts';
import { ContactDesk } from '../support/contact-desk.ts';
import { scratchDir } from '../support/counterparts.ts';
import { decodeOf, MOON_UP_UTC_MS } from '../support/engine.ts';
import { OnTheAir } from '../support/on-the-air.ts';
import { until } from '../support/processes.ts';
import { connectTo } from '../support/serve.ts';
import { serving } from '../support/serving.ts';

const inMode = (mode, more = {}) => ({ profiles: { '2m': { mode, ...more } } });
const Q65 = inMode('Q65-60A');
const OOO = 'K1ABC W6XYZ CM87 OOO';
const atMinute = (minute) => MOON_UP_UTC_MS + 60_000 * minute;

/** We call W6XYZ, and hear these. */
async function calling(context, patch, ...periods) {
  const air = new OnTheAir(context, patch);
  await air.call('W6XYZ');
  await air.exchange(...periods);
  return air;
}

describe('an attempt ends', () => {
  test.for([
    ['on Tx1 an hour later', 60, 'chooseStep', { step: 'calls' }],
    ['on Tx1 at once', 0, 'chooseStep', { step: 'calls' }],
    ['on Tx1 typed as free text', 0, 'chooseText', { text: 'W6XYZ K1ABC FN42' }],
    ['by silence alone', 16, 'halt', {}],
  ])('%s, and a bare RRR then logs nothing', async ([, minutes, command, fields], context) => {
    const air = await calling(context, {}, OOO, []);
    if (minutes > 0) await air.pause(minutes);
    await air.do(command, fields);
    await air.do('enableTx', { enabled: true });
    expect([await air.exchange('RRR'), air.entries, air.qso.step]).toEqual([['W6XYZ K1ABC FN42'], [], 'calls']);
  });

  test('after 15 minutes of silence and no sooner, and can be resumed for an hour', () => {
    const desk = new ContactDesk();
    desk.do('choosePartner', { call: 'W6XYZ', grid: '' });
    desk.contact.hearPeriod(atMinute(-1), [decodeOf(OOO)]);
    const at = (minute) => {
      desk.runTo(atMinute(minute));
      return [desk.contact.view.dxCall, desk.contact.view.step, desk.contact.view.recent.length];
    };
    expect([at(14.99), at(15), at(60), at(60.01)]).toEqual([
      ['W6XYZ', 'rogerReport', 0],
      ['W6XYZ', 'calls', 1],
      ['W6XYZ', 'calls', 1],
      ['W6XYZ', 'calls', 0],
    ]);
  });

  test('and a good one three hours later has its own time and reports', async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ -25', []);
    await air.pause(180);
    await air.call('W6XYZ');
    await air.exchange(decodeOf('K1ABC W6XYZ -12', { snrDb: -9 }), 'K1ABC W6XYZ RRR');
    expect(air.entries).toMatchObject([
      { startUtcMs: atMinute(184), reportSent: '-09', reportReceived: '-12', exchanges: { length: 4 } },
    ]);
  });

  test('and its old lines, if clicked hours later, only choose the station', async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ -25', 'K1ABC W6XYZ R-25');
    await air.pause(62);
    for (const message of ['K1ABC W6XYZ -25', 'K1ABC W6XYZ R-25']) {
      await air.doubleClick(message);
      expect([air.qso.step, air.qso.copied]).toEqual(['calls', {}]);
    }
  });

  test('on a change from Q65 to CW, which begins a fresh contact', async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ -25', []);
    await air.engine.change(inMode('CW-60'));
    await air.do('enableTx', { enabled: true });
    expect(await air.exchange([])).toEqual(['W6XYZ DE K1ABC K1ABC']);
    await expect(air.do('copyByEar', { step: 'roger', report: 'O' })).rejects.toThrow('not yet sent');
    await air.do('copyByEar', { step: 'report', report: 'M' });
    await air.exchange([]);
    await air.do('copyByEar', { step: 'roger', report: 'O' });
    expect(air.entries).toMatchObject([{ mode: 'CW', reportSent: 'O', reportReceived: 'M', startUtcMs: atMinute(4) }]);
  });

  test('on a change of band, but not of submode, and is resumed only where it was made', async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ -25');
    const { id } = air.qso;
    await air.engine.change(inMode('Q65-60B'));
    expect(air.qso).toMatchObject({ id, step: 'rogerReport' });
    await air.engine.change({ band: '70cm' });
    expect(air.qso).toMatchObject({ dxCall: '', recent: [] });
    await expect(air.do('resumeContact', { id })).rejects.toThrow('on 2m in Q65');
    await air.engine.change({ band: '2m', txFirst: false, ...inMode('Q65-60B', { rxAudioHz: 500 }) });
    await air.do('resumeContact', { id: air.qso.recent[0].id });
    expect(air.engine.station.settings).toMatchObject({ txFirst: true, profiles: { '2m': { rxAudioHz: 1300 } } });
    expect([air.qso.id, air.qso.nextMessage, air.engine.station.state.tx.enabled]).toEqual([
      id,
      'W6XYZ K1ABC R-21',
      false,
    ]);
  });
});

describe('an RRR that is read off the waterfall', () => {
  test.for([
    ['JT65', {}, OOO, 'O'],
    ["Q65's single tones", inMode('Q65-60A', { useShorthand: true }), 'K1ABC W6XYZ -25', '-25'],
  ])('is logged when Tx5 goes out, in %s', async ([, patch, report, reportReceived], context) => {
    const air = await calling(context, patch, report, []);
    await air.do('chooseStep', { step: 'bye' });
    expect(air.entries).toEqual([]);
    await air.exchange([]);
    expect(air.entries).toMatchObject([{ call: 'W6XYZ', reportReceived, complete: true }]);
  });

  test.for([
    ['Tx5 before the reports have crossed', [[]], 'chooseStep', { step: 'bye' }, 'no report was copied'],
    ['Tx4 with no RO decoded', ['K1ABC W6XYZ CM87', []], 'chooseStep', { step: 'roger' }, 'no report was copied'],
    ['a farewell in free text', [OOO, []], 'chooseText', { text: 'SRI QRT 73' }, 'no roger was copied'],
  ])('%s logs nothing, and says so', async ([, heard, command, fields, reason], context) => {
    const air = await calling(context, {}, ...heard);
    await air.do(command, fields);
    await air.exchange([]);
    expect([air.entries, air.engine.notices()]).toEqual([
      [],
      expect.stringContaining(`not in the log, because ${reason}`),
    ]);
    await air.do('logContact');
    expect([air.entries.length, air.engine.notices()]).toEqual([1, expect.not.stringContaining('not in the log')]);
  });
});

describe('a double click on what the partner repeats gets its reply, and one entry', () => {
  const interruptions = {
    'a restart': (air) => air.restart(),
    'a tail-ender': (air) => air.doubleClick('K1ABC G4XYZ IO91'),
    'a stray Tx1': (air) => air.do('chooseStep', { step: 'calls' }),
    'a long silence': (air) => air.pause(20),
  };
  const cases = [
    { patch: Q65, first: 'K1ABC W6XYZ -25', repeated: 'K1ABC W6XYZ RRR', reply: 'W6XYZ K1ABC 73' },
    { patch: Q65, first: 'K1ABC W6XYZ CM87', repeated: 'K1ABC W6XYZ R-25', reply: 'W6XYZ K1ABC RRR' },
    { patch: {}, first: OOO, repeated: 'RRR', reply: '73' },
  ];
  const tailEnder = decodeOf('K1ABC G4XYZ IO91', { frequencyHz: 900 });

  for (const [name, interrupt] of Object.entries(interruptions)) {
    const possible = cases.filter(({ repeated }) => name !== 'a long silence' || repeated !== 'RRR');
    test.for(possible)(`$repeated after ${name}`, async ({ patch, first, repeated, reply }, context) => {
      const air = await calling(context, patch, first, tailEnder);
      await interrupt(air);
      await air.exchange(repeated);
      await air.doubleClick(repeated);
      expect(await air.exchange([])).toEqual([reply]);
      const reportSent = patch === Q65 ? '-21' : 'O';
      expect(air.entries).toMatchObject([{ call: 'W6XYZ', startUtcMs: atMinute(0), reportSent }]);
    });
  }

  test.for(cases)(
    '$repeated after it was logged and we restarted',
    async ({ patch, first, repeated, reply }, context) => {
      const air = await calling(context, patch, first, repeated, []);
      await air.restart();
      await air.exchange(repeated);
      await air.doubleClick(repeated);
      expect([await air.exchange([]), air.entries.length]).toEqual([[reply], 1]);
    },
  );

  test('RRR after our 73, when Tx has gone off', async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ -25', 'K1ABC W6XYZ RRR', []);
    await air.doubleClick('K1ABC W6XYZ RRR');
    expect([await air.exchange([], []), air.entries.length]).toEqual([['W6XYZ K1ABC 73', null], 1]);
  });

  test.for([
    ['R-report', 'K1ABC W6XYZ CM87', 'K1ABC W6XYZ R-25', 'roger', 'W6XYZ K1ABC RRR'],
    ['report', 'K1ABC W6XYZ CM87', 'K1ABC W6XYZ -25', 'bye', 'W6XYZ K1ABC R-21'],
  ])(
    'a repeated %s after a logged contact and a stray Tx2 needs no click',
    async ([, first, repeated, step, reply], context) => {
      const air = await calling(context, Q65, first, repeated);
      await air.do('chooseStep', { step });
      await air.exchange([]);
      await air.do('chooseStep', { step: 'report' });
      await air.do('enableTx', { enabled: true });
      const sent = await air.exchange(repeated, 'K1ABC W6XYZ RRR');
      expect([sent[1], air.entries.length]).toEqual([reply, 1]);
    },
  );

  test('with Auto Seq off', async (context) => {
    const air = await calling(context, { ...Q65, autoSequence: false }, 'K1ABC W6XYZ -25');
    await air.doubleClick('K1ABC W6XYZ -25');
    await air.exchange('K1ABC W6XYZ RRR');
    await air.doubleClick('K1ABC W6XYZ RRR');
    expect([air.qso.nextMessage, air.entries.length]).toEqual(['W6XYZ K1ABC 73', 1]);
  });

  test.for([
    ['K1ABC W6XYZ R-25', 'W6XYZ K1ABC R-21'],
    ['K1ABC W6XYZ RRR', 'W6XYZ K1ABC 73'],
  ])('but %s with no contact on record logs nothing', async ([heard, reply], context) => {
    const air = new OnTheAir(context, Q65);
    await air.exchange([heard, 'RRR']);
    await expect(air.doubleClick('RRR')).rejects.toThrow('fits no recent contact');
    await air.doubleClick(heard);
    expect([await air.exchange([]), air.entries]).toEqual([[reply], []]);
  });
});

describe('turning to a tail-ender', () => {
  test("late in our RRR still logs the first station, and that station's 73 completes it", async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ CM87', ['K1ABC W6XYZ R-25', 'K1ABC G4XYZ IO91']);
    await air.engine.wait(50);
    await air.doubleClick('K1ABC G4XYZ IO91');
    await air.engine.wait(2);
    expect(air.entries).toMatchObject([{ call: 'W6XYZ', complete: false }]);
    await air.exchange('K1ABC W6XYZ 73');
    expect([air.entries, air.qso.dxCall, air.engine.station.state.tx.enabled]).toMatchObject([
      [{ call: 'W6XYZ', complete: true }],
      'G4XYZ',
      true,
    ]);
  });
});

describe('a restart', () => {
  test('keeps the contact where it was, with Tx off', async (context) => {
    const air = await calling(context, Q65, 'K1ABC W6XYZ -25');
    const { id, sent, copied, nextMessage } = air.qso;
    await air.restart();
    expect(air.qso).toMatchObject({ id, sent, copied, nextMessage, dxCall: 'W6XYZ' });
    expect([await air.exchange('K1ABC W6XYZ -25'), air.engine.station.state.tx.enabled]).toEqual([[null], false]);
  });

  test('of the served station finds the DX call in its data folder', async () => {
    const dir = scratchDir();
    const first = await serving({ settings: { myCall: 'K1ABC', myGrid: 'FN42' } }, dir);
    const before = await connectTo(first.url);
    await before.ask({ type: 'choosePartner', call: 'DL9ABCDE', grid: 'JO62' });
    await before.ask({ type: 'enableTx', enabled: true });
    await until(() => existsSync(join(dir, 'contacts.json')));
    await first.stop('SIGTERM');
    const after = await connectTo((await serving({}, dir)).url);
    await after.until(({ qso }) => qso.dxCall === 'DL9ABCDE');
    expect([after.state.qso.dxGrid, after.state.tx.enabled]).toEqual(['JO62', false]);
  });

  test('saves a contact that the log had refused', async (context) => {
    let isFull = true;
    const saveContact = async (contact) => {
      if (isFull) throw new Error('disk full');
      air.log.set(contact.id, contact);
    };
    const air = new OnTheAir(context, Q65, { saveContact });
    await air.call('W6XYZ');
    await air.exchange('K1ABC W6XYZ -25', 'K1ABC W6XYZ RRR');
    await air.restart();
    expect(air.engine.notices()).toContain('Not yet in the log: W6XYZ');
    isFull = false;
    await air.engine.wait(6);
    expect([air.entries.length, air.qso.logged]).toEqual([1, true]);
    air.log.clear();
    await air.restart();
    expect(air.entries).toEqual([]);
  });

  test('is warned of while the state cannot be stored', async (context) => {
    let isFull = true;
    const store = volatileStateStore();
    const write = (...args) => (isFull ? Promise.reject(new Error('disk full')) : store.write(...args));
    const air = new OnTheAir(context, Q65, { stateStore: { ...store, write } });
    await air.do('choosePartner', { call: 'W6XYZ', grid: '' });
    await air.engine.wait(1);
    expect(air.engine.notices()).toContain('would not survive a restart: disk full');
    isFull = false;
    await air.engine.wait(6);
    expect(air.engine.notices()).not.toContain('survive');
    expect(store.read('contacts').current.partner.call).toBe('W6XYZ');
  });
});

describe('the stored contacts', () => {
  const released = () => JSON.parse(readFileSync(join(import.meta.dirname, '../released/contacts-1.json'), 'utf8'));

  test('of version 1 open whole', () => {
    const desk = new ContactDesk(released());
    desk.runTo(atMinute(1));
    expect(desk.contact.view).toMatchObject({
      dxCall: 'G4XYZ',
      nextMessage: 'RO',
      recent: [{ call: 'W6XYZ', phase: 'complete' }],
    });
    expect([[...desk.log.values()], desk.notices.all]).toEqual([released().unsaved, []]);
    expect(desk.stored).toEqual({ ...released(), unsaved: [] });
  });

  test('of yesterday leave no DX call, but an unsaved entry is still logged', () => {
    const desk = new ContactDesk(released());
    desk.time.utcMs = atMinute(24 * 60);
    desk.start();
    desk.runTo(atMinute(24 * 60 + 1));
    expect([desk.contact.view.dxCall, desk.contact.view.recent, desk.log.size]).toEqual(['', [], 1]);
  });

  test.for([null, 'text', [], { version: 2 }, { ...released(), current: { id: 1 } }])(
    'are warned of if damaged (%#)',
    (stored) => {
      const desk = new ContactDesk(stored);
      expect([desk.contact.view.dxCall, desk.notices.all[0].text]).toEqual([
        '',
        expect.stringContaining('could not all be read'),
      ]);
    },
  );

  test('with any one value replaced never stop the station', async () => {
    const places = (value) =>
      value && typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])])
        : [];
    const property = fc.property(fc.nat(), fc.jsonValue({ maxDepth: 1 }), (index, junk) => {
      const stored = released();
      const [owner, key] = places(stored).at(index % places(stored).length);
      owner[key] = junk;
      const desk = new ContactDesk(stored);
      desk.contact.hearPeriod(atMinute(1), [decodeOf('K1ABC G4XYZ RRR'), decodeOf('K1ABC W6XYZ 73')]);
      for (const minute of [2, 20, 70]) desk.runTo(atMinute(minute));
      expect(desk.contact.view.nextMessage ?? desk.contact.hold).toBeTruthy();
    });
    await fc.assert(property, { numRuns: 1000 });
  });
});
