/** Measures a signal whose codeword has been accepted, and checks that its sync and data tones belong together. */
import { climb } from '../../dsp/climb.ts';
import { withScratch } from '../../dsp/kernels.ts';
import { bestOf } from '../../dsp/numbers.ts';
import type { Layout, Path } from '../../modes/format.ts';
import { RATE_OVER_WIDTH } from '../channel/fading.ts';
import type { LineShape } from '../channel/line-shape.ts';
import type { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { estimateSlotSnr } from '../demodulate/noncoherent-detector.ts';
import type { AcceptedCodeword } from './acceptance.ts';

export interface Transmission extends Omit<AcceptedCodeword, 'demodulation'> {
  readonly layout: Layout;
  readonly path: Path;
  /** At half power, in slot rates. */
  readonly widthBins: number;
  /** Energy of a slot over the noise density. */
  readonly slotSnr: number;
}

/**
 * Part of a loud signal, taken at the wrong frequency or in the wrong submode, can match another codeword. Its sync and
 * data tones then differ in strength by more than this ratio, as those of a real transmission do not. The slack is for
 * the noise in both. Less refuses more of those (bench/crowd.ts), and more true signals that fade
 * (bench/sensitivity.ts).
 */
const IMBALANCE = { maxRatio: 2.2, slackSlotSnr: 1 };
/** The estimate for a very weak signal can be zero or less, which has no value in decibels. */
const MIN_REPORTED_SLOT_SNR = 0.4;
/**
 * A signal above this gets a much closer fit, which takes longer and leaves less behind when it is subtracted
 * (bench/crowd.ts).
 */
const CLOSE_FIT_SLOT_SNR = 10;

interface Strength {
  readonly line: LineShape;
  readonly pilotSnr: number;
  readonly dataSnr: number;
  /** The mean over all slots. */
  readonly slotSnr: number;
}

function strengthsAlong(
  signal: CandidateSignal,
  codeword: readonly number[],
  path: Path,
  lines: readonly LineShape[],
): Strength[] {
  const pilotCount = signal.candidate.layout.pilotSlots.length;
  return withScratch(() => {
    const spectra = signal.spectraAlong(path);
    return lines.map((line) => {
      const pilotSnr = estimateSlotSnr(spectra, line);
      const dataSnr = estimateSlotSnr(spectra, line, codeword);
      const slotSnr = dataSnr + ((pilotSnr - dataSnr) * pilotCount) / signal.format.slotCount;
      return { line, pilotSnr, dataSnr, slotSnr };
    });
  });
}

/** With every tone known, a noncoherent path can be fitted more closely. A coherent one is close already. */
function refinedPath(signal: CandidateSignal, { codeword, demodulation }: AcceptedCodeword): Path {
  const { path, line, fading } = demodulation;
  if (fading) return path;
  const slotSnrAlong = (each: Path): number => strengthsAlong(signal, codeword, each, [line])[0].slotSnr;
  const steps = signal.climbStepsFor(line);
  const halfSteps = {
    startSeconds: steps.startSeconds / 2,
    frequencyHz: steps.frequencyHz / 2,
    driftHzPerSecond: steps.driftHzPerSecond / 2,
  };
  return climb(path, halfSteps, slotSnrAlong(path) > CLOSE_FIT_SLOT_SNR ? 5 : 1, slotSnrAlong);
}

function isBalanced({ line, pilotSnr, dataSnr }: Strength): boolean {
  const slack = IMBALANCE.slackSlotSnr / Math.hypot(...line.shares);
  return Math.max(pilotSnr, dataSnr) < IMBALANCE.maxRatio * (Math.min(pilotSnr, dataSnr) + slack);
}

/** Null if the sync and data tones differ too much in strength. */
export function measureTransmission(signal: CandidateSignal, accepted: AcceptedCodeword): Transmission | null {
  const { payload, codeword, assist, doubtful } = accepted;
  const { layout, fading } = signal.candidate;
  const path = refinedPath(signal, accepted);
  const strengths = strengthsAlong(signal, codeword, path, signal.lines);
  const strength = bestOf(strengths, ({ slotSnr, line }) => slotSnr * Math.hypot(...line.shares));
  if (!isBalanced(strength)) return null;
  // One slot cannot resolve a line that is narrower than a bin, but the fading rate can.
  const widthBins = fading && strength.line.widthBins < 1 ? fading.rate / RATE_OVER_WIDTH : strength.line.widthBins;
  const slotSnr = Math.max(MIN_REPORTED_SLOT_SNR, strength.slotSnr);
  return { payload, codeword, assist, doubtful, layout, path, widthBins, slotSnr };
}
