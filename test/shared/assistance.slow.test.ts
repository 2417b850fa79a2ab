/** Signals that only deep search, the list of callers or an average can copy. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { formatWav } from '../../src/shared/dsp/wav.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { libration } from '../support/command.ts';
import { scratchDir } from '../support/counterparts.ts';
import { addSignal, noise, RATE_HZ } from '../support/signals.ts';
import { repeatedPeriods, stationList } from '../support/stations.ts';

const ALONE = { myCall: 'K1ABC', dxCall: '', dxGrid: '', heard: [] };
const IN_CONTACT = { ...ALONE, dxCall: 'W9XYZ', dxGrid: 'EN37' };
const band = bandAround(1500, 20);

describe.for([
  { mode: 'JT65B', faintDb: -30 },
  { mode: 'Q65-60A', faintDb: -31.5 },
])('$mode', ({ mode, faintDb }) => {
  const period = (seed, message, placement) =>
    addSignal(noise(seed), { mode, message, frequencyHz: 1505.3, snrDb: faintDb, ...placement });

  test('deep search finds the last of 5,000 stations, unless its Moon is down', () => {
    const known = stationList(1, 5000);
    const { call, grid } = known.at(-1);
    const message = `CQ ${call} ${grid}`;
    const options = { mode, band, priority: band, assisted: true, stations: { ...ALONE, known } };
    const samples = period(4, message, { snrDb: faintDb - 0.5 });
    const above = placeOf(grid);
    const below = { latitudeDeg: -above.latitudeDeg, longitudeDeg: above.longitudeDeg + 180 };
    const decodeWith = (sublunarPoint) =>
      decodePeriod(samples, { ...options, moon: { sublunarPoint, delaySeconds: 2.5 } });
    expect(decodeWith(above)).toMatchObject([{ message, assist: 'deep search' }]);
    expect(decodeWith(below)).toEqual([]);
  });

  test("a caller's report is expected on its own frequency, and nowhere else", () => {
    const message = 'K1ABC G4ABC R-22';
    const samples = period(6, message, { frequencyHz: 1305.3, snrDb: faintDb - 0.5 });
    const calledOn = (frequencyHz) =>
      decodePeriod(samples, {
        mode,
        band: bandAround(1400, 120),
        priority: band,
        assisted: true,
        stations: { ...IN_CONTACT, callers: [{ call: 'G4ABC', grid: 'IO91', frequencyHz }] },
      });
    expect(calledOn(1300)).toMatchObject([{ message, assist: 'likely message' }]);
    expect(calledOn(1400)).toEqual([]);
  });

  test('a drifting CQ is averaged with no call and no F Tol', () => {
    const message = 'CQ VK7XYZ QE37';
    const signal = { mode, message, snrDb: faintDb - 0.5, frequencyHz: 612.3, driftHzPerMinute: 8 };
    const { samples, ...earlier } = repeatedPeriods(1, signal, 4);
    const options = { mode, band: bandAround(600, 100), assisted: true };
    expect(decodePeriod(samples, options)).toEqual([]);
    expect(decodePeriod(samples, { ...options, ...earlier })).toMatchObject([{ message, periods: 4 }]);
  });
});

test('decode --average follows a station that sends in every second period of a recording', async () => {
  const message = 'CQ W9XYZ EN37';
  const samples = new Float32Array(5 * 60 * RATE_HZ);
  for (let period = 0; period < 5; period++) {
    const signal = { message, snrDb: -29.7, frequencyHz: 1490 + 2 * period };
    samples.set(period % 2 ? noise(period) : addSignal(noise(period), signal), period * 60 * RATE_HZ);
  }
  const file = join(scratchDir(), 'periods.wav');
  writeFileSync(file, formatWav(samples, RATE_HZ));
  const { stdout } = await libration('decode', '--mode', 'JT65B', '--json', '--freq', 1500, '--average', file);
  expect(JSON.parse(stdout.trim().split('\n').at(-1))).toMatchObject({ message, period: 4 });
});
