/** A time, frequency and drift at which there may be a signal. */
import type { Format, Layout, Path } from '../../modes/format.ts';

export interface Candidate extends Path {
  readonly layout: Layout;
  /**
   * The width of the window that found it, in the spectrogram's bins. Only a narrow candidate, with 1, can keep phase.
   */
  readonly windowBins: number;
  /** The log-likelihood ratio of its pilots: with a signal, against noise alone. */
  readonly evidence: number;
}

// Suppressing more saves attempts, and loses signals that lie close together (bench/crowd.ts).
/** Above this evidence, a signal also matches the sync pattern at wrong start times. Those sidelobes are dropped. */
export const STRONG_SIGNAL_NATS = 30;
/**
 * A line of middling width may be demodulated best with phase or without, and its pilots alone cannot say which. So a
 * wide candidate must lead by this much to suppress a narrow one, and a narrow one by twice this to suppress a wide
 * one.
 */
const OTHER_WIDTH_LEAD_NATS = 8;
/**
 * Two candidates are at one frequency within this many slot rates, and this many more for each bin of the wider window.
 */
const SAME_FREQUENCY = { slotRates: 0.25, perWindowBin: 0.35 };
const SAME_START_SLOTS = 0.6;

export const isNarrow = ({ windowBins }: Candidate): boolean => windowBins === 1;

export const hasSameStart = (a: Candidate, b: Candidate, slotSeconds: number): boolean =>
  a.layout.ooo === b.layout.ooo && Math.abs(a.startSeconds - b.startSeconds) < SAME_START_SLOTS * slotSeconds;

function isDuplicateOf(better: Candidate, candidate: Candidate, slotSeconds: number): boolean {
  const gapSlotRates = Math.abs(better.frequencyHz - candidate.frequencyHz) * slotSeconds;
  const windowBins = Math.max(better.windowBins, candidate.windowBins);
  if (!(gapSlotRates < SAME_FREQUENCY.slotRates + SAME_FREQUENCY.perWindowBin * windowBins)) return false;

  const leadNats = (isNarrow(better) ? 2 : 1) * OTHER_WIDTH_LEAD_NATS;
  const isComparable = isNarrow(better) === isNarrow(candidate) || better.evidence > candidate.evidence + leadNats;
  const isSidelobe = better.evidence > STRONG_SIGNAL_NATS && better.evidence > 2 * candidate.evidence;
  return isComparable && (hasSameStart(better, candidate, slotSeconds) || isSidelobe);
}

/** Non-maximum suppression. Takes candidates best first, and drops each that a better one explains. */
export function withoutDuplicates<C extends Candidate>(
  candidates: readonly C[],
  { slotSeconds }: Format,
  maxCount: number,
): C[] {
  const kept: C[] = [];
  for (const candidate of candidates) {
    if (kept.some((better) => isDuplicateOf(better, candidate, slotSeconds))) continue;
    kept.push(candidate);
    if (kept.length === maxCount) break;
  }
  return kept;
}
