/** Small symmetric positive definite matrices, by their Cholesky factor. A matrix is a list of its rows. */

export type Matrix = readonly Float64Array[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** The sum of the rows, each times its weight. */
export function combineRows(rows: Matrix, weights: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(rows[0].length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const weight = weights[i];
    if (weight === 0) continue;
    for (let j = 0; j < sum.length; j++) sum[j] += weight * row[j];
  }
  return sum;
}

/**
 * The inverse W of the lower Cholesky factor. The matrix's own inverse is Wᵀ·W, and the rows of W are directions of
 * unit length that are orthogonal under the matrix. Only its lower triangle is read.
 */
export function inverseFactorOf(matrix: Matrix): Matrix {
  const inverse: Float64Array[] = [];
  for (const [i, row] of matrix.entries()) {
    const factorRow = inverse.map((earlier, j) => dot(earlier, row, j + 1));
    const pivot = Math.sqrt(row[i] - dot(factorRow, factorRow));
    const next = new Float64Array(matrix.length);
    for (const [j, earlier] of inverse.entries()) {
      for (let k = 0; k <= j; k++) next[k] -= (factorRow[j] * earlier[k]) / pivot;
    }
    next[i] = 1 / pivot;
    inverse.push(next);
  }
  return inverse;
}

/** The logarithm of a matrix's determinant, from the result of `inverseFactorOf`. */
export const logDeterminantOf = (inverseFactor: Matrix): number =>
  inverseFactor.reduce((sum, row, i) => sum - 2 * Math.log(row[i]), 0);

/** The matrix's inverse times `vector`, from the result of `inverseFactorOf`. */
export function solve(inverseFactor: Matrix, vector: ArrayLike<number>): Float64Array {
  const halfway = inverseFactor.map((row) => dot(row, vector));
  return combineRows(inverseFactor, halfway);
}
