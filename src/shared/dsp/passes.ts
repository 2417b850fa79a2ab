/** The order of a decoder's work: search, read the candidates, take out each signal copied, and search again. */
import type { AudioBand } from '../decode.ts';
import type { Track } from './pattern-search.ts';
import { binOf, deafened, type Spectrogram } from './spectrogram.ts';

export interface PassPlan<C extends Track> extends AudioBand {
  readonly bandwidthHz: number;
  readonly maxFailures: number;
  readonly priority: AudioBand | undefined;
  readonly shouldStop: () => boolean;
  /** Of the audio as it now is. */
  analyse(): Spectrogram;
  /** Best first. */
  search(view: Spectrogram): C[];
  /** Subtracts what it copies. `gainAt` turns a signal-to-noise ratio in this view into the true one. */
  read(view: Spectrogram, candidate: C, gainAt: (frequencyHz: number) => number): 'new' | 'known' | 'failed';
}

const MAX_PASSES = 3;
const MAX_LOUD_FAILURES = 3;

export function isWithin({ lowHz, highHz }: AudioBand, { frequencyHz }: { frequencyHz: number }): boolean {
  return frequencyHz >= lowHz && frequencyHz <= highHz;
}

/** Returns the spectrogram of what is left. */
export function readInPasses<C extends Track>(plan: PassPlan<C>): Spectrogram {
  const { priority, shouldStop } = plan;
  let spectrogram = plan.analyse();

  const readPass = (view: Spectrogram, maxFailures: number, isWorthReading: (track: Track) => boolean): C[] => {
    const candidates = plan.search(view).filter(isWorthReading);
    const gainAt = (hz: number): number => view.noise[binOf(view, hz)] / spectrogram.noise[binOf(view, hz)];
    // The best candidate on the partner's frequency goes first, so that the deadline cannot cost the contact.
    const partner = priority && candidates.find((candidate) => isWithin(priority, candidate));
    const copied: C[] = [];
    let failures = 0;
    for (const candidate of partner ? [partner, ...candidates.filter((other) => other !== partner)] : candidates) {
      if (failures >= maxFailures || (candidate !== partner && shouldStop())) break;
      const outcome = plan.read(view, candidate, gainAt);
      if (outcome === 'failed') failures++;
      if (outcome === 'new') copied.push(candidate);
    }
    if (copied.length > 0) spectrogram = plan.analyse();
    return copied;
  };

  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const view = deafened(spectrogram, binOf(spectrogram, plan.lowHz), binOf(spectrogram, plan.highHz));
    if (!view || readPass(view, MAX_LOUD_FAILURES, () => true).length === 0) break;
  }
  let latest = readPass(spectrogram, plan.maxFailures, () => true);
  for (let pass = 2; pass <= MAX_PASSES && latest.length > 0 && !shouldStop(); pass++) {
    // Only what lay under a signal just subtracted can now read differently.
    const isUncovered = ({ frequencyHz }: Track): boolean =>
      latest.some((other) => Math.abs(other.frequencyHz - frequencyHz) < plan.bandwidthHz);
    latest = readPass(spectrogram, plan.maxFailures, isUncovered);
  }
  return spectrogram;
}
