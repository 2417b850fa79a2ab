import { clamp } from './numbers.ts';

export type Curve = readonly (readonly [x: number, y: number])[];

/** Straight lines on logarithmic axes between points in order of x, and level beyond the ends. */
export function interpolateLogLog(curve: Curve, x: number): number {
  if (curve.length === 1) return curve[0][1];
  const upper = clamp(curve.findLastIndex(([each]) => each <= x) + 1, 1, curve.length - 1);
  const [x0, y0] = curve[upper - 1];
  const [x1, y1] = curve[upper];
  return y0 * (y1 / y0) ** clamp(Math.log(x / x0) / Math.log(x1 / x0) || 0, 0, 1);
}
