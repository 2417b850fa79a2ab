/** How a spread tone's power falls among the bins of one slot, and how to measure it. */
import { powerAt } from './fft.ts';
import { clamp } from './numbers.ts';

const NOISY_SLOT_LEVEL = 1.5;

/**
 * The share of the power in each bin from `reach` below a tone to `reach` above. A Lorentzian line has the correlation
 * exp(−π·width·|τ|), and a slot-long window tapers that with a triangle. The width is at half power.
 */
export function lineShares(widthBins: number, reach: number): number[] {
  const steps = Math.max(200, 8 * reach);
  return Array.from({ length: 2 * reach + 1 }, (_, bin) => {
    let sum = 0;
    for (let i = 0; i < steps; i++) {
      const lag = (i + 0.5) / steps;
      sum += (1 - lag) * Math.exp(-Math.PI * widthBins * lag) * Math.cos(2 * Math.PI * (bin - reach) * lag);
    }
    return (2 * sum) / steps;
  });
}

/** The least-squares strength of a line of the given shape, from the excess power in each bin around it. */
export function fitStrength(shares: readonly number[], excess: readonly number[]): { slotSnr: number; fit: number } {
  const match = shares.reduce((sum, share, i) => sum + share * excess[i], 0);
  const norm = shares.reduce((sum, share) => sum + share * share, 0);
  return { slotSnr: match / norm, fit: match / Math.sqrt(norm) };
}

/** Crashes of static raise every bin of a slot. Clipping each bin keeps tones out of the measure. */
export function slotDiscount(bins: Float32Array): number {
  const count = bins.length / 2;
  let quiet = 0;
  for (let bin = 0; bin < count; bin++) if (powerAt(bins, bin) < 2) quiet++;
  const level = -2 / Math.log(1 - clamp(quiet / count, 0.01, 0.99));
  return level > NOISY_SLOT_LEVEL ? 1 / level : 1;
}
