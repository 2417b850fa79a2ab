/**
 * Detection by power of a spread signal whose strength comes in peaks. Such a line is weighed in proportion to its SNR, so
 * with one SNR for all the slots, the noise between the peaks passes for sure symbols. Here each slot has one of several
 * strengths, which follow a hidden Markov chain (Rabiner, Proc. IEEE 77, 1989).
 */
import { kernels, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { POSITIONS, SYMBOL_MATRIX_LENGTH, SYMBOLS } from '../../modes/format.ts';
import type { LineShape } from '../channel/line-shape.ts';
import { FIRST_PILOT_COLUMN, type SlotSpectra } from '../channel/slot-spectra.ts';
import type { SoftSymbols } from './demodulation.ts';
import { detectorOutputsOf, type DetectorOutputs } from './noncoherent-detector.ts';

// bench/faults.ts shows what these do to `peaks`, and bench/crowd.ts their time.
/** The strengths, as multiples of the mean. */
const STRENGTHS = [0.1, 0.25, 0.6, 1.6, 4.5];
/** The chance that a slot keeps the strength of the one before. Otherwise it draws one afresh. */
const KEEP_CHANCE = 0.6;
/** The share of the draws that each strength has is learnt in this many rounds, and is charged this much. */
const SHARES = { rounds: 4, costNats: 5 };

/** A value for each strength. */
type ByStrength = readonly number[];

const sumOf = (values: ByStrength): number => values.reduce((sum, value) => sum + value, 0);
const productOf = (a: ByStrength, b: ByStrength): number[] => a.map((value, i) => value * b[i]);

function normalised(values: ByStrength): number[] {
  const total = sumOf(values);
  return values.map((value) => value / total);
}

/** For each slot in order of time, its log-likelihood ratio at each strength, whatever its symbol. */
function slotEvidencesOf({ layout, isLive }: SlotSpectra, outputs: readonly DetectorOutputs[]): number[][] {
  const slotCount = layout.dataSlots.length + layout.pilotSlots.length;
  const evidences = Array.from({ length: slotCount }, () => STRENGTHS.map(() => 0));
  const logMeans = unsetFloats(SYMBOLS);
  const unused = unsetFloats(SYMBOL_MATRIX_LENGTH);
  for (const [strength, { logLikelihoods, pilotOutputs, logDeterminant }] of outputs.entries()) {
    kernels.normalise(logLikelihoods, unused, logMeans);
    for (const [position, slot] of layout.dataSlots.entries()) {
      if (isLive[position]) evidences[slot][strength] = logMeans[position] - logDeterminant;
    }
    for (const [pilot, slot] of layout.pilotSlots.entries()) {
      if (isLive[FIRST_PILOT_COLUMN + pilot]) evidences[slot][strength] = pilotOutputs[pilot] - logDeterminant;
    }
  }
  return evidences;
}

/** The probabilities of each slot's strength, given only the slots before it in the list. */
function predict(likelihoods: readonly ByStrength[], shares: ByStrength): ByStrength[] {
  let prediction = shares;
  return likelihoods.map((likelihood) => {
    const own = prediction;
    const posterior = normalised(productOf(own, likelihood));
    prediction = posterior.map((chance, i) => KEEP_CHANCE * chance + (1 - KEEP_CHANCE) * shares[i]);
    return own;
  });
}

/** The probabilities of each slot's strength given all the other slots, and the evidence of the whole chain. */
function followStrength(evidences: readonly ByStrength[]): { priors: ByStrength[]; evidence: number } {
  const peaks = evidences.map((each) => Math.max(...each));
  const likelihoods = evidences.map((each, slot) => each.map((nats) => Math.exp(nats - peaks[slot])));
  let shares: ByStrength = normalised(STRENGTHS.map(() => 1));
  for (let round = 1; ; round++) {
    const forward = predict(likelihoods, shares);
    // This chain is the same in reverse.
    const backward = predict(likelihoods.toReversed(), shares).reverse();
    const priors = forward.map((each, slot) => normalised(each.map((p, i) => (p * backward[slot][i]) / shares[i])));
    if (round === SHARES.rounds) {
      const logs = forward.map((each, slot) => peaks[slot] + Math.log(sumOf(productOf(each, likelihoods[slot]))));
      return { priors, evidence: sumOf(logs) - SHARES.costNats };
    }
    const posteriors = priors.map((each, slot) => normalised(productOf(each, likelihoods[slot])));
    // One slot is added to each count, so that no strength is ruled out.
    shares = normalised(STRENGTHS.map((_, i) => 1 + sumOf(posteriors.map((each) => each[i]))));
  }
}

/** Null unless it gives more evidence than `even`, which is the detection with `meanSlotSnr` in every slot. */
export function detectUnevenStrength(
  spectra: SlotSpectra,
  line: LineShape,
  meanSlotSnr: number,
  even: SoftSymbols,
): SoftSymbols | null {
  const logLikelihoods = unsetFloats(SYMBOL_MATRIX_LENGTH).fill(0);
  return withScratch(() => {
    const outputs = STRENGTHS.map((each) => detectorOutputsOf(spectra, line, each * meanSlotSnr, meanSlotSnr));
    const { priors, evidence } = followStrength(slotEvidencesOf(spectra, outputs));
    if (!(evidence > even.evidence)) return null;
    const logs = new Float64Array(STRENGTHS.length);
    for (let position = 0; position < POSITIONS; position++) {
      const prior = priors[spectra.layout.dataSlots[position]];
      const offsets = outputs.map(({ logDeterminant }, i) => Math.log(prior[i]) - logDeterminant);
      for (let cell = position; cell < SYMBOL_MATRIX_LENGTH; cell += SYMBOLS) {
        let highest = -Infinity;
        for (let i = 0; i < logs.length; i++) {
          logs[i] = offsets[i] + outputs[i].logLikelihoods[cell];
          highest = Math.max(highest, logs[i]);
        }
        let total = 0;
        for (const log of logs) total += Math.exp(log - highest);
        logLikelihoods[cell] = highest + Math.log(total);
      }
    }
    return { logLikelihoods, evidence, dataEvidence: even.dataEvidence + evidence - even.evidence };
  });
}
