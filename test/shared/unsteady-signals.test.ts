import { expect, test } from 'vitest';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { combineRows, inverseFactorOf, logDeterminantOf, solve } from '../../src/shared/dsp/cholesky.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { simulatePeriod } from '../support/faults.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';

function decodesOf(seed, scene, knowsRetunes = false) {
  const { samples, retuneSeconds } = simulatePeriod(seed, { message: MESSAGE, ...scene });
  const band = bandAround(1500, 100);
  return decodePeriod(samples, { mode: scene.mode, band, retuneSeconds: knowsRetunes ? retuneSeconds : [] });
}

test.each([
  ['JT65B', 'dropouts', -23, 4],
  ['JT65B', 'dropouts', -27, 9],
  ['JT65B', 'oven', -26.5, 5],
  ['JT65B', 'steps', -26.8, 2],
  ['Q65-60A', 'oven', -27.2, 6],
  ['Q65-60A', 'warm-up', -27.7, 2],
])('%s with %s is copied at %d dB', { timeout: 60_000 }, (mode, fault, snrDb, seed) => {
  expect(decodesOf(seed, { mode, snrDb, faults: [fault] })).toMatchObject([{ message: MESSAGE, assist: null }]);
});

test('knowing when our own radio was retuned copies a signal that is otherwise lost', { timeout: 60_000 }, () => {
  const scene = { mode: 'Q65-60A', snrDb: -27.5, faults: ['steps'] };
  expect(decodesOf(1, scene)).toEqual([]);
  expect(decodesOf(1, scene, true)).toMatchObject([{ message: MESSAGE }]);
});

test('a strong signal that wanders is measured along its curve, as a narrow one', { timeout: 60_000 }, () => {
  const decodes = decodesOf(1, { mode: 'Q65-60A', snrDb: -12, faults: ['oven'] });
  expect(decodes).toMatchObject([{ message: MESSAGE }]);
  expect(decodes[0].widthHz).toBeLessThan(2);
});

test("the Cholesky factor solves a system and gives its matrix's determinant", () => {
  const matrix = [Float64Array.of(4, 2, 0), Float64Array.of(2, 5, 1), Float64Array.of(0, 1, 3)];
  const factor = inverseFactorOf(matrix);
  const product = combineRows(matrix, solve(factor, [1, -2, 3]));
  expect([...product]).toEqual([1, -2, 3].map((value) => expect.closeTo(value, 9)));
  expect(logDeterminantOf(factor)).toBeCloseTo(Math.log(44), 9);
});
