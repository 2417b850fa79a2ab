/** Partners with unusual calls, exchanges and habits, through the real engine. */
import { describe, expect, test } from 'vitest';
import { baseCall, isCallsign } from '../../src/shared/amateur/callsign.ts';
import { contactCommands } from '../../src/shared/contact/commands.ts';
import { parseMessage } from '../../src/shared/contact/parse-message.ts';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';
import { decodeOf } from '../support/engine.ts';
import { OnTheAir } from '../support/on-the-air.ts';

const Q65 = { profiles: { '2m': { mode: 'Q65-60A' } } };
const { textAsSent } = PROTOCOLS['Q65-60A'];

describe("the form of a call is the operator's choice", () => {
  test('when it is corrected, even if the longer form is heard again', async (context) => {
    const air = new OnTheAir(context, Q65);
    await air.call('W6XYZ/P');
    await air.exchange('K1ABC W6XYZ/P -25');
    await air.do('choosePartner', { call: 'W6XYZ', grid: '' });
    expect(await air.exchange('K1ABC W6XYZ/P RRR')).toEqual(['W6XYZ K1ABC R-21']);
    expect(air.entries).toMatchObject([{ call: 'W6XYZ', reportReceived: '-25' }]);
    await air.do('choosePartner', { call: 'W6XYZ/R', grid: '' });
    expect(air.entries).toMatchObject([{ call: 'W6XYZ/R' }]);
  });

  test.for([
    ['Q65', Q65, 'CQ W6XYZ CM87'],
    ['JT65', {}, 'CQ W6XYZ CM87'],
    ['Q65', Q65, 'K1ABC W6XYZ CM87'],
    ['JT65', {}, 'K1ABC W6XYZ CM87'],
  ])('in %s, when the box holds KH6/W6XYZ and another form is answered (%#)', async ([, patch, heard], context) => {
    const air = new OnTheAir(context, patch);
    await air.do('choosePartner', { call: 'KH6/W6XYZ', grid: 'BL11' });
    await air.exchange(heard);
    await air.doubleClick(heard);
    const [sent] = await air.exchange('K1ABC W6XYZ -25', 'K1ABC W6XYZ RRR');
    expect([sent, air.entries]).toMatchObject([
      expect.stringMatching(/^W6XYZ K1ABC/),
      [{ call: 'W6XYZ', grid: 'CM87' }],
    ]);
  });

  test('but a JT65 report, which has no room for the prefix, does not drop it', async (context) => {
    const air = new OnTheAir(context);
    await air.call('KH6/W6XYZ');
    await air.exchange('K1ABC W6XYZ -25');
    await air.doubleClick('K1ABC W6XYZ -25');
    expect(air.qso.dxCall).toBe('KH6/W6XYZ');
  });
});

test('of two streams from the partner, the one to us counts, however weak', async (context) => {
  const withOther = (message) => [decodeOf('G4XYZ W6XYZ -05', { snrDb: -5, frequencyHz: 1500 }), decodeOf(message)];
  const air = new OnTheAir(context, Q65);
  await air.exchange(withOther('K1ABC W6XYZ CM87').reverse());
  expect(air.engine.station.state.callers).toMatchObject([{ call: 'W6XYZ' }]);
  await air.doubleClick('K1ABC W6XYZ CM87');
  const sent = await air.exchange(
    withOther('K1ABC W6XYZ R-25'),
    withOther('K1ABC W6XYZ R-25'),
    withOther('K1ABC W6XYZ 73'),
  );
  expect(sent).toEqual(['W6XYZ K1ABC -21', 'W6XYZ K1ABC RRR', 'W6XYZ K1ABC RRR']);
  expect([air.entries, air.engine.station.settings.profiles['2m'].rxAudioHz]).toMatchObject([
    [{ complete: true }],
    1300,
  ]);
});

test.for([
  { heard: ['K1ABC W6XYZ R CM87', 'K1ABC W6XYZ 73'], reply: 'RRR', reportSent: 'FN42', reportReceived: 'CM87' },
  {
    heard: ['<K1ABC> <W6XYZ> 570123 CM87AB', 'K1ABC W6XYZ RR73'],
    reply: 'R-21',
    reportReceived: '570123',
    grid: 'CM87AB',
  },
  { heard: ['<K1ABC> <W6XYZ> R 590003 CM87AB', 'K1ABC W6XYZ 73'], reply: 'RRR', reportReceived: '590003' },
  { heard: ['K1ABC W6XYZ 2A SV', 'K1ABC W6XYZ RR73'], reply: 'R-21', reportReceived: '2A SV' },
  { heard: ['TU; K1ABC W6XYZ 579 CA', 'K1ABC W6XYZ RR73'], reply: 'R-21', reportReceived: '579 CA' },
  { heard: ['K1ABC W6XYZ -25', 'K1ABC W6XYZ RR73'], isContest: true, reply: 'R FN42', reportReceived: '-25' },
])(
  'an exchange that differs from ours is followed, with a note: $heard',
  async ({ heard, reply, isContest, ...entry }, context) => {
    expect(heard.map(textAsSent)).toEqual(heard);
    const air = new OnTheAir(context, { ...Q65, contestExchange: !!isContest });
    await air.call('W6XYZ');
    expect(await air.exchange(...heard)).toEqual(['W6XYZ K1ABC FN42', `W6XYZ K1ABC ${reply}`]);
    expect(air.entries).toMatchObject([{ ...entry, complete: true }]);
    expect(air.engine.notices()).toContain(`${entry.reportReceived}, which differs from your exchange`);
  },
);

test("each half of a DXpedition's message is followed, after a CQ with one letter", async (context) => {
  const air = new OnTheAir(context, Q65);
  await air.exchange('CQ K W6XYZ CM87');
  await air.doubleClick('CQ K W6XYZ CM87');
  const sent = await air.exchange('G4XYZ RR73; K1ABC <W6XYZ> -16', 'K1ABC RR73; W9XYZ <W6XYZ> -18', []);
  expect(sent).toEqual(['W6XYZ K1ABC FN42', 'W6XYZ K1ABC R-21', 'W6XYZ K1ABC 73']);
  expect(air.entries).toMatchObject([{ call: 'W6XYZ', grid: 'CM87', reportReceived: '-16', complete: true }]);
  expect(air.engine.notices()).not.toContain('differs');
});

test.for(['DL9ABCDE', 'GB2012', 'PA/3Z100'])('%s is worked by hash in Q65, and held in JT65', async (call, context) => {
  expect(contactCommands[0].parse({ type: 'choosePartner', call, grid: '' }).call).toBe(call);
  const heard = [`CQ ${call}`, `K1ABC <${call}> -25`, `<K1ABC> ${call} RRR`];
  const air = new OnTheAir(context, Q65);
  await air.exchange(heard[0]);
  await air.doubleClick(heard[0]);
  const sent = await air.exchange(heard[1], heard[2], []);
  expect(sent).toEqual([`<${call}> K1ABC FN42`, `<${call}> K1ABC R-21`, `${call} <K1ABC> 73`]);
  expect([...heard, ...sent].map(textAsSent)).toEqual([...heard, ...sent]);
  expect(air.entries).toMatchObject([{ call }]);
  await air.engine.change({ profiles: { '2m': { mode: 'JT65B' } } });
  expect(air.engine.station.state.tx.hold).toContain('do not fit a JT65 message');
});

test('W9XY/VP2E is called as W9XY in JT65, and logged in full', async (context) => {
  const air = new OnTheAir(context);
  await air.call('W9XY/VP2E');
  expect(await air.exchange('K1ABC W9XY -25', 'RRR')).toEqual(['W9XY K1ABC FN42', 'RO']);
  expect(air.entries).toMatchObject([{ call: 'W9XY/VP2E' }]);
});

test('a prefix that looks like a call is not taken for the station, on either side', () => {
  const calls = [
    'VP2E/W9XY',
    'K1A/VK9X',
    'CE0Y/K1A',
    'G4XY/KH7K/P',
    '3DA0/K1A',
    'VP2E/DL9ABCDE',
    'GB2012/P',
    'VP2E/P',
    'K1ABC/YO2026',
  ];
  expect(calls.map(baseCall)).toEqual(['W9XY', 'K1A', 'K1A', 'G4XY', 'K1A', 'DL9ABCDE', 'GB2012', 'VP2E', 'K1ABC']);
});

test('locators, reports, prefixes and words are no callsigns', () => {
  const words = ['FN42', 'RR73', '73', 'KH6', '570123', 'TEST', 'TNX73', 'R-21', 'DL9ABCDEFGHI', 'K1ABC/', 'KH6/P'];
  expect(words.filter(isCallsign)).toEqual([]);
  expect(
    ['CQ FN42', 'K1ABC RR73', 'K1ABC W6XYZ TNX', 'K1ABC RR73; W9XYZ <...> -18'].map((text) => parseMessage(text)),
  ).toEqual([null, null, null, null]);
});
