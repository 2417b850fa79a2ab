/** Work on audio: the polyphase resampler's inner loop, and the measurement and subtraction of a tone. */
import { add, all, at, mul, productIm, productRe, put, putFloat, sub, total } from './simd';

/**
 * Output n is the input from n · `step` on, times the row of `taps` for the nearest of `phases` fractions of a sample.
 */
export function interpolate(
  input: usize,
  step: f64,
  taps: usize,
  phases: i32,
  length: i32,
  output: usize,
  count: i32,
): void {
  for (let n = 0; n < count; n++) {
    const position = <f64>n * step;
    const start = <i32>position;
    const row = <i32>((position - <f64>start) * <f64>phases + 0.5) * length;
    let sum = all(0);
    for (let k = 0; k < length; k += 4) sum = add(sum, mul(at(taps, row + k), at(input, start + k)));
    putFloat(output, n, total(sum));
  }
}

/** The cosines of four successive phases, which are given in cycles. */
function cosines(cycles: f64, step: f64): v128 {
  const radians = <f32>(2 * Math.PI * (cycles - Math.floor(cycles)));
  const stepRadians = <f32>(2 * Math.PI * step);
  return f32x4(
    Mathf.cos(radians),
    Mathf.cos(radians + stepRadians),
    Mathf.cos(radians + 2 * stepRadians),
    Mathf.cos(radians + 3 * stepRadians),
  );
}

/** The gains of four samples, with 0 for any that is silent. */
function liveGains(audio: usize, gains: usize, index: i32): v128 {
  return v128.and(at(gains, index), f32x4.ne(at(audio, index), all(0)));
}

/**
 * Correlates `count` samples from `first` on with a tone that has been multiplied by `gains`, as the audio has. Its
 * phase starts at `cycles` and advances by `step`. `sums` gets the real part, the imaginary part and the sum of the
 * squared gains.
 */
export function correlateTone(
  audio: usize,
  gains: usize,
  first: i32,
  count: i32,
  cycles: f64,
  step: f64,
  sums: usize,
): void {
  const turnCos = all(<f32>Math.cos(8 * Math.PI * step));
  const turnSin = all(<f32>Math.sin(8 * Math.PI * step));
  let cos = cosines(cycles, step);
  let sin = cosines(cycles - 0.25, step);
  let re = all(0);
  let im = all(0);
  let weight = all(0);
  for (let i = first; i < first + count; i += 4) {
    const gain = liveGains(audio, gains, i);
    const value = mul(gain, at(audio, i));
    re = add(re, mul(value, cos));
    im = sub(im, mul(value, sin));
    weight = add(weight, mul(gain, gain));
    const next = productRe(cos, sin, turnCos, turnSin);
    sin = productIm(cos, sin, turnCos, turnSin);
    cos = next;
  }
  putFloat(sums, 0, total(re));
  putFloat(sums, 1, total(im));
  putFloat(sums, 2, total(weight));
}

/** Subtracts such a tone, with the complex amplitude `re` + i·`im`. Silence stays silent. */
export function removeTone(
  audio: usize,
  gains: usize,
  first: i32,
  count: i32,
  cycles: f64,
  step: f64,
  re: f32,
  im: f32,
): void {
  const turnCos = all(<f32>Math.cos(8 * Math.PI * step));
  const turnSin = all(<f32>Math.sin(8 * Math.PI * step));
  let cos = cosines(cycles, step);
  let sin = cosines(cycles - 0.25, step);
  for (let i = first; i < first + count; i += 4) {
    put(audio, i, sub(at(audio, i), mul(liveGains(audio, gains, i), productRe(cos, sin, all(re), all(im)))));
    const next = productRe(cos, sin, turnCos, turnSin);
    sin = productIm(cos, sin, turnCos, turnSin);
    cos = next;
  }
}
