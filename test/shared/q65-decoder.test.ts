import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decodePeriod } from '../../src/shared/decode-period.ts';
import { bandAround } from '../../src/shared/decode.ts';
import { parseWav } from '../../src/shared/dsp/wav.ts';
import { needPrograms, needShared, scratchDir } from '../support/counterparts.ts';
import { q65sim } from '../support/programs.ts';
import { addCarrier, addCarriers, addSignal, noise, RATE_HZ } from '../support/signals.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';
const stations = { myCall: 'K1ABC', dxCall: 'W9XYZ', dxGrid: 'EN37', heard: [] };
const NEAR = { mode: 'Q65-60A', band: bandAround(1500, 50), priority: bandAround(1500, 50) };
const ASSISTED = { ...NEAR, stations, assisted: true };

const messages = (decodes) => decodes.map(({ message }) => message);
const period = (seed, snrDb, message = MESSAGE) =>
  addSignal(noise(seed), { message, mode: 'Q65-60A', frequencyHz: 1510.3, snrDb });
function samplesOf(file) {
  const wav = parseWav(readFileSync(file));
  return wav.read(0, 0, wav.frameCount);
}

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

describe('assistance', () => {
  test('copies what is too weak without it, says so, and has a switch', () => {
    const periods = [3, 4, 5, 6].map((seed) => period(seed, -29.3));
    const copies = periods.flatMap((samples) => decodePeriod(samples, ASSISTED));
    expect(copies.length).toBeGreaterThanOrEqual(3);
    for (const copy of copies) expect(copy).toMatchObject({ message: MESSAGE, assist: expect.any(String) });
    expect(decodePeriod(periods[0], { ...ASSISTED, assisted: false, earlier: periods.slice(1) })).toEqual([]);
  });

  test('never turns another message into the one expected', () => {
    const others = ['K1ABC W9XYZ EN38', 'K1ABC W9XYY EN37', 'K1ABD W9XYZ RRR', 'K1ABC W9XYZ R FN42', 'CQ W9XYZ EN36'];
    for (let seed = 10; seed < 25; seed++) {
      const sent = others[seed % others.length];
      expect(
        messages(decodePeriod(period(seed, -27 - (seed % 3), sent), ASSISTED)).filter((message) => message !== sent),
      ).toEqual([]);
    }
  });

  test('averages periods and counts them, but not into a period where the station is gone', () => {
    const [present, ...earlier] = [30, 31, 32, 33].map((seed) => period(seed, -29.5, 'G4ABC VK7XYZ -21'));
    expect(decodePeriod(present, { ...NEAR, assisted: true })).toEqual([]);
    expect(decodePeriod(present, { ...NEAR, assisted: true, earlier })).toMatchObject([
      { message: 'G4ABC VK7XYZ -21', assist: 'average', periods: 4 },
    ]);
    expect(decodePeriod(noise(34), { ...ASSISTED, earlier: [35, 36].map((seed) => period(seed, -22)) })).toEqual([]);
  });

  test('finds nothing in noise, carriers or silence', () => {
    for (const samples of [
      noise(40),
      addCarriers(noise(41), 41),
      new Float32Array(60 * RATE_HZ),
      noise(42).fill(0, 0, 30 * RATE_HZ),
    ]) {
      expect(decodePeriod(samples, { ...ASSISTED, band: undefined })).toEqual([]);
    }
  });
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
