/** Log-likelihoods of the 64 symbols in each place of a codeword, at 64 · symbol + place. Place 63 is padding. */
import {
  add,
  all,
  at,
  byteAt,
  exp,
  floatAt,
  intAt,
  log,
  mul,
  power,
  productIm,
  productRe,
  put,
  putFloat,
  sub,
} from './simd';

const Q = 64;
export const TIMING_STEPS = 256;

/** Σ weight · Re(y·conj(y′)) over terms, each two offsets into the spectra, for `tones` tones `toneStep` apart. */
export function weighBins(
  re: usize,
  im: usize,
  offsets: usize,
  weights: usize,
  terms: i32,
  toneStep: i32,
  tones: i32,
  sums: usize,
  length: i32,
): void {
  memory.fill(sums, 0, (<usize>(tones * length)) << 2);
  for (let tone = 0; tone < tones; tone++) {
    for (let term = 0; term < terms; term++) {
      const a = tone * toneStep + intAt(offsets, 2 * term);
      const b = tone * toneStep + intAt(offsets, 2 * term + 1);
      const weight = all(floatAt(weights, term));
      for (let i = 0, to = tone * length; i < length; i += 4, to += 4) {
        const product = add(mul(at(re, a + i), at(re, b + i)), mul(at(im, a + i), at(im, b + i)));
        put(sums, to, add(at(sums, to), mul(weight, product)));
      }
    }
  }
}

/**
 * For a channel of mean m and variance v, |y|² − |y − m|²/(1 + v) − ln(1 + v) is the sum of a part that needs no phase,
 * put in `steady`, and the real part of 2·y·conj(m)/(1 + v), put in `phased`. `channel` has rows for Re m, Im m and v.
 */
export function matchChannel(
  re: usize,
  im: usize,
  channel: usize,
  steady: usize,
  phasedRe: usize,
  phasedIm: usize,
): void {
  for (let place = 0; place < Q; place += 4) {
    const spread = add(all(1), at(channel, 2 * Q + place));
    const inverse = f32x4.div(all(1), spread);
    const meanRe = mul(at(channel, place), mul(all(2), inverse));
    const meanIm = mul(at(channel, Q + place), mul(all(-2), inverse));
    const cost = add(mul(power(at(channel, place), at(channel, Q + place)), inverse), log(spread));
    for (let i = place; i < Q * Q; i += Q) {
      put(steady, i, sub(mul(power(at(re, i), at(im, i)), sub(all(1), inverse)), cost));
      put(phasedRe, i, productRe(at(re, i), at(im, i), meanRe, meanIm));
      put(phasedIm, i, productIm(at(re, i), at(im, i), meanRe, meanIm));
    }
  }
}

export function addScaled(sums: usize, values: usize, scale: f32, length: i32): void {
  for (let i = 0; i < length; i += 4) put(sums, i, add(at(sums, i), mul(at(values, i), all(scale))));
}

/** Gives each place's probabilities, and the logarithm of its mean likelihood. */
export function normalise(logs: usize, probabilities: usize, logMeans: usize): void {
  for (let place = 0; place < Q; place += 4) {
    let most = at(logs, place);
    for (let i = place; i < Q * Q; i += Q) most = f32x4.pmax(most, at(logs, i));
    let sum = all(0);
    for (let i = place; i < Q * Q; i += Q) {
      put(probabilities, i, exp(sub(at(logs, i), most)));
      sum = add(sum, at(probabilities, i));
    }
    const inverse = f32x4.div(all(1), sum);
    for (let i = place; i < Q * Q; i += Q) put(probabilities, i, mul(at(probabilities, i), inverse));
    put(logMeans, place, add(most, log(mul(sum, all(1 / <f32>Q)))));
  }
}

/** ln(64·P), with P kept above `floor`. `moments` gets two rows: the mean of that under P, and of its square. */
export function toScores(probabilities: usize, floor: f32, scores: usize, moments: usize): void {
  for (let place = 0; place < Q; place += 4) {
    let first = all(0);
    let second = all(0);
    for (let i = place; i < Q * Q; i += Q) {
      const p = mul(add(at(probabilities, i), all(floor)), all(1 / (1 + <f32>Q * floor)));
      const score = log(mul(p, all(<f32>Q)));
      put(scores, i, score);
      first = add(first, mul(p, score));
      second = add(second, mul(mul(p, score), score));
    }
    put(moments, place, first);
    put(moments, Q + place, second);
  }
}

/** Three rows: the means of Re y, Im y and |y|² over the symbols. */
export function expectAmplitudes(probabilities: usize, re: usize, im: usize, means: usize): void {
  memory.fill(means, 0, 3 * Q * 4);
  for (let i = 0; i < Q * Q; i += 4) {
    const place = i & (Q - 1);
    const p = at(probabilities, i);
    put(means, place, add(at(means, place), mul(p, at(re, i))));
    put(means, Q + place, add(at(means, Q + place), mul(p, at(im, i))));
    put(means, 2 * Q + place, add(at(means, 2 * Q + place), mul(p, power(at(re, i), at(im, i)))));
  }
}

/**
 * The logarithm of each place's mean likelihood, for every step of timing. A step turns tone k by k/256 of a cycle.
 * A place's row of the table holds the steps twice over, so that it can be read from any start. `circle` is cosines.
 */
export function tabulateTiming(
  steady: usize,
  phasedRe: usize,
  phasedIm: usize,
  firstTone: i32,
  circle: usize,
  table: usize,
): void {
  const lanes = memory.data(16, 16);
  for (let place = 0; place < Q; place += 4) {
    let most = all(-1e30);
    for (let i = place; i < Q * Q; i += Q)
      most = f32x4.pmax(most, add(at(steady, i), f32x4.sqrt(power(at(phasedRe, i), at(phasedIm, i)))));
    for (let step = 0; step < TIMING_STEPS; step++) {
      let sum = all(0);
      for (let i = place, turn = firstTone * step; i < Q * Q; i += Q, turn += step) {
        const cos = all(floatAt(circle, turn & (TIMING_STEPS - 1)));
        const sin = all(floatAt(circle, (turn - TIMING_STEPS / 4) & (TIMING_STEPS - 1)));
        sum = add(sum, exp(add(sub(at(steady, i), most), productRe(at(phasedRe, i), at(phasedIm, i), cos, sin))));
      }
      put(lanes, 0, add(most, log(mul(sum, all(1 / <f32>Q)))));
      for (let lane = 0; lane < 4; lane++) {
        putFloat(table, 2 * (place + lane) * TIMING_STEPS + step, floatAt(lanes, lane));
        putFloat(table, (2 * (place + lane) + 1) * TIMING_STEPS + step, floatAt(lanes, lane));
      }
    }
  }
}

/** The total of `values` along each of `count` codewords, which lie 64 bytes apart. */
export function sumAlong(values: usize, codewords: usize, count: i32, sums: usize): void {
  for (let word = 0; word < count; word++) {
    let sum: f32 = 0;
    for (let place = 0; place < Q - 1; place++) sum += floatAt(values, Q * byteAt(codewords, Q * word + place) + place);
    putFloat(sums, word, sum);
  }
}

/** Adds the values along each codeword into its column, in the row of each symbol. */
export function collectBySymbol(values: usize, codewords: usize, count: i32, matrix: usize, columns: i32): void {
  for (let word = 0; word < count; word++) {
    for (let place = 0; place < Q - 1; place++) {
      const symbol = byteAt(codewords, Q * word + place);
      const to = symbol * columns + word;
      putFloat(matrix, to, floatAt(matrix, to) + floatAt(values, Q * symbol + place));
    }
  }
}

export function findColumnPeaks(matrix: usize, peaks: usize, peakRows: usize, rows: i32, columns: i32): void {
  for (let column = 0; column < columns; column += 4) {
    let peak = at(matrix, column);
    let peakRow = i32x4.splat(0);
    for (let row = 1; row < rows; row++) {
      const value = at(matrix, row * columns + column);
      peakRow = v128.bitselect(i32x4.splat(row), peakRow, f32x4.gt(value, peak));
      peak = f32x4.pmax(peak, value);
    }
    put(peaks, column, peak);
    put(peakRows, column, peakRow);
  }
}
