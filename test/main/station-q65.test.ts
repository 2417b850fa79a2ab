/** The engine in Q65, with a scripted decoder. */
import { expect, test } from 'vitest';
import { formatAdif } from '../../src/main/log/adif.ts';
import { standardMessages } from '../../src/shared/contact/standard-messages.ts';
import { patchSettings } from '../../src/shared/contract/settings.ts';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';
import { decodeOf, settingsWith, simulatedEngine } from '../support/engine.ts';

/** On the hour, when a first period begins in every mode. */
const FIRST_SECONDS = 600;

/** Calls CQ, or `dxCall`. Each entry of `heard` is what one of the partner's periods brings. */
async function work(context, { mode = 'Q65-30B', patch = {}, dxCall = '', heard }) {
  const jobs = [];
  const decoder = {
    decode: async (job) => [heard[jobs.push(job) - 1] ?? []].flat().map((message) => decodeOf(message, { snrDb: 3 })),
  };
  const engine = simulatedEngine(
    context,
    { watchdogMinutes: 60, profiles: { '2m': { mode } }, ...patch },
    { decoder, startSeconds: FIRST_SECONDS - 2 },
  );
  await engine.do('choosePartner', { call: dxCall, grid: '' });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(FIRST_SECONDS + (2 * heard.length * PROTOCOLS[mode].periodMs) / 1000 - 0.6);
  return Object.assign(engine, { jobs, contacts: () => [...engine.log.values()] });
}

test.for(['Q65-15A', 'Q65-30B', 'Q65-120E', 'Q65-300A'])(
  'a contact in %s keeps its periods, and is logged',
  async (mode, context) => {
    const engine = await work(context, { mode, heard: ['K1ABC W9XYZ EN37', 'K1ABC W9XYZ R-35', 'K1ABC W9XYZ 73'] });
    expect(engine.sent()).toEqual(['CQ K1ABC FN42', 'W9XYZ K1ABC +03', 'W9XYZ K1ABC RRR']);
    const [contact] = engine.contacts();
    expect([contact.reportReceived, contact.endUtcMs - contact.startUtcMs]).toEqual([
      '-35',
      5 * PROTOCOLS[mode].periodMs,
    ]);
    expect(formatAdif([contact], '')).toContain(`<MODE:4>MFSK <SUBMODE:3>Q65 <COMMENT:${mode.length}>${mode} `);
  },
);

test.for([
  ['', ['K1ABC W9XYZ EN37', 'K1ABC W9XYZ RR73', []], ['CQ K1ABC FN42', 'W9XYZ K1ABC R FN42', 'W9XYZ K1ABC 73']],
  ['W9XYZ', ['K1ABC W9XYZ R EN37', 'K1ABC W9XYZ 73'], ['W9XYZ K1ABC FN42', 'W9XYZ K1ABC RRR']],
])('the contest exchange is locators (DX call "%s")', async ([dxCall, heard, sent], context) => {
  const engine = await work(context, { patch: { contestExchange: true }, dxCall, heard });
  expect([engine.sent(), engine.contacts()]).toMatchObject([
    sent,
    [{ reportSent: 'FN42', reportReceived: 'EN37', complete: true }],
  ]);
});

test('a nonstandard call is logged in full, and an unknown hash is nobody', async (context) => {
  const heard = [
    'K1ABC <...> -10',
    '<K1ABC> YW18FIFA',
    'K1ABC <...> R-10',
    'K1ABC <YW18FIFA> R-11',
    '<K1ABC> YW18FIFA 73',
  ];
  const engine = await work(context, { heard });
  expect(engine.sent()).toEqual([
    'CQ K1ABC FN42',
    'CQ K1ABC FN42',
    '<YW18FIFA> K1ABC +03',
    '<YW18FIFA> K1ABC +03',
    'YW18FIFA <K1ABC> RRR',
  ]);
  expect(engine.contacts()).toMatchObject([{ call: 'YW18FIFA', reportReceived: '-11', complete: true }]);
  expect(engine.jobs.at(-1).stations).toMatchObject({
    myCall: 'K1ABC',
    dxCall: 'YW18FIFA',
    heard: expect.arrayContaining(['YW18FIFA']),
  });
});

test('every kind of call has all six messages, and each names both stations as written', () => {
  const calls = (base) => [base, `${base}/P`, `${base}/R`, `PJ4/${base}`];
  for (const [myCall, dxCall] of calls('K1ABC').flatMap((mine) => calls('G4XYZ').map((theirs) => [mine, theirs]))) {
    const { cq, ...directed } = standardMessages({ myCall, myGrid: 'FN42', mode: 'Q65-60A' }, dxCall, -20);
    expect(cq).toContain(myCall);
    for (const message of Object.values(directed)) {
      expect(PROTOCOLS['Q65-60A'].textAsSent(message)).toBe(message);
      expect(message.replace(/[<>]/g, '').split(' ').slice(0, 2)).toEqual([dxCall, myCall]);
    }
  }
});

test('callers who answer together wait in a list until they are worked', async (context) => {
  const engine = await work(context, {
    heard: [
      ['K1ABC W9XYZ EN37', 'K1ABC G4XYZ IO91', 'K1ABC VK7XYZ QE37'],
      'K1ABC W9XYZ R-20',
      ['K1ABC W9XYZ 73', 'CQ VK7XYZ QE37'],
    ],
  });
  const { callers } = engine.station.state;
  expect(callers).toMatchObject([{ call: 'G4XYZ' }]);
  await engine.do('answer', { lineId: callers[0].lineId });
  await engine.wait(3);
  expect([engine.sent().at(-1), engine.station.state.callers]).toEqual(['G4XYZ K1ABC +03', []]);
});

test.for([
  [true, [0, 1, 2, 3, 3, 3]],
  [false, [0, 0, 0, 0, 0, 0]],
])(
  'with assistance %s, the last three periods of a turn are offered for averaging, even once the partner is copied',
  async ([assistance, counts], context) => {
    const patch = { assistance, profiles: { '2m': { mode: 'Q65-15A', rxAudioHz: 1300 } } };
    const engine = await work(context, {
      mode: 'Q65-15A',
      patch,
      dxCall: 'W9XYZ',
      heard: [[], [], [], [], 'K1ABC W9XYZ EN37', []],
    });
    expect(engine.jobs.map(({ earlier, assisted }) => [earlier.length, assisted])).toEqual(
      counts.map((count) => [count, assistance]),
    );
  },
);

test('each mode keeps its own settings, and a change of period turns Tx off', async (context) => {
  const on2m = (profile) => ({ profiles: { '2m': profile } });
  const away = settingsWith(
    on2m({ txAudioHz: 1100, toleranceHz: 20 }),
    on2m({ mode: 'Q65-60E' }),
    on2m({ toleranceHz: 500 }),
  );
  expect(away.profiles['2m']).toMatchObject({ txAudioHz: 700, useShorthand: false });
  const back = patchSettings(away, on2m({ mode: 'JT65B' }));
  expect(back.profiles['2m']).toMatchObject({ txAudioHz: 1100, toleranceHz: 20, useShorthand: true });
  expect(patchSettings(back, on2m({ mode: 'Q65-60E' })).profiles['2m'].toleranceHz).toBe(500);

  const engine = await work(context, { heard: [[]] });
  await engine.change(on2m({ mode: 'Q65-60A' }));
  expect(engine.station.state.tx.enabled).toBe(false);
});
