/** The posterior of a curve's coefficients: the shape of its peaks, from the Fisher information, and how to climb one. */
import { combineRows, dot, inverseFactorOf, logDeterminantOf, type Matrix, solve } from '../../dsp/cholesky.ts';
import { clamp } from '../../dsp/numbers.ts';
import type { CurvePrior } from './curve-prior.ts';
import type { Fading } from './fading.ts';
import { cyclesOf, type OffsetTable } from './offset-table.ts';

/** The Fisher information on a slot's frequency from its power, per slot rate squared, for a weak signal. */
const INFORMATION = { pilot: 7, data: 1.5 };

/** The Fisher information on the phases of some slots, in cycles. */
export interface PhaseInformation {
  readonly slots: readonly number[];
  readonly matrix: Matrix;
}

/** Coefficients, or a move in them, with the offsets that they give. */
export interface Point {
  readonly coefficients: Float64Array;
  readonly offsets: Float64Array;
}

/** The shape of a peak of the posterior. */
export interface Peak {
  readonly inverseFactor: Matrix;
  /** Moves of one standard deviation that do not interact. */
  readonly axes: readonly Point[];
  /** The logarithm of the prior's volume over the peak's. */
  readonly volumeNats: number;
}

export const pointAt = ({ shapes }: CurvePrior, coefficients: Float64Array): Point => ({
  coefficients,
  offsets: combineRows(shapes, coefficients),
});

export const priorCostOf = ({ coefficients }: Point): number => dot(coefficients, coefficients) / 2;

export function informationBySlot({ format, layout }: OffsetTable): Float64Array {
  const information = new Float64Array(format.slotCount).fill(INFORMATION.data);
  for (const slot of layout.pilotSlots) information[slot] = INFORMATION.pilot;
  return information;
}

/** For slots of covariance C it is 8π²·(C⁻¹ ∘ C − I). */
export function phaseInformation(slots: readonly number[], { slotSnr, rate }: Fading): PhaseInformation {
  const covariance = slots.map((slot) =>
    Float64Array.from(slots, (other) => {
      const lag = rate * Math.abs(slot - other);
      return slotSnr * (1 + lag) * Math.exp(-lag) + Number(slot === other);
    }),
  );
  const factor = inverseFactorOf(covariance);
  const matrix = covariance.map((row, i) => {
    const column = factor.map((each) => each[i]);
    return combineRows(factor, column).map((inverse, j) => 8 * Math.PI ** 2 * (inverse * row[j] - Number(i === j)));
  });
  return { slots, matrix };
}

/** The lower triangle of the coefficients' precision, given the information on each slot's offset. */
function precisionOf({ shapes }: CurvePrior, bySlot: Float64Array): Matrix {
  const weighted = new Float64Array(bySlot.length);
  return shapes.map((shape, i) => {
    for (let slot = 0; slot < weighted.length; slot++) weighted[slot] = shape[slot] * bySlot[slot];
    const row = new Float64Array(shapes.length);
    for (let j = 0; j <= i; j++) row[j] = dot(weighted, shapes[j]) + Number(i === j);
    return row;
  });
}

/** `bySlot` is the information on each slot's frequency from its power. */
export function peakOf(prior: CurvePrior, bySlot: Float64Array, onPhases?: PhaseInformation): Peak {
  const { shapes } = prior;
  const precision = precisionOf(prior, bySlot);
  if (onPhases) {
    const phases = shapes.map(cyclesOf).map((cycles) => onPhases.slots.map((slot) => cycles[slot]));
    for (const [i, row] of precision.entries()) {
      const weighted = combineRows(onPhases.matrix, phases[i]);
      for (const [j, other] of phases.entries()) row[j] += dot(weighted, other);
    }
  }
  const inverseFactor = inverseFactorOf(precision);
  const axes = inverseFactor.map((row) => pointAt(prior, row));
  return { inverseFactor, axes, volumeNats: logDeterminantOf(inverseFactor) / 2 };
}

/** The coefficients that best fit a rough curve. `weights` are the information on each slot's offset. */
export function leastSquares(prior: CurvePrior, weights: Float64Array, rough: Float64Array): Float64Array {
  const weighted = weights.map((weight, slot) => weight * rough[slot]);
  const projections = prior.shapes.map((shape) => dot(shape, weighted));
  return solve(inverseFactorOf(precisionOf(prior, weights)), projections);
}

export function move({ coefficients, offsets }: Point, axis: Point, distance: number): void {
  for (let i = 0; i < coefficients.length; i++) coefficients[i] += distance * axis.coefficients[i];
  for (let slot = 0; slot < offsets.length; slot++) offsets[slot] += distance * axis.offsets[slot];
}

/** Moves `point` along each axis in turn, to the top of a parabola through three trials. Returns its log posterior. */
export function ascend(
  point: Point,
  { axes }: Peak,
  sweeps: number,
  evidenceAlong: (offsets: Float64Array) => number,
): number {
  const scoreAfter = (axis: Point, distance: number): number => {
    move(point, axis, distance);
    return evidenceAlong(point.offsets) - priorCostOf(point);
  };
  let score = scoreAfter(axes[0], 0);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const axis of axes) {
      const behind = scoreAfter(axis, -1);
      const ahead = scoreAfter(axis, 2);
      const distance = clamp((ahead - behind) / 2 / Math.max(0.2, 2 * score - ahead - behind), -3, 3);
      const reached = scoreAfter(axis, distance - 1);
      if (reached > score) score = reached;
      else move(point, axis, -distance);
    }
  }
  return score;
}
