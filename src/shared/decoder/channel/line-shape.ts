/** How a Doppler-spread tone falls among the DFT bins of one slot, and the optimal noncoherent detector for it. */

export interface LineShape {
  /** At half power, in slot rates. */
  readonly widthBins: number;
  /** How many bins on each side hold enough of it to matter. */
  readonly reachBins: number;
  /** The share of its power in each bin, from `reachBins` below the tone to `reachBins` above. */
  readonly shares: readonly number[];
  /** The covariance of those bins. Null for a line so wide that they are as good as independent. */
  readonly covariance: readonly (readonly number[])[] | null;
}

/** A tone's log-likelihood is Σ weight · Re(y[i] · conj(y[j])), less `logDeterminant`. */
export interface QuadraticDetector {
  readonly terms: readonly (readonly [i: number, j: number, weight: number])[];
  readonly logDeterminant: number;
}

// More widths, correlations and terms fit a spread signal more closely (bench/sensitivity.ts), in more time
// (bench/crowd.ts).
/** The half-power widths that are tried, in slot rates. */
export const LINE_WIDTHS_BINS = [0, 0.3, 0.6, 1, 1.6, 2.6, 4.2, 7, 12, 20, 34, 58, 100];
/** The bins of a wider line are treated as independent. */
const WIDEST_CORRELATED_BINS = 3;
/** Smaller terms of the detector are dropped. */
const MIN_WEIGHT = 0.004;
/** A line is integrated in this many steps, over five half-widths on each side. */
const STEPS = 400;
const shapesByWidth = new Map<number, LineShape>();

export const reachBinsOf = (widthBins: number): number => (widthBins === 0 ? 0 : Math.ceil(1.6 * widthBins));

/** A Lorentzian that is cut off near three half-widths, because a libration spectrum ends at the Moon's limbs. */
const densityAt = (halfWidths: number): number => 1 / (1 + halfWidths ** 2) / (1 + (halfWidths / 3) ** 8);

function computeLineShape(widthBins: number): LineShape {
  const reachBins = reachBinsOf(widthBins);
  const bins = Array.from({ length: 2 * reachBins + 1 }, (_, i) => i - reachBins);
  const offsets = Array.from({ length: STEPS }, (_, i) => (10 * (i + 0.5)) / STEPS - 5);
  const total = offsets.reduce((sum, offset) => sum + densityAt(offset), 0);
  if (widthBins > WIDEST_CORRELATED_BINS) {
    const shares = bins.map((bin) => (densityAt((2 * bin) / widthBins) * STEPS) / (5 * widthBins * total));
    return { widthBins, reachBins, shares, covariance: null };
  }
  // The amplitude in a bin of a tone that lies `toneBins` above bin 0, apart from a phase that all bins share.
  const leak = (toneBins: number, bin: number): number =>
    toneBins === 0 ? Number(bin === 0) : Math.sin(Math.PI * toneBins) / (Math.PI * (toneBins - bin));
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
  return { widthBins, reachBins, shares: covariance.map((row, i) => row[i]), covariance };
}

export function lineShapeOf(widthBins: number): LineShape {
  if (!shapesByWidth.has(widthBins)) shapesByWidth.set(widthBins, computeLineShape(widthBins));
  return shapesByWidth.get(widthBins)!;
}

/**
 * For a Gaussian echo of covariance C in unit noise, the weights are I − (I + C)⁻¹ and the constant is ln det(I + C).
 */
export function detectorFor({ shares, covariance }: LineShape, slotSnr: number): QuadraticDetector {
  if (!covariance) {
    return {
      terms: shares.map((share, i) => [i, i, (slotSnr * share) / (1 + slotSnr * share)]),
      logDeterminant: shares.reduce((sum, share) => sum + Math.log1p(slotSnr * share), 0),
    };
  }
  // Gauss–Jordan elimination in place. The matrix is positive definite, so it needs no pivoting.
  const matrix = covariance.map((row, i) => row.map((value, j) => slotSnr * value + Number(i === j)));
  let logDeterminant = 0;
  for (const [k, pivotRow] of matrix.entries()) {
    const pivot = pivotRow[k];
    logDeterminant += Math.log(pivot);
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
  return { terms: terms.filter(([, , weight]) => Math.abs(weight) > MIN_WEIGHT), logDeterminant };
}
