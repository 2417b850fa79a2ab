import { expect, test } from 'vitest';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { needPrograms, needShared, scratchDir } from '../support/counterparts.ts';
import { q65sim, samplesOf } from '../support/programs.ts';
import { addCarrier, addCarriers, addSignal, noise, RATE_HZ } from '../support/signals.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';
const stations = { myCall: 'K1ABC', dxCall: 'W9XYZ', dxGrid: 'EN37', heard: [] };
const NEAR = { mode: 'Q65-60A', band: bandAround(1500, 50), priority: bandAround(1500, 50) };
const ASSISTED = { ...NEAR, stations, assisted: true };

const messages = (decodes) => decodes.map(({ message }) => message);
const period = (seed, snrDb, message = MESSAGE) =>
  addSignal(noise(seed), { message, mode: 'Q65-60A', frequencyHz: 1510.3, snrDb });

test.for([
  ['210106_1621.wav', 'Q65-60A', ['W7GJ N8JX EN73', 'W7GJ N0TB -15', 'W7GJ W1VD FN31', 'W7GJ VE1JF RRR']],
  ['201212_1838.wav', 'Q65-60D', ['VK7MO K6QPV DM12']],
])('the real recording %s gives its messages and no others', ([name, mode, expected], context) => {
  expect(messages(decodePeriod(samplesOf(needShared(context, `recordings/${name}`)), { mode }))).toEqual(expected);
});

test.for([
  ['Q65-15C', -15, 20, 0],
  ['Q65-30A', -20, 1, 12],
  ['Q65-30D', -14, 150, 0],
  ['Q65-60A', -22, 0.2, -15],
  ['Q65-60D', -17, 60, 80],
  ['Q65-60E', -13, 400, 0],
  ['Q65-120E', -21, 40, 0],
  ['Q65-120F', -21, 20, 0],
  ['Q65-300A', -30, 0.1, 0],
])(
  "q65sim's %s at %i dB, %f Hz wide and drifting %i Hz a minute, is copied and measured",
  ([mode, snrDb, spreadHz, driftHzPerMinute], context) => {
    needPrograms(context, 'q65sim');
    const [file] = q65sim(scratchDir(), {
      mode,
      message: MESSAGE,
      snrDb,
      spreadHz,
      driftHzPerMinute,
      frequencyHz: 900,
      dtSeconds: 0.4,
    });
    const decodes = decodePeriod(samplesOf(file), { mode, band: bandAround(900, 150) });
    expect(decodes).toMatchObject([{ message: MESSAGE, assist: null, periods: 1 }]);
    expect(Math.abs(decodes[0].snrDb - snrDb)).toBeLessThanOrEqual(3);
    if (spreadHz >= 40) expect(Math.abs(Math.log2(decodes[0].widthHz / spreadHz))).toBeLessThan(1.5);
  },
);

test.for(['Q65-15A', 'Q65-60A', 'Q65-60E'])('a very loud or noiseless %s signal is copied once', (mode) => {
  for (const samples of [noise(1), new Float32Array(60 * RATE_HZ)]) {
    addSignal(samples, { message: MESSAGE, mode, frequencyHz: 1490, snrDb: 20, dtSeconds: 0 });
    expect(messages(decodePeriod(samples, { ...ASSISTED, mode }))).toEqual([MESSAGE]);
  }
});

test('overlapping signals are copied beside a carrier, and a hash is resolved from the same period', () => {
  const signals = [
    ['CQ PJ4/W9XYZ', 1400, -10],
    ['<PJ4/W9XYZ> G4ABC IO91', 1440, -22],
    ['<YW18FIFA> G4ABC -05', 2000, -22],
  ];
  const samples = addCarrier(noise(2), { frequencyHz: 2050, snrDb: -5 });
  for (const [message, frequencyHz, snrDb] of signals)
    addSignal(samples, { message, mode: 'Q65-60A', frequencyHz, snrDb });
  expect(messages(decodePeriod(samples, { mode: 'Q65-60A' }))).toEqual([
    signals[0][0],
    signals[1][0],
    '<...> G4ABC -05',
  ]);
});

test('drifting carriers do not spell a codeword with runs in it', () => {
  // The first two did, when a tone counted however often it was used.
  for (const seed of [500_305, 500_369, 1, 8])
    expect(decodePeriod(addCarriers(noise(seed), seed), { ...ASSISTED, band: undefined })).toEqual([]);
  for (const driftHzPerMinute of [-14, -7, 4, 10]) {
    const samples = addCarrier(noise(driftHzPerMinute), { frequencyHz: 1540, snrDb: -21, driftHzPerMinute });
    expect(decodePeriod(samples, ASSISTED)).toEqual([]);
  }
});

test('a single tone is told from a carrier by starting and stopping on time', () => {
  const anywhere = { mode: 'Q65-60A', band: bandAround(1500, 300) };
  expect(decodePeriod(period(50, -18, '@1750').subarray(0, 55 * RATE_HZ), anywhere)).toMatchObject([
    { message: '@1750', shorthand: true },
  ]);
  expect(decodePeriod(addCarrier(noise(51), { frequencyHz: 1500, snrDb: -18 }), anywhere)).toEqual([]);
  expect(
    decodePeriod(
      addCarrier(noise(52), { frequencyHz: 1500, snrDb: -10 })
        .fill(0, 0, 3.4 * RATE_HZ)
        .subarray(0, 55 * RATE_HZ),
      anywhere,
    ),
  ).toEqual([]);
});

test.for([
  ['Q65-15A', 15, 0],
  ['Q65-30B', 30, 2.5],
  ['Q65-60D', 60, 2.5],
])('in %s, the sync tone of a message is not a single tone', ([mode, seconds, delaySeconds]) => {
  const message = 'K1ABC W9XYZ R-05';
  for (const [i, frequencyHz] of [1000, 1250, 1500, 1750].entries())
    for (let step = 0; step < 6; step++) {
      const signal = {
        mode,
        message,
        frequencyHz,
        snrDb: 4 * i - 8,
        dtSeconds: delaySeconds - 0.12 + 0.01 * (4 * step + i),
      };
      const options = { mode, band: bandAround(frequencyHz, 30), depth: 'fast' };
      expect(messages(decodePeriod(addSignal(noise(53 + i, seconds), signal), options))).toEqual([message]);
    }
});

test.for(['CQ PJ4/W9XYZ', 'K1ABC/P W9XYZ/P R EN37', 'TNX 73 GL'])(
  '%s, which is of a rarer type, is copied when weak',
  (message) => {
    expect(messages(decodePeriod(period(60, -28, message), NEAR))).toEqual([message]);
  },
);
