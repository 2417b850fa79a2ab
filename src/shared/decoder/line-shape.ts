/** How a spread tone falls among the bins of one slot, and how best to weigh those bins. */

export interface Line {
  /** At half power, in slot rates. */
  readonly widthBins: number;
  /** How many bins on each side hold enough of it to matter. */
  readonly reach: number;
  /** The share of its power in each bin, from `reach` below the tone to `reach` above. */
  readonly shares: readonly number[];
  /** The covariance of those bins. Null for a line so wide that they are as good as independent. */
  readonly covariance: readonly (readonly number[])[] | null;
}

/** A tone's log-likelihood is Σ weight · Re(y[i] · conj(y[j])), less `cost`. */
export interface Weighing {
  readonly terms: readonly (readonly [i: number, j: number, weight: number])[];
  readonly cost: number;
}

export const LINE_WIDTHS_BINS = [0, 0.3, 0.6, 1, 1.6, 2.6, 4.2, 7, 12, 20, 34, 58, 100];
const WIDEST_CORRELATED_BINS = 3;
const STEPS = 400;
const LEAST_WEIGHT = 0.004;
const lines = new Map<number, Line>();

export const reachOf = (widthBins: number): number => (widthBins === 0 ? 0 : Math.ceil(1.6 * widthBins));

/** A Lorentzian, which like a libration spectrum comes to an end: here at three half-widths. */
const densityAt = (halfWidths: number): number => 1 / (1 + halfWidths ** 2) / (1 + (halfWidths / 3) ** 8);

function describe(widthBins: number): Line {
  const reach = reachOf(widthBins);
  const bins = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  const offsets = Array.from({ length: STEPS }, (_, i) => (10 * (i + 0.5)) / STEPS - 5);
  const total = offsets.reduce((sum, offset) => sum + densityAt(offset), 0);
  if (widthBins > WIDEST_CORRELATED_BINS) {
    const shares = bins.map((bin) => (densityAt((2 * bin) / widthBins) * STEPS) / (5 * widthBins * total));
    return { widthBins, reach, shares, covariance: null };
  }
  // A tone `at` bins up has this amplitude in a bin, apart from a phase that all bins share.
  const leak = (at: number, bin: number): number =>
    at === 0 ? Number(bin === 0) : Math.sin(Math.PI * at) / (Math.PI * (at - bin));
  const covariance = bins.map((i) =>
    bins.map(
      (j) =>
        offsets.reduce(
          (sum, offset) =>
            sum + densityAt(offset) * leak((offset * widthBins) / 2, i) * leak((offset * widthBins) / 2, j),
          0,
        ) / total,
    ),
  );
  return { widthBins, reach, shares: covariance.map((row, i) => row[i]), covariance };
}

export function lineOf(widthBins: number): Line {
  if (!lines.has(widthBins)) lines.set(widthBins, describe(widthBins));
  return lines.get(widthBins)!;
}

/** For a Gaussian echo of covariance C in unit noise, the weights are I − (I + C)⁻¹ and the cost is ln det(I + C). */
export function weighingOf({ shares, covariance }: Line, slotSnr: number): Weighing {
  if (!covariance) {
    return {
      terms: shares.map((share, i) => [i, i, (slotSnr * share) / (1 + slotSnr * share)]),
      cost: shares.reduce((sum, share) => sum + Math.log1p(slotSnr * share), 0),
    };
  }
  // Gauss–Jordan elimination in place. The matrix is positive definite, so it needs no pivoting.
  const matrix = covariance.map((row, i) => row.map((value, j) => slotSnr * value + Number(i === j)));
  let cost = 0;
  for (const [k, pivotRow] of matrix.entries()) {
    const pivot = pivotRow[k];
    cost += Math.log(pivot);
    pivotRow[k] = 1;
    for (const j of pivotRow.keys()) pivotRow[j] /= pivot;
    for (const row of matrix.filter((other) => other !== pivotRow)) {
      const factor = row[k];
      row[k] = 0;
      for (const j of row.keys()) row[j] -= factor * pivotRow[j];
    }
  }
  const terms = matrix.flatMap((row, i) =>
    row.slice(0, i + 1).map((value, j) => [i, j, i === j ? 1 - value : -2 * value] as const),
  );
  return { terms: terms.filter(([, , weight]) => Math.abs(weight) > LEAST_WEIGHT), cost };
}
