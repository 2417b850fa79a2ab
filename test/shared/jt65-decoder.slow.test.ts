import { describe, expect, test } from 'vitest';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { JT65_MODES } from '../../src/shared/modes/modes.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { jt65sim, samplesOf } from '../support/programs.ts';
import { addCarrier, addCarriers, addSignal, noise, RATE_HZ } from '../support/signals.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';
const NEAR = bandAround(1500, 200);
const decode = (samples, mode = 'JT65B', band = NEAR) => decodePeriod(samples, { mode, band });
const messages = (decodes) => decodes.map(({ message }) => message);

function simulated(context, signal) {
  needPrograms(context, 'jt65sim');
  return decode(samplesOf(jt65sim(scratchDir(), { message: MESSAGE, ...signal })[0]), signal.mode);
}

describe("WSJT-X's simulated signals", () => {
  test.for(JT65_MODES)('%s is copied, with its level, time and frequency', (mode, context) => {
    const [copy, ...others] = simulated(context, { mode, snrDb: -18, frequencyHz: 1432.1, dtSeconds: 2.3 });
    expect([copy.message, others]).toEqual([MESSAGE, []]);
    expect(Math.abs(copy.snrDb + 18)).toBeLessThanOrEqual(1);
    expect(Math.abs(copy.dtSeconds - 2.3)).toBeLessThan(0.1);
    expect(Math.abs(copy.frequencyHz - 1432.1)).toBeLessThan(0.7);
  });

  test.for(['RO', 'RRR', '73', `${MESSAGE} OOO`])('%s is copied', (message, context) => {
    expect(simulated(context, { mode: 'JT65B', snrDb: -20, message })).toMatchObject([
      { message, frequencyHz: expect.closeTo(1500, -0.5) },
    ]);
  });

  test.for([8, 20])('a drift of %i Hz a minute is followed', (driftHzPerMinute, context) => {
    const [copy] = simulated(context, { mode: 'JT65B', snrDb: -20, driftHzPerMinute });
    expect(copy.message).toBe(MESSAGE);
    expect(Math.abs(copy.driftHzPerMinute - driftHzPerMinute)).toBeLessThan(3);
  });
});

test.for([-1, 5])('a DT of %i s is within the search', (dtSeconds) => {
  expect(decode(addSignal(noise(1), { message: MESSAGE, frequencyHz: 1500, snrDb: -22, dtSeconds }))).toMatchObject([
    { message: MESSAGE, dtSeconds: expect.closeTo(dtSeconds, 1) },
  ]);
});

test('several signals are copied across the passband, overlapping or not', () => {
  const signals = [
    ['CQ G4XYZ IO91', 320, -22],
    ['K1ABC VK7XYZ -15', 1200, -8],
    ['K1ABC W9XYZ EN37 OOO', 1260, -21],
    ['RRR', 1900, -24],
    ['TNX 73 GL', 2500, -20],
  ];
  const samples = addCarrier(noise(2), { frequencyHz: 2600, snrDb: 0 });
  for (const [i, [message, frequencyHz, snrDb]] of signals.entries())
    addSignal(samples, { message, frequencyHz, snrDb, dtSeconds: 2 + i / 5 });
  expect(messages(decodePeriod(samples, { mode: 'JT65B' }))).toEqual(signals.map(([message]) => message));
});

describe.for(JT65_MODES)('in %s', (mode) => {
  test.for([MESSAGE, `${MESSAGE} OOO`, { JT65A: 'RO', JT65B: '73', JT65C: 'RRR' }[mode]])(
    '%s is copied once, and nothing else, however strong',
    (message) => {
      const signal = { message, mode, frequencyHz: 1487 };
      for (const samples of [
        addSignal(noise(3), { ...signal, snrDb: -22 }),
        addSignal(noise(4), { ...signal, snrDb: 15 }),
        addSignal(new Float32Array(60 * RATE_HZ), { ...signal, snrDb: 20 }),
      ]) {
        expect(messages(decode(samples, mode))).toEqual([message]);
      }
    },
  );

  test('a signal of another submode gives nothing false', () => {
    for (const other of JT65_MODES.filter((each) => each !== mode)) {
      expect(
        messages(decode(addSignal(noise(5), { message: MESSAGE, mode: other, frequencyHz: 1450, snrDb: -5 }), mode)),
      ).toEqual([]);
    }
  });
});

test('a weak shorthand is copied alone, whatever the noise beside it', () => {
  for (let seed = 100; seed < 112; seed++) {
    const message = ['RO', 'RRR', '73'][seed % 3];
    const mode = JT65_MODES[(seed >> 2) % 3];
    expect(
      messages(decode(addSignal(noise(seed), { message, mode, frequencyHz: 1400 + seed, snrDb: -23 }), mode)),
    ).toEqual([message]);
  }
});

test.for([-15, 0, 10])('a carrier of %i dB among its tones does not hide a signal', (snrDb) => {
  for (const frequencyHz of [1571.3, 1600, 1600.7, 1700]) {
    const samples = addCarrier(addSignal(noise(13), { message: MESSAGE, frequencyHz: 1500, snrDb: -19 }), {
      frequencyHz,
      snrDb,
    });
    expect(messages(decode(samples))).toEqual([MESSAGE]);
  }
});

test('noise, carriers, silence and scraps give nothing', () => {
  const inputs = [
    noise(6),
    addCarriers(noise(7), 7),
    addCarriers(noise(8), 8),
    new Float32Array(60 * RATE_HZ),
    noise(9).fill(0, 0, 35 * RATE_HZ),
    noise(10).slice(0, 12 * RATE_HZ),
    new Float32Array(0),
  ];
  for (const samples of inputs) expect(decodePeriod(samples, { mode: 'JT65B' })).toEqual([]);
});

test.for([
  ['start', 0, 14],
  ['middle', 20, 28],
  ['end', 38, 60],
])('a period that has lost its %s is still copied', ([, fromSeconds, toSeconds]) => {
  const samples = addSignal(noise(11), { message: MESSAGE, frequencyHz: 1500, snrDb: -18 }).fill(
    0,
    fromSeconds * RATE_HZ,
    toSeconds * RATE_HZ,
  );
  expect(messages(decode(samples))).toEqual([MESSAGE]);
});

test("with no time left, the partner's frequency is still read", () => {
  const samples = addSignal(addSignal(noise(12), { message: 'CQ G4XYZ IO91', frequencyHz: 700, snrDb: -10 }), {
    message: MESSAGE,
    frequencyHz: 1500,
    snrDb: -20,
  });
  expect(
    messages(decodePeriod(samples, { mode: 'JT65B', priority: bandAround(1500, 50), shouldStop: () => true })),
  ).toEqual([MESSAGE]);
});
