/** Linear polarisation along the path. Angles run clockwise from horizontal, seen from behind the antenna. */
import { bestOf, modulo } from '../dsp/numbers.ts';

/** How a pair of crossed antennas is mounted: horizontal and vertical, or at 45° and 135°. */
export const LAYOUTS = ['+', 'x'] as const;
export type Layout = (typeof LAYOUTS)[number];

/** The angle of the antenna on the left audio channel. The one on the right channel is 90° further round. */
export const LEFT_ANGLE_DEG: Record<Layout, number> = { '+': 0, x: 45 };

/** Linear polarisation repeats every 180°. This gives the equivalent angle from −90° to +90°. */
export function foldedDeg(angleDeg: number): number {
  return 90 - modulo(90 - angleDeg, 180);
}

/**
 * The polarisation mismatch in each direction. Faraday rotation has the same sign in both directions, and the
 * spatial offset has opposite signs.
 */
export function mismatchesDeg(offsetDeg: number, faradayDeg: number): { atDx: number; fromDx: number } {
  return { atDx: faradayDeg - offsetDeg, fromDx: faradayDeg + offsetDeg };
}

/**
 * The ideal transmit polarisation, and the nearer of our two antennas to it, given the angle at which the
 * partner's signal arrives. The partner is assumed to transmit and receive on one antenna.
 */
export function txAdvice(
  arrivalDeg: number,
  offsetDeg: number,
  layout: Layout,
): { idealDeg: number; antennaDeg: number } {
  const idealDeg = modulo(2 * offsetDeg - arrivalDeg, 180);
  const antennasDeg = [0, 90].map((angleDeg) => angleDeg + LEFT_ANGLE_DEG[layout]);
  return { idealDeg, antennaDeg: bestOf(antennasDeg, (angleDeg) => -Math.abs(foldedDeg(angleDeg - idealDeg))) };
}
