/**
 * What a wandering frequency is expected to look like. Each prior is a Gaussian process, written as a sum of shapes
 * whose coefficients are independent and of unit variance. They differ in how fast they wander, and the evidence chooses
 * among them (Rasmussen and Williams, Gaussian Processes for Machine Learning, ch. 4 and 5).
 */
import type { Matrix } from '../../dsp/cholesky.ts';

export interface CurvePrior {
  /** A row for each shape, of its offset in each slot, in slot rates. */
  readonly shapes: Matrix;
  /** The log prior odds against this one. */
  readonly cost: number;
  /** For a nearly periodic one, its cycles in a transmission. */
  readonly cycles?: number;
}

/** An offset in slot rates, at a time that runs from −½ at the start of a transmission to +½ at its end. */
type Shape = (time: number) => number;

// More and wider priors follow more oscillators (bench/faults.ts), in more time (bench/crowd.ts).
const LINE: Shape[] = [() => 3, (time) => 6 * time];
/** Squared-exponential covariances: the time scale as a share of the transmission, and the size in slot rates. */
const WANDERING = [
  { scale: 0.6, size: 6 },
  { scale: 0.3, size: 2 },
  { scale: 0.15, size: 1 },
  { scale: 0.09, size: 0.8 },
];
const WANDERING_NATS = 3;
/** Nearly periodic ones, as from a thermostat: their range of cycles in a transmission, and their size. */
const CYCLING = { fewest: 1.25, most: 6, step: 0.125, size: 0.8, changeSize: 0.4 };
const CYCLING_NATS = 5;

/** Gaussian bumps that overlap evenly add up to the squared-exponential covariance. */
function wanderingShapes(scale: number, size: number): Shape[] {
  const spacing = 0.8 * scale;
  const count = Math.ceil(1 / spacing) + 3;
  const height = size * Math.sqrt(spacing / scale / Math.sqrt(Math.PI / 2));
  return Array.from({ length: count }, (_, i) => {
    const middle = (i - (count - 1) / 2) * spacing;
    return (time) => height * Math.exp(-(((time - middle) / scale) ** 2));
  });
}

/** A cycle whose size and phase may change evenly. */
function cyclingShapes(cycles: number): Shape[] {
  return [Math.cos, Math.sin].flatMap((wave): Shape[] => [
    (time) => CYCLING.size * wave(2 * Math.PI * cycles * time),
    (time) => CYCLING.changeSize * time * wave(2 * Math.PI * cycles * time),
  ]);
}

function priorOf(slotCount: number, shapes: readonly Shape[], cost: number): CurvePrior {
  const times = Float64Array.from({ length: slotCount }, (_, slot) => (slot + 0.5) / slotCount - 0.5);
  return { shapes: [...LINE, ...shapes].map((shape) => times.map(shape)), cost };
}

export const straightPriorFor = (slotCount: number): CurvePrior => priorOf(slotCount, [], 0);

function computeCurvePriors(slotCount: number): CurvePrior[] {
  const { fewest, most, step } = CYCLING;
  const cycleCounts = Array.from({ length: (most - fewest) / step + 1 }, (_, i) => fewest + i * step);
  return [
    ...WANDERING.map(({ scale, size }) => priorOf(slotCount, wanderingShapes(scale, size), WANDERING_NATS)),
    ...cycleCounts.map((cycles) => ({ ...priorOf(slotCount, cyclingShapes(cycles), CYCLING_NATS), cycles })),
  ];
}

const priorsBySlotCount = new Map<number, readonly CurvePrior[]>();

export function curvePriorsFor(slotCount: number): readonly CurvePrior[] {
  if (!priorsBySlotCount.has(slotCount)) priorsBySlotCount.set(slotCount, computeCurvePriors(slotCount));
  return priorsBySlotCount.get(slotCount)!;
}
