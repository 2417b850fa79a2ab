/** Work on matrices of power against time and frequency. Every row length is a multiple of 4. */
import { add, all, at, floatAt, intAt, log, mul, power, put, putFloat, putInt, sub, total } from './simd';

/** Takes the transform of two real frames, one in each part, and gives the power in the first `bins` of each. */
export function splitPowers(re: usize, im: usize, size: i32, first: usize, second: usize, bins: i32): void {
  // The mirror of bin 0 is read from just past the end.
  putFloat(re, size, floatAt(re, 0));
  putFloat(im, size, floatAt(im, 0));
  for (let bin = 0; bin < bins; bin += 4) {
    const backRe = at(re, size - bin - 3);
    const backIm = at(im, size - bin - 3);
    const mirrorRe = v128.shuffle<f32>(backRe, backRe, 3, 2, 1, 0);
    const mirrorIm = v128.shuffle<f32>(backIm, backIm, 3, 2, 1, 0);
    put(first, bin, mul(all(0.25), power(add(at(re, bin), mirrorRe), sub(at(im, bin), mirrorIm))));
    put(second, bin, mul(all(0.25), power(sub(at(re, bin), mirrorRe), add(at(im, bin), mirrorIm))));
  }
}

/** Adds up the stretches of `matrix` that begin at each of `offsets`. */
export function sumRows(matrix: usize, offsets: usize, count: i32, sums: usize, length: i32): void {
  memory.fill(sums, 0, (<usize>length) << 2);
  let row = 0;
  for (; row + 2 < count; row += 3) {
    const a = intAt(offsets, row);
    const b = intAt(offsets, row + 1);
    const c = intAt(offsets, row + 2);
    for (let i = 0; i < length; i += 4)
      put(sums, i, add(add(at(sums, i), at(matrix, a + i)), add(at(matrix, b + i), at(matrix, c + i))));
  }
  for (; row < count; row++) {
    const a = intAt(offsets, row);
    for (let i = 0; i < length; i += 4) put(sums, i, add(at(sums, i), at(matrix, a + i)));
  }
}

/** For each column, the value that `rank` of the rows lie below, to 1%. Positive floats sort as their bits do. */
export function rankColumns(matrix: usize, offsets: usize, count: i32, rank: i32, levels: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    let level = i32x4.splat(0);
    for (let bit = 30; bit >= 16; bit--) {
      const trial = v128.or(level, i32x4.splat(1 << bit));
      let below = i32x4.splat(0);
      for (let row = 0; row < count; row++)
        below = i32x4.sub(below, i32x4.lt_s(at(matrix, intAt(offsets, row) + i), trial));
      level = v128.bitselect(trial, level, i32x4.le_s(below, i32x4.splat(rank)));
    }
    put(levels, i, level);
  }
}

/** Adds a row to `sums`, with no value counted above its ceiling. */
export function addClipped(row: usize, ceilings: usize, sums: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) put(sums, i, add(at(sums, i), f32x4.pmin(at(row, i), at(ceilings, i))));
}

/** Scales a row, takes away the noise's mean of 1, and lets values above `knee` grow only as their logarithm. */
export function whitenRow(row: usize, scales: usize, knee: f32, whitened: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    const value = mul(at(row, i), at(scales, i));
    const excess = log(f32x4.pmax(mul(value, all(1 / knee)), all(1)));
    put(whitened, i, add(f32x4.pmin(value, all(knee)), sub(mul(excess, all(3)), all(1))));
  }
}

/** The sums of `window` neighbours, for every `stride`th bin where they begin. */
export function sumWindows(row: usize, window: i32, stride: i32, sums: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    let sum: f32 = 0;
    for (let j = i * stride, end = j + window; j < end; j++) sum += floatAt(row, j);
    putFloat(sums, i, sum);
  }
}

/** Where `sums − penalty` beats `best`, it takes its place and `labels` gets `label`. */
export function keepBest(sums: usize, penalty: f32, label: i32, best: usize, labels: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    const score = sub(at(sums, i), all(penalty));
    put(labels, i, v128.bitselect(i32x4.splat(label), at(labels, i), f32x4.gt(score, at(best, i))));
    put(best, i, f32x4.pmax(at(best, i), score));
  }
}

/** Multiplies `length` samples from `first` on by a window. */
export function windowed(samples: usize, first: i32, window: usize, output: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) put(output, i, mul(at(samples, first + i), at(window, i)));
}

/**
 * For each row of a matrix, the value that `rank` of its cells lie below once each is multiplied by the scale of its
 * column, to 1%, and the sum of its cells before that. The matrix is left scaled.
 */
export function rankRows(
  matrix: usize,
  scales: usize,
  rank: i32,
  levels: usize,
  sums: usize,
  rows: i32,
  length: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const first = row * length;
    let sum = all(0);
    for (let i = 0; i < length; i += 4) {
      sum = add(sum, at(matrix, first + i));
      put(matrix, first + i, mul(at(matrix, first + i), at(scales, i)));
    }
    putFloat(sums, row, total(sum));
    let level = 0;
    for (let bit = 30; bit >= 16; bit--) {
      const trial = i32x4.splat(level | (1 << bit));
      let below = i32x4.splat(0);
      for (let i = 0; i < length; i += 4) below = i32x4.sub(below, i32x4.lt_s(at(matrix, first + i), trial));
      if (total(f32x4.convert_i32x4_s(below)) <= <f32>rank) level |= 1 << bit;
    }
    putInt(levels, row, level);
  }
}

/**
 * How much each bin of a row looks like a narrow line: 4·√power − 6, up to `maxScore`. Power is taken over the noise,
 * or over what the skirts of a louder tone could put there if that is more. Five bins are read beyond each end.
 */
export function scoreLines(row: usize, noise: usize, maxScore: f32, scores: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    const below = f32x4.pmax(at(row, i - 4), at(row, i - 5));
    const above = f32x4.pmax(at(row, i + 4), at(row, i + 5));
    const near = f32x4.pmax(f32x4.pmax(at(row, i - 2), at(row, i - 3)), f32x4.pmax(at(row, i + 2), at(row, i + 3)));
    const sidelobe = mul(all(0.1), f32x4.pmax(near, f32x4.pmax(below, above)));
    const floor = f32x4.pmax(at(noise, i), f32x4.pmax(sidelobe, mul(all(0.7), f32x4.pmin(below, above))));
    put(scores, i, f32x4.pmin(all(maxScore), sub(mul(all(4), f32x4.sqrt(f32x4.div(at(row, i), floor))), all(6))));
  }
}

/**
 * The Viterbi algorithm for tracks that move by at most one column a row, at `moveCost`, and may begin anywhere.
 * `totals` gets the score of the best track that ends in each cell, and `best` and `bestRows` the greatest in each
 * column.
 */
export function sumTracks(
  scores: usize,
  moveCost: f32,
  totals: usize,
  best: usize,
  bestRows: usize,
  rows: i32,
  length: i32,
): void {
  memory.fill(totals, 0, (<usize>length) << 2);
  memory.fill(best, 0, (<usize>length) << 2);
  for (let row = 1; row < rows; row++) {
    putFloat(totals, row * length, 0);
    for (let i = 0; i < length; i += 4) {
      const before = (row - 1) * length + i;
      const moved = sub(f32x4.pmax(at(totals, max(0, before - 1)), at(totals, before + 1)), all(moveCost));
      const sum = f32x4.pmax(all(0), add(f32x4.pmax(at(totals, before), moved), at(scores, before + length)));
      put(totals, before + length, sum);
      put(bestRows, i, v128.bitselect(i32x4.splat(row), at(bestRows, i), f32x4.gt(sum, at(best, i))));
      put(best, i, f32x4.pmax(at(best, i), sum));
    }
  }
}
