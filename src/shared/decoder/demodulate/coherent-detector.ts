/**
 * Joint channel estimation and symbol detection, by expectation propagation (Minka, UAI 2001). Soft decisions on the
 * data are fed back into the channel estimate as extra pilots. Each slot is detected with the channel that the other
 * slots give, so that no decision confirms itself.
 */
import { type Complex, kernels, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { type Path, SYMBOL_MATRIX_LENGTH, SYMBOLS } from '../../modes/format.ts';
import {
  type Channel,
  evidenceInSlot,
  evidenceOf,
  type Fading,
  type Observations,
  predictChannel,
} from '../channel/fading.ts';
import type { SlotSpectra } from '../channel/slot-spectra.ts';
import { alignTones, matchTones, observePilots } from '../channel/tone-match.ts';
import { marginalEvidenceOf, type SoftSymbols } from './demodulation.ts';

/**
 * More rounds gain a little sensitivity (bench/sensitivity.ts), and each takes as long as the first (bench/crowd.ts).
 */
const FEEDBACK_ROUNDS = 3;
/** The share of each update that is applied. More converges sooner, and may oscillate (bench/sensitivity.ts). */
const FEEDBACK_GAIN = 0.6;
/** An ambiguous slot can give a negative precision, which the Kalman filter cannot take. */
const MIN_PRECISION = 1e-3;

export interface CoherentSymbols extends SoftSymbols {
  /** How much the symbol priors add to the evidence. It is 0 without them. */
  readonly priorAgreement: number;
}

/** A symbol matrix of log-likelihood ratios, given the channel. */
function logLikelihoodsOf(spectra: SlotSpectra, tones: Complex, channel: Channel): Float32Array {
  const { powerTerm, phaseTerm } = matchTones(spectra, tones, channel);
  kernels.addScaled(powerTerm, phaseTerm.re, 1, SYMBOL_MATRIX_LENGTH);
  return powerTerm;
}

/**
 * Moment matching. Given a data slot, the amplitude's posterior is a mixture with a Gaussian for each symbol. This
 * moves the slot's entry in `observed` toward the single observation that would give the same mean and variance.
 */
function feedBack(
  spectra: SlotSpectra,
  tones: Complex,
  channel: Channel,
  logPosteriors: Float32Array,
  observed: Observations,
): void {
  const probabilities = unsetFloats(SYMBOL_MATRIX_LENGTH);
  const moments = unsetFloats(3 * SYMBOLS);
  kernels.normalise(logPosteriors, probabilities, unsetFloats(SYMBOLS));
  kernels.expectAmplitudes(probabilities, tones.re, tones.im, moments);
  for (const [position, slot] of spectra.layout.dataSlots.entries()) {
    if (!spectra.isLive[position]) continue;
    const toneMean = { re: moments[position], im: moments[SYMBOLS + position] };
    const toneVariance = moments[2 * SYMBOLS + position] - toneMean.re ** 2 - toneMean.im ** 2;
    const variance = channel.variance[slot];
    const kalmanGain = variance / (1 + variance);
    const posteriorVariance = kalmanGain + kalmanGain * kalmanGain * Math.max(0, toneVariance);
    const precision = Math.max(MIN_PRECISION, 1 / posteriorVariance - 1 / variance);
    observed.precision[slot] += FEEDBACK_GAIN * (precision - observed.precision[slot]);
    for (const part of ['re', 'im'] as const) {
      const priorMean = channel[part][slot];
      const posteriorMean = priorMean + kalmanGain * (toneMean[part] - priorMean);
      const weightedValue = posteriorMean * (precision + 1 / variance) - priorMean / variance;
      observed[part][slot] += FEEDBACK_GAIN * (weightedValue - observed[part][slot]);
    }
  }
}

/**
 * `symbolPriors` is a symbol matrix of log priors. It helps to estimate the channel, and is not added to the result.
 */
export function detectCoherently(
  spectra: SlotSpectra,
  path: Path,
  fading: Fading,
  symbolPriors?: Float32Array,
): CoherentSymbols {
  const logLikelihoods = unsetFloats(SYMBOL_MATRIX_LENGTH);
  return withScratch(() => {
    const observed = observePilots(spectra);
    const tones = alignTones(spectra, path);
    for (let round = 0; round < FEEDBACK_ROUNDS; round++) {
      const channel = predictChannel(fading, observed);
      const logPosteriors = logLikelihoodsOf(spectra, tones, channel);
      if (symbolPriors) kernels.addScaled(logPosteriors, symbolPriors, 1, SYMBOL_MATRIX_LENGTH);
      feedBack(spectra, tones, channel, logPosteriors, observed);
    }

    const channel = predictChannel(fading, observed);
    const logPosteriors = logLikelihoodsOf(spectra, tones, channel);
    logLikelihoods.set(logPosteriors);
    if (symbolPriors) kernels.addScaled(logPosteriors, symbolPriors, 1, SYMBOL_MATRIX_LENGTH);
    // The filter's evidence counts each data slot as its Gaussian stand-in. That share is replaced by the true
    // mixture's.
    const standIns = spectra.layout.dataSlots.reduce((sum, slot) => sum + evidenceInSlot(channel, observed, slot), 0);
    const mixtures = marginalEvidenceOf(logLikelihoods);
    const evidence = evidenceOf(fading, observed) - standIns + mixtures;
    return {
      logLikelihoods,
      evidence,
      dataEvidence: evidence - evidenceOf(fading, observePilots(spectra)),
      priorAgreement: symbolPriors ? marginalEvidenceOf(logPosteriors) - mixtures : 0,
    };
  });
}
