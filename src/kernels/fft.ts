/** The Stockham radix-4 transform (Van Loan, Computational Frameworks for the Fast Fourier Transform, ch. 2). */
import { add, all, at, mul, productIm, productRe, put, sub } from './simd';

function putTransposed(array: usize, index: i32, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  put(array, index, v128.shuffle<f32>(lowAb, lowCd, 0, 1, 4, 5));
  put(array, index + 4, v128.shuffle<f32>(lowAb, lowCd, 2, 3, 6, 7));
  put(array, index + 8, v128.shuffle<f32>(highAb, highCd, 0, 1, 4, 5));
  put(array, index + 12, v128.shuffle<f32>(highAb, highCd, 2, 3, 6, 7));
}

/** With a stride of 1 the lanes hold four neighbouring butterflies. Otherwise they share one twiddle factor. */
function stage(re: usize, im: usize, toRe: usize, toIm: usize, size: i32, stride: i32): void {
  const isSingle = stride == 1;
  const angle = (-2 * Math.PI) / <f64>size;
  const lane = isSingle ? <f32>angle : <f32>0;
  const laneCos = f32x4(1, Mathf.cos(lane), Mathf.cos(2 * lane), Mathf.cos(3 * lane));
  const laneSin = f32x4(0, Mathf.sin(lane), Mathf.sin(2 * lane), Mathf.sin(3 * lane));
  const step = isSingle ? 4 : 1;
  const stepCos = Math.cos(angle * step);
  const stepSin = Math.sin(angle * step);
  const quarter = (size >> 2) * stride;
  let cos: f64 = 1;
  let sin: f64 = 0;
  for (let p = 0; p < size >> 2; p += step) {
    const cos1 = productRe(all(<f32>cos), all(<f32>sin), laneCos, laneSin);
    const sin1 = productIm(all(<f32>cos), all(<f32>sin), laneCos, laneSin);
    const cos2 = productRe(cos1, sin1, cos1, sin1);
    const sin2 = mul(add(cos1, cos1), sin1);
    const cos3 = productRe(cos1, sin1, cos2, sin2);
    const sin3 = productIm(cos1, sin1, cos2, sin2);
    for (let i = p * stride, to = 4 * i, end = i + stride; i < end; i += 4, to += 4) {
      const evenRe = add(at(re, i), at(re, i + 2 * quarter));
      const evenIm = add(at(im, i), at(im, i + 2 * quarter));
      const gapRe = sub(at(re, i), at(re, i + 2 * quarter));
      const gapIm = sub(at(im, i), at(im, i + 2 * quarter));
      const oddRe = add(at(re, i + quarter), at(re, i + 3 * quarter));
      const oddIm = add(at(im, i + quarter), at(im, i + 3 * quarter));
      const turnedRe = sub(at(im, i + quarter), at(im, i + 3 * quarter));
      const turnedIm = sub(at(re, i + 3 * quarter), at(re, i + quarter));
      const re1 = productRe(add(gapRe, turnedRe), add(gapIm, turnedIm), cos1, sin1);
      const im1 = productIm(add(gapRe, turnedRe), add(gapIm, turnedIm), cos1, sin1);
      const re2 = productRe(sub(evenRe, oddRe), sub(evenIm, oddIm), cos2, sin2);
      const im2 = productIm(sub(evenRe, oddRe), sub(evenIm, oddIm), cos2, sin2);
      const re3 = productRe(sub(gapRe, turnedRe), sub(gapIm, turnedIm), cos3, sin3);
      const im3 = productIm(sub(gapRe, turnedRe), sub(gapIm, turnedIm), cos3, sin3);
      if (isSingle) {
        putTransposed(toRe, to, add(evenRe, oddRe), re1, re2, re3);
        putTransposed(toIm, to, add(evenIm, oddIm), im1, im2, im3);
        continue;
      }
      put(toRe, to, add(evenRe, oddRe));
      put(toIm, to, add(evenIm, oddIm));
      put(toRe, to + stride, re1);
      put(toIm, to + stride, im1);
      put(toRe, to + 2 * stride, re2);
      put(toIm, to + 2 * stride, im2);
      put(toRe, to + 3 * stride, re3);
      put(toIm, to + 3 * stride, im3);
    }
    const next = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = next;
  }
}

function lastStage(from: usize, to: usize, stride: i32): void {
  for (let i = 0; i < stride; i += 4) {
    const first = at(from, i);
    const second = at(from, i + stride);
    put(to, i, add(first, second));
    put(to, i + stride, sub(first, second));
  }
}

/**
 * Transforms each column of a matrix of `size` rows in place. `columns` is 1 or a multiple of 4, and `size` at least
 * 16.
 */
export function fft(re: usize, im: usize, spareRe: usize, spareIm: usize, size: i32, columns: i32): void {
  let isInSpare = false;
  let stride = columns;
  for (; size >= 4; size >>= 2, stride <<= 2, isInSpare = !isInSpare) {
    if (isInSpare) stage(spareRe, spareIm, re, im, size, stride);
    else stage(re, im, spareRe, spareIm, size, stride);
  }
  if (size == 2) {
    lastStage(isInSpare ? spareRe : re, re, stride);
    lastStage(isInSpare ? spareIm : im, im, stride);
  } else if (isInSpare) {
    memory.copy(re, spareRe, (<usize>stride) << 2);
    memory.copy(im, spareIm, (<usize>stride) << 2);
  }
}
