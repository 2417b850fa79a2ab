/** Demodulates a candidate by power, after fitting its line width and refining its path on all of its tones. */
import { climb } from '../../dsp/climb.ts';
import { withScratch } from '../../dsp/kernels.ts';
import { bestOf, clamp } from '../../dsp/numbers.ts';
import type { Path } from '../../modes/format.ts';
import type { LineShape } from '../channel/line-shape.ts';
import type { SlotSpectra } from '../channel/slot-spectra.ts';
import type { MessageList } from '../prior/prior-knowledge.ts';
import { isNarrow } from '../search/candidate.ts';
import type { CandidateSignal } from './candidate-signal.ts';
import { type Demodulation, MIN_DATA_EVIDENCE, type SoftSymbols } from './demodulation.ts';
import { detectNoncoherently, estimateSlotSnr } from './noncoherent-detector.ts';
import { bestListed, scoreOf, scoreSymbols } from './scores.ts';
import { detectUnevenStrength } from './uneven-strength.ts';

/**
 * The detector assumes at least the slot SNR at which a narrow signal could be decoded: this for a listed message, and
 * UNLISTED_SNR_FACTOR times it for any other. Too high or too low a figure costs gain (bench/sensitivity.ts).
 */
const MIN_SLOT_SNR = 0.8;
const UNLISTED_SNR_FACTOR = 1.7;
/**
 * The most SNR that is assumed in one bin. The probabilities are then as good as certain, and more would only magnify
 * what the model leaves out, such as other stations (bench/crowd.ts).
 */
const MAX_BIN_SNR = 20;
/**
 * What a path gains by being fitted to a listed message. More gives fewer false decodes (bench/false-decodes.ts), and
 * less gain.
 */
const LIST_SELECTION_NATS = 2;
/**
 * About what refining the path may add to the data evidence. More refines more hopeless candidates (bench/crowd.ts).
 */
const REFINEMENT_GAIN_NATS = 2;

/**
 * From submode C up, a signal may be spread over enough bins for its strength in each slot to matter. The detector of a
 * narrow line hardly depends on that (the peaks of bench/faults.ts).
 */
const MIN_SPACING_FOR_UNEVEN_STRENGTH = 4;

interface LineFit {
  readonly line: LineShape;
  readonly slotSnr: number;
  readonly logPosterior: number;
  readonly dataEvidence: number;
  /** The signal's strength seems to come in peaks. */
  readonly isUneven?: boolean;
}

/** What a fit maximises: the evidence for any message, or with a list, for its best message. */
function objectiveOf(symbols: SoftSymbols, list: MessageList | undefined): number {
  return symbols.evidence + (list ? bestListed(scoreSymbols(symbols).scores, list).netScore : 0);
}

/**
 * The log prior odds against a line's width. With no prediction it should be near the tone spacing, since a submode is
 * chosen to suit the spread. Too narrow costs more than too wide, because it loses more signal and a search favours it
 * (the spread signals of bench/sensitivity.ts).
 */
function widthCost({ expectedWidthBins, format }: CandidateSignal, { widthBins }: LineShape): number {
  const logRatio = Math.log((widthBins + 0.3) / ((expectedWidthBins ?? format.spacing) + 0.3));
  return logRatio < 0 ? -2 * logRatio : -0.3 * logRatio;
}

/**
 * The log prior odds against a drift, which could otherwise fit noise. More helps steady signals
 * (bench/sensitivity.ts).
 */
function driftCost(signal: CandidateSignal, { driftHzPerSecond }: Path, line: LineShape): number {
  const steps = Math.abs(driftHzPerSecond) / signal.climbStepsFor(line).driftHzPerSecond;
  return Math.min(4 * steps, 2.5 + 0.2 * steps);
}

/** Tries each of the candidate's line shapes. The best comes first. */
function fitLines(signal: CandidateSignal, spectra: SlotSpectra, list: MessageList | undefined): LineFit[] {
  const fits = signal.lines.map((line) => {
    const minSlotSnr = (list ? 1 : UNLISTED_SNR_FACTOR) * MIN_SLOT_SNR * Math.sqrt(1 + 1.5 * line.widthBins);
    const slotSnr = clamp(estimateSlotSnr(spectra, line), minSlotSnr, MAX_BIN_SNR / Math.max(...line.shares));
    return withScratch(() => {
      const symbols = detectNoncoherently(spectra, line, slotSnr);
      const logPosterior = objectiveOf(symbols, list) - widthCost(signal, line);
      return { line, slotSnr, logPosterior, dataEvidence: symbols.dataEvidence };
    });
  });
  return fits.sort((a, b) => b.logPosterior - a.logPosterior);
}

/** Climbs from `start`, or from the same path without its drift if that is better. */
function refinePath(signal: CandidateSignal, start: Path, line: LineShape, objective: (path: Path) => number): Path {
  const better = bestOf([start, { ...start, driftHzPerSecond: 0 }], objective);
  return climb(better, signal.climbStepsFor(line), 2, objective);
}

/** A codeword's log-likelihood ratio against noise, with the path and then the line shape fitted to that codeword. */
function refittedLogLikelihood(
  signal: CandidateSignal,
  start: Path,
  fit: LineFit,
  codeword: readonly number[],
): number {
  const { line, slotSnr } = fit;
  const logLikelihoodOf = (path: Path, tried: LineShape): number =>
    withScratch(() => {
      const triedSnr = slotSnr * Math.sqrt(line.shares[line.reachBins] / tried.shares[tried.reachBins]);
      const symbols = detectNoncoherently(signal.spectraAlong(path), tried, triedSnr);
      return symbols.evidence + scoreOf(scoreSymbols(symbols).scores, codeword) - driftCost(signal, path, line);
    });
  const path = refinePath(signal, start, line, (each) => logLikelihoodOf(each, line));
  return Math.max(...signal.lines.map((each) => logLikelihoodOf(path, each)));
}

function comesInPeaks(
  { format, candidate }: CandidateSignal,
  spectra: SlotSpectra,
  { line, slotSnr }: LineFit,
): boolean {
  if (format.spacing < MIN_SPACING_FOR_UNEVEN_STRENGTH || isNarrow(candidate)) return false;
  return withScratch(() => !!detectUnevenStrength(spectra, line, slotSnr, detectNoncoherently(spectra, line, slotSnr)));
}

function demodulateAt(signal: CandidateSignal, path: Path, spectra: SlotSpectra, fit: LineFit): Demodulation {
  const even = detectNoncoherently(spectra, fit.line, fit.slotSnr);
  const uneven = fit.isUneven ? detectUnevenStrength(spectra, fit.line, fit.slotSnr, even) : null;
  const symbols = uneven ?? even;
  return {
    ...symbols,
    evidence: symbols.evidence - driftCost(signal, path, fit.line),
    path,
    line: fit.line,
    fading: null,
    refittedLogLikelihoodOf: uneven ? undefined : (codeword) => refittedLogLikelihood(signal, path, fit, codeword),
  };
}

/**
 * The best fit comes first. It is followed by another line width and four neighbouring paths, unless it was fitted to a
 * `list`. There are none if the first rough fit does not exceed `minEvidence`. −Infinity always gives a result.
 */
export function demodulateNoncoherently(
  signal: CandidateSignal,
  minEvidence: number,
  list?: MessageList,
): Demodulation[] {
  const [rough] = fitLines(signal, signal.spectra, list);
  const lacksData = minEvidence > -Infinity && rough.dataEvidence < MIN_DATA_EVIDENCE - REFINEMENT_GAIN_NATS;
  if (!(rough.logPosterior > minEvidence) || lacksData) return [];

  const path = refinePath(signal, signal.candidate, rough.line, (each) =>
    withScratch(() => {
      const symbols = detectNoncoherently(signal.spectraAlong(each), rough.line, rough.slotSnr);
      return objectiveOf(symbols, list) - driftCost(signal, each, rough.line);
    }),
  );
  const spectra = signal.spectraAlong(path);
  const fits = fitLines(signal, spectra, list);
  const [best] = fits;
  if (list) return [{ ...demodulateAt(signal, path, spectra, best), selectionNats: LIST_SELECTION_NATS }];

  const otherWidth = fits.find(({ line }) => line.widthBins > best.line.widthBins) ?? fits[1];
  const isUneven = comesInPeaks(signal, spectra, best);
  const steps = signal.climbStepsFor(rough.line);
  const neighbours = (['frequencyHz', 'startSeconds'] as const).flatMap((axis) =>
    [0.5, -0.5].map((share) => ({ ...path, [axis]: path[axis] + share * steps[axis] })),
  );
  return [
    demodulateAt(signal, path, spectra, { ...best, isUneven }),
    demodulateAt(signal, path, spectra, { ...otherWidth, isUneven }),
    ...neighbours.map((each) => demodulateAt(signal, each, signal.spectraAlong(each), { ...best, isUneven })),
  ];
}
