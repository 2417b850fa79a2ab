/**
 * Finds the real path of a signal whose strength comes in short peaks, such as meteor pings. One loud data tone gives
 * every path that takes it for a pilot more evidence than the real pilots have. Only the real path explains the other
 * loud tones too, so the evidence in all the tones picks it out.
 */
import { withScratch } from '../../dsp/kernels.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import type { FittedCandidate } from '../channel/pilot-fit.ts';
import { FIRST_PILOT_COLUMN } from '../channel/slot-spectra.ts';
import type { CleanPeriod } from '../clean/clean-period.ts';
import { CandidateSignal } from './candidate-signal.ts';
import { detectNoncoherently } from './noncoherent-detector.ts';

// Looser limits copy more signals that come in peaks (bench/faults.ts), in more time (bench/crowd.ts).
/** Noise alone seldom gives the pilots this much evidence. */
const STRONG_NATS = 14;
/**
 * Up to `most` strong candidates are weighed, and the best few are promoted. So many get enough trials in any order.
 */
const COUNTS = { most: 40, promoted: 3 };
/** Evidence rests on peaks if so many pilots hold this share of the power. In Rayleigh fading they hold under half. */
const PEAKS = { pilots: 3, minShare: 0.55 };
/** About where a narrow signal can just be decoded. */
const ASSUMED_SLOT_SNR = 3;

function restsOnPeaks({ spectra }: CandidateSignal): boolean {
  const { re, im, layout, guardBins, columns } = spectra;
  const first = guardBins * columns + FIRST_PILOT_COLUMN;
  const excesses = layout.pilotSlots.map((_, i) => re[first + i] ** 2 + im[first + i] ** 2 - 1).sort((a, b) => b - a);
  const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
  return sumOf(excesses.slice(0, PEAKS.pilots)) > PEAKS.minShare * sumOf(excesses);
}

/** The most that any of its line shapes gives. Every second shape is enough for that. */
function evidenceOfAllTones({ lines, spectra }: CandidateSignal): number {
  const evidences = lines
    .filter((_, i) => i % 2 === 0)
    .map((line) => detectNoncoherently(spectra, line, ASSUMED_SLOT_SNR * Math.sqrt(1 + 1.5 * line.widthBins)).evidence);
  return Math.max(...evidences);
}

/** `candidates` come best first by their pilots, and stay so unless the first rests on a few peaks. */
export function promoteByAllTones(
  period: CleanPeriod,
  spectrogram: Spectrogram,
  candidates: FittedCandidate[],
): FittedCandidate[] {
  const measure = <T>(candidate: FittedCandidate, figureOf: (signal: CandidateSignal) => T): T =>
    withScratch(() => figureOf(new CandidateSignal(period, spectrogram, candidate, undefined)));
  const strong = candidates.filter(({ evidence }) => evidence > STRONG_NATS).slice(0, COUNTS.most);
  if (strong.length <= COUNTS.promoted || !measure(strong[0], restsOnPeaks)) return candidates;
  const promoted = strong
    .map((candidate) => ({ candidate, evidence: measure(candidate, evidenceOfAllTones) }))
    .sort((a, b) => b.evidence - a.evidence)
    .slice(0, COUNTS.promoted)
    .map(({ candidate }) => candidate);
  return [...promoted, ...candidates.filter((candidate) => !promoted.includes(candidate))];
}
