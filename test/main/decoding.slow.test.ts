/** Between the decoder and the contact: threads, early results, doubt, deep search and the averaging buttons. */
import { expect, test } from 'vitest';
import { DecoderPool } from '../../src/main/decoder/decoder-pool.ts';
import { partnerJobOf } from '../../src/main/decoder/job-parts.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { decodeOf, simulatedEngine } from '../support/engine.ts';
import { addSignal, noise, RATE_HZ } from '../support/signals.ts';

const heardIn = (engine) => engine.station.activity.lines.filter(({ kind }) => kind === 'heard');

test.for([1, 2])(
  "on %d threads, the partner's decode comes first, and once, and then the rest of the passband",
  async (threads, context) => {
    const decoder = new DecoderPool(threads);
    context.onTestFinished(() => decoder.close());
    const signals = [
      { message: 'CQ G4XYZ IO91', frequencyHz: 600, snrDb: -22 },
      { message: 'K1ABC W9XYZ -15', frequencyHz: 1500, snrDb: -20 },
    ];
    const samples = signals.reduce(addSignal, noise(1));
    const job = {
      mode: 'JT65B',
      priority: bandAround(1500, 50),
      budgetMs: Infinity,
      stations: { myCall: 'K1ABC', dxCall: 'W9XYZ', dxGrid: '', heard: [] },
    };
    const earlyCandidates = await decoder.searchEarly({ ...job, samples: samples.slice(0, 48 * RATE_HZ) });
    let first;
    const decodes = await decoder.decode({ ...job, samples, earlyCandidates }, (some) => (first = some));
    expect([first, decodes]).toMatchObject([
      [{ message: signals[1].message }],
      signals.map(({ message }) => ({ message })),
    ]);

    await expect(decoder.decode({ ...job, samples: null })).rejects.toThrow();
    expect(await decoder.decode({ ...job, samples, band: job.priority })).toEqual(first);
  },
);

test('the search begins before the signal ends, and an early decode is shown at once but only once', async (context) => {
  const [partner, other] = [decodeOf('K1ABC W9XYZ EN37'), decodeOf('CQ G4XYZ IO91', { frequencyHz: 600 })];
  const jobs = [];
  const decoder = {
    searchEarly: async (job) => (jobs.push(job), ['candidate']),
    decode: async (job, onFirst) => (jobs.push(job), onFirst([partner]), await engine.wait(2), [other, partner]),
  };
  const engine = simulatedEngine(context, {}, { decoder, startSeconds: 0 });
  await engine.runTo(52);
  expect(jobs.map(({ samples }) => Math.round(samples.length / RATE_HZ))).toEqual([48, 51]);
  expect([jobs[1].earlyCandidates, heardIn(engine)]).toMatchObject([['candidate'], [partner]]);
  await engine.runTo(59);
  expect(heardIn(engine)).toMatchObject([partner, other]);
});

test('a doubtful decode is shown, but moves no contact, lists no caller and feeds no deep search', async (context) => {
  const engine = simulatedEngine(context);
  const doubtful = (message) => decodeOf(message, { assist: 'likely message', doubtful: true });
  engine.script.push([doubtful('K1ABC W9XYZ EN37')], [doubtful('K1ABC W9XYZ -15')], [decodeOf('K1ABC W9XYZ EN37')]);
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(118);
  expect([engine.station.state.qso.dxCall, engine.station.state.callers, engine.station.stations.known]).toEqual([
    '',
    [],
    [],
  ]);
  await engine.do('answer', { lineId: heardIn(engine)[0].id });
  await engine.runTo(365);
  expect(engine.sent()).toEqual(['CQ K1ABC FN42', 'W9XYZ K1ABC FN42', 'W9XYZ K1ABC FN42', 'W9XYZ K1ABC FN42 OOO']);
  expect(engine.station.stations.known).toEqual([{ call: 'W9XYZ', grid: 'EN37' }]);
});

test('Include, Exclude and Clear choose the periods that are averaged', async (context) => {
  const counts = [];
  const decoder = { decode: async ({ earlier }) => (counts.push(earlier.length), []) };
  const engine = simulatedEngine(context, {}, { decoder });
  await engine.do('choosePartner', { call: 'W9XYZ', grid: '' });
  await engine.do('enableTx', { enabled: true });
  const views = [];
  for (const [turn, actions] of [[], ['exclude'], ['exclude', 'include', 'include'], ['clear'], []].entries()) {
    await engine.runTo(120 * turn + 118);
    for (const action of actions) await engine.do('changeAverage', { action });
    views.push(Object.values(engine.station.state.rx.average));
  }
  expect(counts).toEqual([0, 1, 1, 2, 0]);
  expect(views).toEqual([
    [1, true],
    [1, false],
    [2, true],
    [0, false],
    [1, true],
  ]);
});

test('with no partner, every period is kept, and the decoder is told its age and what was copied in it', async (context) => {
  const jobs = [];
  const copy = decodeOf('CQ G4XYZ IO91');
  const decoder = { decode: async (job) => (jobs.push(job), [copy]) };
  const engine = simulatedEngine(context, {}, { decoder, startSeconds: 0 });
  await engine.runTo(298);
  expect(jobs.at(-1).earlier).toHaveLength(2);
  expect(jobs.at(-1).earlierDetails).toMatchObject([
    { periodsAgo: 4, decodes: [copy] },
    { periodsAgo: 2, decodes: [copy] },
  ]);
});

test('callers are expected in their own turn, on their own frequencies, for twenty periods', async (context) => {
  const callers = [];
  const first = [decodeOf('K1ABC G4XYZ IO91', { frequencyHz: 600 }), decodeOf('CQ DL1ABC JO62', { frequencyHz: 900 })];
  const decoder = { decode: async ({ stations }) => (callers.push(stations.callers) === 1 ? first : []) };
  const engine = simulatedEngine(context, {}, { decoder, startSeconds: 0 });
  await engine.runTo(21 * 60);
  const waiting = [{ call: 'G4XYZ', grid: 'IO91', frequencyHz: 600 }];
  expect([...callers.slice(0, 5), callers[18], callers[20]]).toEqual([[], [], waiting, [], waiting, waiting, []]);
});

test("the partner's job has no callers, and only the periods since its last copy", () => {
  const band = bandAround(1500, 50);
  const job = {
    stations: { dxCall: 'W9XYZ', callers: [{ call: 'G4XYZ' }] },
    earlier: ['copied', 'elsewhere', 'doubtful'],
    earlierDetails: [{ frequencyHz: 1500 }, { frequencyHz: 600 }, { frequencyHz: 1500, doubtful: true }].map(
      (decode) => ({
        decodes: [decode],
      }),
    ),
  };
  expect(partnerJobOf(job, band)).toMatchObject({
    band,
    earlier: ['elsewhere', 'doubtful'],
    stations: { callers: [] },
  });
});

test('with no partner, what one period gives comes first, and then the averages', async (context) => {
  const decoder = new DecoderPool(1);
  context.onTestFinished(() => decoder.close());
  const loud = { message: 'CQ G4XYZ IO91', frequencyHz: 600, snrDb: -15 };
  const faint = { message: 'CQ VK7XYZ QE37', frequencyHz: 700, snrDb: -29.5 };
  const [samples, ...earlier] = [1, 2, 3, 4].map((seed) => addSignal(noise(seed), faint));
  const job = { mode: 'JT65B', band: bandAround(650, 100), assisted: true, budgetMs: Infinity, earlier };
  let first;
  const decodes = await decoder.decode({ ...job, samples: addSignal(samples, loud) }, (some) => (first = some));
  expect([first, decodes]).toMatchObject([
    [{ message: loud.message }],
    [{ message: loud.message }, { message: faint.message, periods: 4 }],
  ]);
});

test('the decoder is told where the Moon is, and when in the period the radio was retuned', async (context) => {
  const jobs = [];
  const decoder = { decode: async (job) => (jobs.push(job), []) };
  const patch = { band: '23cm', profiles: { '23cm': { dopplerMethod: 'constantOnMoon' } } };
  const engine = simulatedEngine(context, patch, { decoder, startSeconds: 0 });
  await engine.runTo(118);
  const { moon, retuneSeconds } = jobs[1];
  expect(moon.delaySeconds).toBeCloseTo(2.4, 0);
  expect(retuneSeconds.length).toBeGreaterThan(1);
  expect(retuneSeconds.filter((seconds) => seconds < 0 || seconds > 54)).toEqual([]);
});
