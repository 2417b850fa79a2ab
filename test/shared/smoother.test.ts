import { expect, test } from 'vitest';
import { Random } from '../../src/shared/dsp/random.ts';
import { smootherOf } from '../../src/shared/dsp/smoother.ts';

const LENGTH = 400;
const seriesOf = (valueAt) => Array.from({ length: LENGTH }, (_, i) => valueAt(i));

test.for([2, 3])('of order %d, it halves a wave at its cutoff', (order) => {
  const wave = seriesOf((i) => Math.cos((2 * Math.PI * i) / 20));
  const smooth = smootherOf(
    seriesOf(() => 1),
    order,
    20,
  );
  expect(smooth(wave)[200]).toBeCloseTo(0.5, 4);
});

test.for([2, 3])('of order %d, it follows a polynomial of lower order across a gap and to the ends', (order) => {
  const random = new Random(order);
  const truth = seriesOf((i) => 3 - (i / 100) ** (order - 1));
  const weights = seriesOf((i) => (i > 100 && i < 120 ? 0 : random.between(0.2, 1)));
  const curve = smootherOf(weights, order, 30)(truth.map((value, i) => (weights[i] > 0 ? value : 50)));
  for (const [i, value] of truth.entries()) expect(curve[i]).toBeCloseTo(value, 2);
});
