/** The polyphase resampler's inner loop. */
import { add, all, at, mul, putFloat, total } from './simd';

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
