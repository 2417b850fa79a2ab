/** Linear polarisation along the path. Angles run clockwise from horizontal, seen from behind the antenna. */
import { bestOf, modulo } from '../dsp/numbers.ts';

export const LAYOUTS = ['+', 'x'] as const;
export type Layout = (typeof LAYOUTS)[number];

/** The left channel's antenna. The right one is 90° further. */
export const LEFT_ANGLE_DEG: Record<Layout, number> = { '+': 0, x: 45 };

/** The same polarisation, from −90° to +90°. */
export function foldedDeg(angleDeg: number): number {
  return 90 - modulo(90 - angleDeg, 180);
}

/** Faraday rotation turns both directions the same way, and the spatial offset turns them oppositely. */
export function mismatchesDeg(offsetDeg: number, faradayDeg: number): { atDx: number; fromDx: number } {
  return { atDx: faradayDeg - offsetDeg, fromDx: faradayDeg + offsetDeg };
}

/** For a partner who sends and listens on one antenna: the ideal angle, and the nearer of our two. */
export function txAdvice(
  arrivalDeg: number,
  offsetDeg: number,
  layout: Layout,
): { idealDeg: number; antennaDeg: number } {
  const idealDeg = modulo(2 * offsetDeg - arrivalDeg, 180);
  const antennasDeg = [0, 90].map((angleDeg) => angleDeg + LEFT_ANGLE_DEG[layout]);
  return { idealDeg, antennaDeg: bestOf(antennasDeg, (angleDeg) => -Math.abs(foldedDeg(angleDeg - idealDeg))) };
}
