/**
 * Whittaker's smoother: the curve that minimises the weighted squared error plus λ times its squared differences of
 * some order. It is a low-pass filter with no delay, which bridges gaps and follows a polynomial of lower order to the
 * ends.
 */

const DIFFERENCES = { 2: [1, -2, 1], 3: [1, -3, 3, -1] };
/** Keeps the equations solvable where there is nothing to go by. */
const MIN_WEIGHT = 1e-6;

export type Smoother = (values: ArrayLike<number>) => Float64Array;

/** Where the weights are 1, a wave of `cutoffPeriod` samples is halved. */
export function smootherOf(weights: ArrayLike<number>, order: 2 | 3, cutoffPeriod: number): Smoother {
  const { length } = weights;
  const difference = DIFFERENCES[order];
  const stiffness = (2 * Math.sin(Math.PI / cutoffPeriod)) ** (-2 * order);
  const width = order + 1;
  // The matrix is symmetric and banded. The element in row i and column i + k is kept at i · width + k.
  const band = new Float64Array(length * width);
  for (let i = 0; i < length; i++) band[i * width] = weights[i] + MIN_WEIGHT;
  for (let i = 0; i + order < length; i++) {
    for (let j = 0; j <= order; j++) {
      for (let k = j; k <= order; k++) band[(i + j) * width + k - j] += stiffness * difference[j] * difference[k];
    }
  }
  // Gaussian elimination leaves its upper triangle there.
  for (let i = 0; i < length; i++) {
    for (let j = 1; j <= order && i + j < length; j++) {
      const factor = band[i * width + j] / band[i * width];
      for (let k = j; k <= order; k++) band[(i + j) * width + k - j] -= factor * band[i * width + k];
    }
  }
  return (values) => {
    const curve = new Float64Array(length);
    for (let i = 0; i < length; i++) {
      curve[i] += (weights[i] + MIN_WEIGHT) * values[i];
      for (let j = 1; j <= order && i + j < length; j++)
        curve[i + j] -= (band[i * width + j] / band[i * width]) * curve[i];
    }
    for (let i = length - 1; i >= 0; i--) {
      for (let j = 1; j <= order && i + j < length; j++) curve[i] -= band[i * width + j] * curve[i + j];
      curve[i] /= band[i * width];
    }
    return curve;
  };
}
