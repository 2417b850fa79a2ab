/** Scales the spectra of the slots to unit noise, and attenuates the bins and slots that hold interference. */
import { type Complex, floats, kernels, unsetFloats } from '../../dsp/kernels.ts';
import { binOf, BINS_PER_SLOT_RATE, type Spectrogram } from '../../dsp/spectrogram.ts';
import { type Format, type Path, POSITIONS, SYMBOLS } from '../../modes/format.ts';

/** A column for each slot and a row for each bin. The sync tone is in row `guardBins`. */
interface Spectra extends Complex {
  readonly format: Format;
  readonly guardBins: number;
  readonly columns: number;
}

// Lowering any of these catches weaker interference (bench/false-decodes.ts, bench/recordings.ts), and more often
// attenuates a clean signal (bench/sensitivity.ts).
/** A bin whose quiet moments are this far above the noise holds a carrier. */
const CARRIER_RATIO = 1.8;
/**
 * In measuring the level of a row or a slot, no bin counts above this, which keeps signals' tones out of the measure.
 */
const CLIP_POWER = 4;
/** A row whose level in the data slots is this far above the mean of all rows holds a steady tone. */
const STEADY_TONE_LEVEL = 1.65;
/** A slot whose level is this far above the noise holds a crash of static. */
const NOISY_SLOT_LEVEL = 1.45;

/** The power of a steady carrier in or near a bin, over the noise. It is 1 where there is none. */
function carrierRatioAt({ steadyRatio }: Spectrogram, bin: number, reachBins: number): number {
  let strongest = 0;
  for (let other = bin - reachBins; other <= bin + reachBins; other++) {
    if (steadyRatio[other] > strongest) strongest = steadyRatio[other];
  }
  if (strongest > 2 * CARRIER_RATIO) return strongest;
  return steadyRatio[bin] > CARRIER_RATIO ? steadyRatio[bin] : 1;
}

/** The gain for each row that makes its noise 1, and a carrier that survived the notch no louder than noise. */
export function rowGains(
  spectrogram: Spectrogram,
  format: Format,
  path: Path,
  guardBins: number,
  rows: number,
): Float32Array {
  const { noise, binHz } = spectrogram;
  // A drifting path sweeps a carrier across bins, and one that lies between two bins leaks into both.
  const driftHz = Math.abs(path.driftHzPerSecond) * format.slotCount * format.slotSeconds;
  const reachBins = 1 + Math.round(driftHz / 2 / binHz);
  return floats(rows).map((_, row) => {
    const bin = binOf(spectrogram, path.frequencyHz + (row - guardBins) * BINS_PER_SLOT_RATE * binHz);
    const isSyncRow = row <= lastSyncRowOf(format, guardBins);
    return 1 / Math.sqrt(noise[bin] * (isSyncRow ? 1 : carrierRatioAt(spectrogram, bin, reachBins)));
  });
}

const lastSyncRowOf = ({ spacing }: Format, guardBins: number): number => guardBins + (spacing >> 1);

/** `levels` is each slot's clipped power, summed over its rows. */
function attenuateNoisySlots({ re, im }: Complex, levels: Float32Array, rows: number, columns: number): void {
  const isNoisy = (level: number): boolean => level > NOISY_SLOT_LEVEL * rows;
  if (!levels.some(isNoisy)) return;
  // Clipping hides more of the level as it rises, so the exponent rises too.
  const gains = floats(levels.map((level) => (isNoisy(level) ? (rows / level) ** (level / rows / 3) : 1)));
  kernels.scaleColumns(re, gains, rows, columns);
  kernels.scaleColumns(im, gains, rows, columns);
}

/**
 * No message uses one tone for long. A tone that is there in many data slots is a shorthand's, or a wandering carrier.
 */
function attenuateSteadyTones({ re, im }: Complex, rows: number, columns: number, lastSyncRow: number): void {
  const totals = unsetFloats(rows);
  const clippedTotals = unsetFloats(rows);
  kernels.sumRowPowers(re, im, CLIP_POWER, totals, clippedTotals, rows, columns, SYMBOLS);
  const meanTotal = Math.max(POSITIONS, clippedTotals.reduce((sum, each) => sum + each, 0) / rows);
  for (let row = lastSyncRow + 1; row < rows; row++) {
    if (clippedTotals[row] < STEADY_TONE_LEVEL * meanTotal) continue;
    const gain = Math.sqrt(meanTotal / totals[row] / 2);
    for (let cell = row * columns; cell < row * columns + SYMBOLS; cell++) {
      re[cell] *= gain;
      im[cell] *= gain;
    }
  }
}

/** Scales each row by its gain from `rowGains`, and then attenuates noisy slots and steady tones, in place. */
export function whiten(spectra: Spectra, gains: Float32Array): void {
  const { re, im, format, guardBins, columns } = spectra;
  const rows = gains.length;
  const levels = floats(columns);
  kernels.scaleRows(re, im, gains, CLIP_POWER, levels, rows, columns);
  attenuateNoisySlots(spectra, levels, rows, columns);
  attenuateSteadyTones(spectra, rows, columns, lastSyncRowOf(format, guardBins));
}
