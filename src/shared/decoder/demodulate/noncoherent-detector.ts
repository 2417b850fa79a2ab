/**
 * Detection and measurement by power. Each slot stands alone, and the bins that a spread line falls in are weighed
 * together.
 */
import { floats, integers, kernels, padded, unsetFloats } from '../../dsp/kernels.ts';
import { POSITIONS, SYMBOLS } from '../../modes/format.ts';
import { detectorFor, type LineShape } from '../channel/line-shape.ts';
import { FIRST_PILOT_COLUMN, type SlotSpectra } from '../channel/slot-spectra.ts';
import { marginalEvidenceOf, type SoftSymbols } from './demodulation.ts';

/**
 * In its data slots, a sync tone may keep this share of its power. More passes signals that have interference on their
 * sync frequency (bench/crowd.ts), and passes more carriers too (bench/false-decodes.ts).
 */
const MAX_OFF_SHARE = 0.35;
/**
 * The noise estimate includes this share of the signal's own power, up to a slot SNR at which it is clipped. Too little
 * correction or too much misjudges the evidence of spread signals (bench/sensitivity.ts).
 */
const NOISE_BIAS = { share: 0.45, maxSlotSnr: 15 };

/** The mean power above the noise in each bin of a line: of the pilots, or with a codeword, of its data tones. */
function excessPowersOf(spectra: SlotSpectra, reachBins: number, codeword?: readonly number[]): number[] {
  const { re, im, format, layout, guardBins, columns, isLive } = spectra;
  const toneCells = codeword
    ? codeword.flatMap((symbol, position) =>
        isLive[position] ? (guardBins + (format.firstTone + symbol) * format.spacing) * columns + position : [],
      )
    : layout.pilotSlots.flatMap((_, pilot) =>
        isLive[FIRST_PILOT_COLUMN + pilot] ? guardBins * columns + FIRST_PILOT_COLUMN + pilot : [],
      );
  return Array.from({ length: 2 * reachBins + 1 }, (_, bin) => {
    const offset = (bin - reachBins) * columns;
    let sum = 0;
    for (const cell of toneCells) sum += re[cell + offset] ** 2 + im[cell + offset] ** 2 - 1;
    return sum / Math.max(1, toneCells.length);
  });
}

/** Whether the sync tone falls silent in the data slots, as a carrier or a shorthand does not. */
export function isSyncKeyed(spectra: SlotSpectra, reachBins: number): boolean {
  const { re, im, columns, guardBins } = spectra;
  const onPower = excessPowersOf(spectra, reachBins).reduce((sum, excess) => sum + excess, 0);
  const bins = 2 * reachBins + 1;
  // Another station's tones may land here now and then, so no one slot counts for more than this.
  const ceiling = 2 * onPower + 4 * Math.sqrt(bins);
  let offPower = 0;
  for (let position = 0; position < POSITIONS; position++) {
    let excess = -bins;
    for (let row = guardBins - reachBins; row <= guardBins + reachBins; row++) {
      excess += re[row * columns + position] ** 2 + im[row * columns + position] ** 2;
    }
    offPower += Math.min(excess, ceiling) / POSITIONS;
  }
  const noiseDeviation = Math.sqrt(bins / POSITIONS);
  return offPower < Math.max(MAX_OFF_SHARE * onPower, 3 * noiseDeviation);
}

/** Energy of a slot over the noise density, by least squares: of the pilots, or with a codeword, of its data tones. */
export function estimateSlotSnr(spectra: SlotSpectra, line: LineShape, codeword?: readonly number[]): number {
  const { reachBins, shares } = line;
  const projection = excessPowersOf(spectra, reachBins, codeword).reduce(
    (sum, excess, i) => sum + excess * shares[i],
    0,
  );
  return projection / shares.reduce((sum, share) => sum + share * share, 0);
}

/** A tone's log-likelihood ratio against noise is its output less `logDeterminant`, or zero if its slot is not live. */
export interface DetectorOutputs {
  /** A symbol matrix. */
  readonly logLikelihoods: Float32Array;
  readonly pilotOutputs: Float32Array;
  readonly logDeterminant: number;
}

/** For slots of `slotSnr`, in a signal whose mean is `meanSlotSnr`. */
export function detectorOutputsOf(
  spectra: SlotSpectra,
  line: LineShape,
  slotSnr: number,
  meanSlotSnr = slotSnr,
): DetectorOutputs {
  const { re, im, format, layout, guardBins, columns } = spectra;
  const { terms, logDeterminant } = detectorFor(line, slotSnr);
  const offsets = integers(terms.flatMap(([i, j]) => [i * columns, j * columns]));
  const gain = 1 + (NOISE_BIAS.share * Math.min(meanSlotSnr, NOISE_BIAS.maxSlotSnr)) / (SYMBOLS * format.spacing);
  const weights = floats(terms.map(([, , weight]) => gain * weight));
  const toneStride = format.spacing * columns;
  /** The detector's output for `tones` tones in `slots` columns. `firstCell` is the lowest bin of the first of them. */
  const applyDetector = (firstCell: number, tones: number, slots: number): Float32Array => {
    const sums = unsetFloats(tones * slots);
    const fromRe = re.subarray(firstCell);
    const fromIm = im.subarray(firstCell);
    kernels.weighBins(fromRe, fromIm, offsets, weights, terms.length, toneStride, tones, sums, slots);
    return sums;
  };
  const syncCell = (guardBins - line.reachBins) * columns;
  const logLikelihoods = applyDetector(syncCell + format.firstTone * toneStride, SYMBOLS, SYMBOLS);
  const pilotOutputs = applyDetector(syncCell + FIRST_PILOT_COLUMN, 1, padded(layout.pilotSlots.length));
  return { logLikelihoods, pilotOutputs, logDeterminant };
}

export function detectNoncoherently(spectra: SlotSpectra, line: LineShape, slotSnr: number): SoftSymbols {
  const { isLive } = spectra;
  const { logLikelihoods, pilotOutputs, logDeterminant } = detectorOutputsOf(spectra, line, slotSnr);
  const liveData = isLive.slice(0, FIRST_PILOT_COLUMN).filter(Boolean).length;
  const livePilots = isLive.slice(FIRST_PILOT_COLUMN).filter(Boolean).length;
  const pilotEvidence = pilotOutputs.reduce((sum, output) => sum + output, 0) - logDeterminant * livePilots;
  const dataEvidence = marginalEvidenceOf(logLikelihoods) - logDeterminant * liveData;
  return { logLikelihoods, dataEvidence, evidence: pilotEvidence + dataEvidence };
}
