import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mean } from '../../src/shared/dsp/numbers.ts';
import { EchoAverage } from '../../src/shared/measure/echo.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { averageEchoes } from '../support/echoes.ts';
import { samplesOf } from '../support/programs.ts';
import { noise } from '../support/signals.ts';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

test('fading echoes at −30 dB are found in 50 pulses, and measured to about 1 dB', () => {
  const found = SEEDS.map((seed) => averageEchoes(seed, { snrDb: -30, offsetHz: 3 }));
  expect(Math.sqrt(mean(found.map(({ snrDb }) => (snrDb + 30) ** 2)))).toBeLessThan(1.2);
  for (const { frequencyErrorHz, widthHz, uncertaintyDb } of found) {
    expect(Math.abs(frequencyErrorHz - 3)).toBeLessThan(0.3);
    expect(widthHz).toBeLessThan(1);
    expect(uncertaintyDb > 0.5 && uncertaintyDb < 1.4).toBe(true);
  }
});

test('a wide echo is measured whole', () => {
  const { snrDb, widthHz } = averageEchoes(1, { snrDb: -22, widthHz: 60 });
  expect(Math.abs(snrDb + 22)).toBeLessThan(1);
  expect(widthHz > 50 && widthHz < 120).toBe(true);
});

test('noise, a carrier and silence are no echo', () => {
  for (const [i, carrierDb] of [-Infinity, -Infinity, -36, -30, -20, 0].entries())
    for (const widthHz of [0.2, 100]) expect(averageEchoes(i, { carrierDb, widthHz, pulses: 30 })).toBeNull();
  expect(new EchoAverage(1).add(new Float32Array(9000), new Float32Array(9000))).toBe(false);
});

test('an echo is found beside a louder carrier', () => {
  expect(averageEchoes(1, { snrDb: -25, carrierDb: -18, offsetHz: -4, pulses: 30 })).toMatchObject({
    frequencyErrorHz: expect.closeTo(-4, 0),
  });
});

test.for([
  [0, -22],
  [60, -15],
])("echosim's echoes %d Hz wide at %d dB are measured", ([spreadHz, snrDb], context) => {
  needPrograms(context, 'echosim');
  const cwd = scratchDir();
  const average = new EchoAverage(spreadHz);
  const seconds = 1.9;
  execFileSync('echosim', [1500, 6, spreadHz, 40, snrDb].map(String), { cwd });
  for (const [seed, file] of readdirSync(cwd)
    .filter((name) => name.endsWith('.wav'))
    .entries())
    average.add(samplesOf(join(cwd, file)).subarray(0, seconds * 12_000), noise(seed, seconds));
  const { figures } = average;
  // Its noise is not flat. Against the noise beside the echo, a plain periodogram finds 7 dB less than was asked for.
  expect(Math.abs(figures.snrDb - (snrDb - 7))).toBeLessThan(1.2);
  expect(Math.abs(figures.frequencyErrorHz - 6)).toBeLessThan(0.2 + spreadHz / 10);
  expect(figures.widthHz >= spreadHz / 3 && figures.widthHz < spreadHz + 0.5).toBe(true);
});
