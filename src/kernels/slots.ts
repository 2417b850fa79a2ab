/** Matrices with a column for each slot, so that four slots are worked on at once. */
import { add, all, at, floatAt, intAt, mul, power, productIm, productRe, put, putFloat, total } from './simd';

function gather(samples: usize, starts: usize, column: i32, row: i32): v128 {
  return f32x4(
    floatAt(samples, intAt(starts, column) + row),
    floatAt(samples, intAt(starts, column + 1) + row),
    floatAt(samples, intAt(starts, column + 2) + row),
    floatAt(samples, intAt(starts, column + 3) + row),
  );
}

/** Copies `rows` samples from each start into a column. */
export function cutColumns(samples: usize, starts: usize, matrix: usize, rows: i32, columns: i32): void {
  for (let column = 0; column < columns; column += 4)
    for (let row = 0; row < rows; row++) put(matrix, row * columns + column, gather(samples, starts, column, row));
}

/**
 * Multiplies each column by a rotating phasor. `phasors` has four rows: the first value, and the step, as cosine and
 * sine.
 */
export function rotateColumns(re: usize, im: usize, phasors: usize, rows: i32, columns: i32): void {
  for (let column = 0; column < columns; column += 4) {
    let cos = at(phasors, column);
    let sin = at(phasors, columns + column);
    const stepCos = at(phasors, 2 * columns + column);
    const stepSin = at(phasors, 3 * columns + column);
    for (let i = column; i < rows * columns; i += columns) {
      const turned = productRe(at(re, i), at(im, i), cos, sin);
      put(im, i, productIm(at(re, i), at(im, i), cos, sin));
      put(re, i, turned);
      const next = productRe(cos, sin, stepCos, stepSin);
      sin = productIm(cos, sin, stepCos, stepSin);
      cos = next;
    }
  }
}

/** Multiplies each row by its gain, and gives each column's total power with no bin counted above `ceiling`. */
export function scaleRows(
  re: usize,
  im: usize,
  gains: usize,
  ceiling: f32,
  totals: usize,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const gain = all(floatAt(gains, row));
    for (let column = 0, i = row * columns; column < columns; column += 4, i += 4) {
      put(re, i, mul(at(re, i), gain));
      put(im, i, mul(at(im, i), gain));
      put(totals, column, add(at(totals, column), f32x4.pmin(power(at(re, i), at(im, i)), all(ceiling))));
    }
  }
}

/** Over the first `count` columns of each row: the total power, and the total with no bin counted above `ceiling`. */
export function sumRowPowers(
  re: usize,
  im: usize,
  ceiling: f32,
  totals: usize,
  clipped: usize,
  rows: i32,
  columns: i32,
  count: i32,
): void {
  for (let row = 0; row < rows; row++) {
    let sum = all(0);
    let clippedSum = all(0);
    for (let i = row * columns, end = i + count; i < end; i += 4) {
      sum = add(sum, power(at(re, i), at(im, i)));
      clippedSum = add(clippedSum, f32x4.pmin(power(at(re, i), at(im, i)), all(ceiling)));
    }
    putFloat(totals, row, total(sum));
    putFloat(clipped, row, total(clippedSum));
  }
}

/** Multiplies each column by its gain. */
export function scaleColumns(matrix: usize, gains: usize, rows: i32, columns: i32): void {
  for (let row = 0; row < rows; row++)
    for (let column = 0, i = row * columns; column < columns; column += 4, i += 4)
      put(matrix, i, mul(at(matrix, i), at(gains, column)));
}

/** Each column is a sequence times one row of `chirps`, which has a column for each drift. */
export function applyChirps(
  sequenceRe: usize,
  sequenceIm: usize,
  chirpsRe: usize,
  chirpsIm: usize,
  re: usize,
  im: usize,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const a = all(floatAt(sequenceRe, row));
    const b = all(floatAt(sequenceIm, row));
    for (let i = row * columns, end = i + columns; i < end; i += 4) {
      put(re, i, productRe(a, b, at(chirpsRe, i), at(chirpsIm, i)));
      put(im, i, productIm(a, b, at(chirpsRe, i), at(chirpsIm, i)));
    }
  }
}

/**
 * Smooths the power down each column with a one-pole filter, forward and back, and gives each column's peak and its
 * row.
 */
export function findSmoothedPeaks(
  re: usize,
  im: usize,
  pole: f32,
  spare: usize,
  peaks: usize,
  peakRows: usize,
  rows: i32,
  columns: i32,
): void {
  for (let column = 0; column < columns; column += 4) {
    let level = all(0);
    for (let row = 0, i = column; row < rows; row++, i += columns) {
      level = add(mul(level, all(pole)), power(at(re, i), at(im, i)));
      put(spare, 4 * row, level);
    }
    let peak = all(0);
    let peakRow = i32x4.splat(0);
    level = all(0);
    for (let row = rows - 1; row >= 0; row--) {
      level = add(mul(level, all(pole)), at(spare, 4 * row));
      peakRow = v128.bitselect(i32x4.splat(row), peakRow, f32x4.gt(level, peak));
      peak = f32x4.pmax(peak, level);
    }
    put(peaks, column, peak);
    put(peakRows, column, peakRow);
  }
}
