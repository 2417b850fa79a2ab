/** Finds G/Ts from Sun or Moon noise, and the beamwidth and pointing error from a cross scan. */
import { meanOverDisc } from '../budget/antenna.ts';
import { gOverTsDb } from '../budget/equations.ts';
import { atmosphereLossDb, type Source, wideningSquareDeg } from '../budget/sources.ts';
import { decibels } from '../dsp/numbers.ts';

export interface ScanPoint {
  /** The assumed pointing minus the source's position, in cross-elevation and elevation. */
  readonly acrossDeg: number;
  readonly upDeg: number;
  /** The Y factor: noise power here divided by that on cold sky. */
  readonly y: number;
}

export interface ScanFit {
  readonly y: number;
  readonly acrossDeg: number;
  readonly upDeg: number;
  readonly beamwidthDeg: number;
}

/** Points below this share of the peak are left out, because a real beam is not Gaussian that far down. */
const MIN_SHARE_OF_PEAK = 0.1;

/**
 * G/Ts from a Y factor (equations 12 and 13 of the ARRL Handbook 2010, chapter 30), corrected for a source that is
 * not small in the beam, and for atmospheric loss.
 */
export function measuredGOverTsDb(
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

/** Solves linear equations by Gauss–Jordan elimination, in place. Each row ends with its right-hand side. */
function solve(rows: number[][]): number[] {
  for (const [i, pivot] of rows.entries())
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[i] / pivot[i];
      pivot.forEach((value, column) => (row[column] -= factor * value));
    }
  return rows.map((row, i) => row.at(-1)! / row[i]);
}

/** Least-squares coefficients. Each sample lists the basis functions' values, and then the value to be fitted. */
function leastSquares(samples: readonly number[][]): number[] {
  const columns = [...samples[0].keys()];
  const sumOfProducts = (i: number, j: number): number => samples.reduce((sum, terms) => sum + terms[i] * terms[j], 0);
  const normalEquations = columns.slice(0, -1).map((i) => columns.map((j) => sumOfProducts(i, j)));
  return solve(normalEquations);
}

/**
 * Fits a Gaussian beam to a cross scan, as a paraboloid in ln(Y − 1). Null if there are too few points, if they show no
 * peak, or if the peak lies outside the scan.
 */
export function fitScan(points: readonly ScanPoint[], source: Source): ScanFit | null {
  const peakExcess = Math.max(...points.map(({ y }) => y - 1));
  const samples = points
    .filter(({ y }) => y - 1 > MIN_SHARE_OF_PEAK * peakExcess)
    .map(({ acrossDeg, upDeg, y }) => {
      const terms = [1, acrossDeg, acrossDeg ** 2, upDeg, upDeg ** 2, Math.log(y - 1)];
      // The error in ln(Y − 1) goes as Y / (Y − 1), so each point is weighted by the inverse of that.
      return terms.map((term) => (term * (y - 1)) / y);
    });
  if (samples.length < 6) return null;
  const [level, slopeAcross, curveAcross, slopeUp, curveUp] = leastSquares(samples);
  const peak = { acrossDeg: -slopeAcross / curveAcross / 2, upDeg: -slopeUp / curveUp / 2 };
  const isInside = (axis: keyof typeof peak): boolean =>
    points.some((point) => point[axis] < peak[axis]) && points.some((point) => point[axis] > peak[axis]);
  const beamwidthSquareDeg = (4 * Math.LN2) / Math.sqrt(curveAcross * curveUp) - wideningSquareDeg(source);
  const hasPeak = curveAcross < 0 && curveUp < 0 && beamwidthSquareDeg > 0;
  if (!hasPeak || !isInside('acrossDeg') || !isInside('upDeg')) return null;
  return {
    ...peak,
    y: 1 + Math.exp(level + (slopeAcross * peak.acrossDeg + slopeUp * peak.upDeg) / 2),
    beamwidthDeg: Math.sqrt(beamwidthSquareDeg),
  };
}
