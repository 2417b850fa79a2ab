/**
 * Successive interference cancellation: search, decode the candidates, subtract each signal decoded, and search again.
 */
import { binOf, type Spectrogram, withRaisedNoiseFloor } from '../../dsp/spectrogram.ts';
import { type AudioBand, isWithin } from '../../modes/decode.ts';
import { bandwidthHzOf } from '../../modes/format.ts';
import type { FittedCandidate } from '../channel/pilot-fit.ts';
import type { CleanPeriod } from '../clean/clean-period.ts';
import type { NoDecode } from './decode-candidate.ts';

/** `duplicate` is a signal that had been decoded already, or its residue. */
export type CandidateOutcome = 'decoded' | 'duplicate' | NoDecode;

export interface PassPlan {
  readonly period: CleanPeriod;
  readonly band: AudioBand;
  readonly priority: AudioBand | undefined;
  /** After this many failures in one pass, only the lists are tried. */
  readonly maxFailures: number;
  readonly shouldStop: () => boolean;
  /** Gives candidates best first. */
  search(spectrogram: Spectrogram, isFrequencyWanted?: (frequencyHz: number) => boolean): FittedCandidate[];
  /** Subtracts what it decodes. `effort` is the share of the usual trials to spend, and 0 for the lists alone. */
  decode(spectrogram: Spectrogram, candidate: FittedCandidate, effort: number): CandidateOutcome;
}

// More passes and failures uncover more of a crowded band, in more time. bench/crowd.ts shows both.
const MAX_PASSES = 6;
/** Very loud signals are taken out first, in passes of their own with the noise floor raised. */
const LOUD = { maxPasses: 3, maxFailures: 3 };

/** The share of the usual trials that an attempt gets after so many others have failed. */
export const effortAfter = (failures: number): number => 1 / (1 + failures) ** 2;

/** Returns the candidates that gave a new decode. */
function runPass(
  plan: PassPlan,
  spectrogram: Spectrogram,
  maxFailures: number,
  isFrequencyWanted?: (frequencyHz: number) => boolean,
): FittedCandidate[] {
  const { period, priority, shouldStop } = plan;
  const candidates = plan.search(spectrogram, isFrequencyWanted);
  // The best candidate on the partner's frequency goes first, so that the deadline cannot cost the contact.
  const partner = priority && candidates.find((candidate) => isWithin(priority, candidate));
  const ordered = partner ? [partner, ...candidates.filter((other) => other !== partner)] : candidates;
  const decoded: FittedCandidate[] = [];
  let failures = 0;
  for (const candidate of ordered) {
    if (candidate !== partner && shouldStop()) break;
    const outcome = plan.decode(spectrogram, candidate, failures < maxFailures ? effortAfter(failures) : 0);
    if (outcome === 'failed') failures++;
    if (outcome === 'decoded') decoded.push(candidate);
  }
  if (decoded.length > 0) period.updateSpectrogram();
  return decoded;
}

export function decodeInPasses(plan: PassPlan): void {
  const { period, band, maxFailures, shouldStop } = plan;
  for (let pass = 1; pass <= LOUD.maxPasses; pass++) {
    const { spectrogram } = period;
    const raised = withRaisedNoiseFloor(spectrogram, binOf(spectrogram, band.lowHz), binOf(spectrogram, band.highHz));
    if (!raised || runPass(plan, raised, LOUD.maxFailures).length === 0) break;
  }
  let latest = runPass(plan, period.spectrogram, maxFailures);
  for (let pass = 2; pass <= MAX_PASSES && latest.length > 0 && !shouldStop(); pass++) {
    // Only a candidate that overlaps a signal just subtracted can now give a different result.
    const isUncovered = (frequencyHz: number): boolean =>
      latest.some((subtracted) => Math.abs(subtracted.frequencyHz - frequencyHz) < bandwidthHzOf(period.format));
    latest = runPass(plan, period.spectrogram, maxFailures, isUncovered);
  }
}
