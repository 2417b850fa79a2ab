/** What demodulation gives to the search of the code. All logarithms are natural, so the unit is the nat. */
import { kernels, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { type Path, POSITIONS, SYMBOL_MATRIX_LENGTH, SYMBOLS } from '../../modes/format.ts';
import type { Fading } from '../channel/fading.ts';
import type { LineShape } from '../channel/line-shape.ts';

export interface SoftSymbols {
  /** A symbol matrix of each tone's log-likelihood ratio against noise, apart from a constant for each position. */
  readonly logLikelihoods: Float32Array;
  /** The log-likelihood ratio of the spectra: with a signal that carries any symbols at all, against noise alone. */
  readonly evidence: number;
  /** The part of that which comes from the data slots. */
  readonly dataEvidence: number;
}

/** The soft symbols of one candidate, under one hypothesis about its path and channel. */
export interface Demodulation extends SoftSymbols {
  readonly path: Path;
  readonly line: LineShape;
  /** Null if it is noncoherent. */
  readonly fading: Fading | null;
  /**
   * If its path was chosen to suit a listed message, the logarithm of the number of paths that there were to choose
   * from.
   */
  readonly selectionNats?: number;
  /** Coherent only: the log-likelihood ratio of a whole codeword against noise, without the `excluded` positions. */
  readonly logLikelihoodOf?: (codeword: readonly number[], excluded?: readonly number[]) => number;
  /** The same ratio, on the nearby path that suits that codeword best. An average has none, nor has uneven strength. */
  readonly refittedLogLikelihoodOf?: (codeword: readonly number[]) => number;
  /** Only where the timing was averaged out: the same ratio, averaged over the timings with the codeword given. */
  readonly logLikelihoodOverTimingsOf?: (codeword: readonly number[]) => number;
  /** Coherent only: detects the same spectra again, with a symbol matrix of log priors to help estimate the channel. */
  readonly detectAgain?: (symbolPriors: Float32Array) => SoftSymbols;
  /** Coherent only: demodulates the same signal again, allowing for jumps in its phase and slips in its timing. */
  readonly withLooserPhase?: () => Demodulation;
}

/**
 * Below this data evidence, there is a sync tone with no data tones to go with it. A lower limit spends more time on
 * such candidates (bench/crowd.ts), and a higher one loses weak signals (bench/sensitivity.ts).
 */
export const MIN_DATA_EVIDENCE = -5;

/**
 * The evidence of the data slots when every symbol is equally likely: the sum of each position's log mean likelihood.
 */
export function marginalEvidenceOf(logLikelihoods: Float32Array): number {
  return withScratch(() => {
    const logMeans = unsetFloats(SYMBOLS);
    kernels.normalise(logLikelihoods, unsetFloats(SYMBOL_MATRIX_LENGTH), logMeans);
    return logMeans.subarray(0, POSITIONS).reduce((sum, value) => sum + value, 0);
  });
}
