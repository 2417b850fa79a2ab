/** The order of the decoder's work: search, read the candidates, take out each signal copied, and search again. */
import { binOf, deafened, type Spectrogram } from '../dsp/spectrogram.ts';
import { type AudioBand, isWithin } from '../modes/decode.ts';
import { bandwidthHzOf } from '../modes/format.ts';
import type { Recording } from './period.ts';
import type { Candidate } from './pilot-search.ts';

export interface PassPlan {
  readonly recording: Recording;
  readonly band: AudioBand;
  readonly priority: AudioBand | undefined;
  readonly maxFailures: number;
  readonly shouldStop: () => boolean;
  /** Best first. */
  search(view: Spectrogram, isWorthReading: (frequencyHz: number) => boolean): Candidate[];
  /** Subtracts what it copies. `effort` falls from 1 with each failure. At 0 only quick guesses are wanted. */
  read(view: Spectrogram, candidate: Candidate, effort: number): 'new' | 'known' | 'failed' | 'faint';
}

const MAX_PASSES = 6;
const MAX_LOUD_PASSES = 3;
const MAX_LOUD_FAILURES = 3;

export function readInPasses(plan: PassPlan): void {
  const { recording, band, priority, shouldStop } = plan;

  const readPass = (
    view: Spectrogram,
    maxFailures: number,
    isWorthReading: (frequencyHz: number) => boolean,
  ): Candidate[] => {
    const candidates = plan.search(view, isWorthReading);
    // The best candidate on the partner's frequency goes first, so that the deadline cannot cost the contact.
    const partner = priority && candidates.find((candidate) => isWithin(priority, candidate));
    const copied: Candidate[] = [];
    let failures = 0;
    for (const candidate of partner ? [partner, ...candidates.filter((other) => other !== partner)] : candidates) {
      if (candidate !== partner && shouldStop()) break;
      const outcome = plan.read(view, candidate, failures < maxFailures ? 1 / (1 + failures) ** 2 : 0);
      if (outcome === 'failed') failures++;
      if (outcome === 'new') copied.push(candidate);
    }
    if (copied.length > 0) recording.analyse();
    return copied;
  };

  for (let pass = 1; pass <= MAX_LOUD_PASSES; pass++) {
    const { spectrogram } = recording;
    const view = deafened(spectrogram, binOf(spectrogram, band.lowHz), binOf(spectrogram, band.highHz));
    if (!view || readPass(view, MAX_LOUD_FAILURES, () => true).length === 0) break;
  }
  let latest = readPass(recording.spectrogram, plan.maxFailures, () => true);
  for (let pass = 2; pass <= MAX_PASSES && latest.length > 0 && !shouldStop(); pass++) {
    // Only what lay under a signal just subtracted can now read differently.
    const isUncovered = (hz: number): boolean =>
      latest.some((other) => Math.abs(other.frequencyHz - hz) < bandwidthHzOf(recording.format));
    latest = readPass(recording.spectrogram, plan.maxFailures, isUncovered);
  }
}
