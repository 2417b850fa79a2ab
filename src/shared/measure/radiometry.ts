/** From the noise of the Sun or Moon to G/Ts, and from a cross scan to the beam. */
import { meanOverDisc } from '../budget/antenna.ts';
import { gOverTsDb } from '../budget/equations.ts';
import { atmosphereLossDb, type Source, wideningSquareDeg } from '../budget/sources.ts';
import { decibels } from '../dsp/numbers.ts';

export interface ScanPoint {
  /** Where the beam was thought to point, less where the source is, as angles on the sky. */
  readonly acrossDeg: number;
  readonly upDeg: number;
  /** Over cold sky. */
  readonly y: number;
}

export interface ScanFit {
  readonly y: number;
  readonly acrossDeg: number;
  readonly upDeg: number;
  readonly beamwidthDeg: number;
}

/** Below this share of the peak, a real beam is no longer Gaussian. */
const LEAST_SHARE = 0.1;

/** Equations 12 and 13, corrected for a source that is not small in the beam, and for the air in front of it. */
export function meritDb(
  y: number,
  source: Source,
  beamwidthDeg: number,
  frequencyHz: number,
  elevationDeg: number,
): number {
  return (
    gOverTsDb(y, source.fluxSfu, frequencyHz) -
    decibels(meanOverDisc(source.diameterDeg, beamwidthDeg)) +
    atmosphereLossDb(frequencyHz, elevationDeg)
  );
}

/** Gauss–Jordan elimination of normal equations, each with its right-hand side last. */
function solve(rows: number[][]): number[] {
  for (const [i, pivot] of rows.entries())
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[i] / pivot[i];
      pivot.forEach((value, column) => (row[column] -= factor * value));
    }
  return rows.map((row, i) => row.at(-1)! / row[i]);
}

/** A Gaussian beam is a paraboloid in the logarithm of its power. Null unless the points hold its peak. */
export function fitScan(points: readonly ScanPoint[], source: Source): ScanFit | null {
  const most = Math.max(...points.map(({ y }) => y - 1));
  const samples = points
    .filter(({ y }) => y - 1 > LEAST_SHARE * most)
    .map(({ acrossDeg, upDeg, y }) =>
      [1, acrossDeg, acrossDeg ** 2, upDeg, upDeg ** 2, Math.log(y - 1)].map((term) => (term * (y - 1)) / y),
    );
  if (samples.length < 6) return null;
  const [level, slopeAcross, curveAcross, slopeUp, curveUp] = solve(
    [0, 1, 2, 3, 4].map((i) =>
      [0, 1, 2, 3, 4, 5].map((j) => samples.reduce((sum, terms) => sum + terms[i] * terms[j], 0)),
    ),
  );
  const peak = { acrossDeg: -slopeAcross / curveAcross / 2, upDeg: -slopeUp / curveUp / 2 };
  const isInside = (axis: keyof typeof peak): boolean =>
    points.some((point) => point[axis] < peak[axis]) && points.some((point) => point[axis] > peak[axis]);
  const squareDeg = (4 * Math.LN2) / Math.sqrt(curveAcross * curveUp) - wideningSquareDeg(source);
  if (!(curveAcross < 0 && curveUp < 0 && squareDeg > 0 && isInside('acrossDeg') && isInside('upDeg'))) return null;
  return {
    ...peak,
    y: 1 + Math.exp(level + (slopeAcross * peak.acrossDeg + slopeUp * peak.upDeg) / 2),
    beamwidthDeg: Math.sqrt(squareDeg),
  };
}
