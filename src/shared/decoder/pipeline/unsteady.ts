/**
 * Decodes a signal that does not keep to a straight path: its frequency follows a curve, or its radio or ours is retuned
 * in steps. Each model is charged for its freedom, and the code is searched only with those that explain the signal
 * about as well as a straight path did, or better.
 */
import { clamp } from '../../dsp/numbers.ts';
import type { AcceptedCodeword } from '../accept/acceptance.ts';
import { type Attempt, findCodeword, findListed } from '../accept/find-codeword.ts';
import { measureTransmission, type Transmission } from '../accept/transmission.ts';
import {
  bestFirst,
  type CurveFit,
  fitCurvesByPower,
  fitCurvesToData,
  fitCurvesToPilots,
  type OffsetFit,
} from '../channel/curve-fit.ts';
import { evidenceOf, type Fading } from '../channel/fading.ts';
import { lineShapeOf } from '../channel/line-shape.ts';
import type { OffsetTable } from '../channel/offset-table.ts';
import { fitKnownRetunes, searchRetunes } from '../channel/retunes.ts';
import { NO_SLIPS } from '../channel/slips.ts';
import type { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { demodulateCoherently } from '../demodulate/coherent.ts';
import type { Demodulation } from '../demodulate/demodulation.ts';
import { demodulateOverTimings } from '../demodulate/dropouts.ts';
import { estimateSlotSnr } from '../demodulate/noncoherent-detector.ts';
import { demodulateNoncoherently } from '../demodulate/noncoherent.ts';

/** A codeword, and the signal as it was fitted when that was found. */
export interface Copy {
  readonly signal: CandidateSignal;
  readonly accepted: AcceptedCodeword;
}

// Looser limits copy more unsteady signals (bench/faults.ts), and spend more time on each failure (bench/crowd.ts).
/**
 * Limits on a signal's bend, which is how much more evidence by power its best curve has than its best line. Below
 * `forCurves` no curve is fitted by phase, and above `forSteps` no steps are searched for.
 */
const BEND_NATS = { forCurves: -5, forSteps: 8 };
/** A fit to the pilots is dropped if it falls this far short of the straight path. A curve may yet gain from the data. */
const MAX_SHORTFALL_NATS = { curve: 8, steps: 1 };
/** An attempt with fewer trials than this does not spend time on the phase along a curve, or on unknown steps. */
const MIN_TRIALS_FOR_SEARCH = 100;
/** The curves that are demodulated coherently, and the share of the usual timings that each gets. */
const DEMODULATED = { curves: 2, timingShare: 0.25 };
/** The limits of the slot SNR that the fits assume. */
const SLOT_SNR = { least: 1, most: 1000 };
/**
 * A signal that was decoded along a straight path is given a curve for its subtraction if it is at least this strong and
 * seems this wide, but no wider. The curve is kept if it leaves no more than this share of the width,
 * and at least this share of the power (bench/crowd.ts).
 */
const SUBTRACTION = { minSlotSnr: 6, minWidthBins: 0.5, maxWidthBins: 7, widthShare: 0.4, powerShare: 0.9 };
/** A line that is wider than this along its best curve is spread by libration, and not by its oscillator. */
const MAX_CURVED_WIDTH_BINS = 0.6;

interface Trial extends Demodulation {
  readonly signal: CandidateSignal;
}

/** What the fits by power have found, for those by phase to start from. */
interface Survey {
  readonly signal: CandidateSignal;
  readonly table: OffsetTable;
  readonly curves: readonly CurveFit[];
  readonly straight: CurveFit;
  readonly bendNats: number;
  readonly slotSnr: number;
  /** Of the pilots by phase along the best straight path, and of the data by power. */
  readonly straightEvidence: number;
}

function signalAlong(signal: CandidateSignal, table: OffsetTable, fit: OffsetFit, fading?: Fading): CandidateSignal {
  const { offsets, cost } = fit;
  const pilotEvidence = fading
    ? evidenceOf(fading, table.pilotsAlong(offsets))
    : table.evidenceIn(table.livePilots, offsets);
  return signal.refitted({
    ...table.pathAlong(offsets),
    layout: table.layout,
    windowBins: 1,
    fading,
    evidence: pilotEvidence - cost,
    curveCost: cost,
  });
}

/** Detection by power along a fit. The demodulator knows nothing of the curve's cost, so that is charged here. */
function trialsByPower(signal: CandidateSignal, minEvidence: number): Trial[] {
  const { curveCost = 0 } = signal.candidate;
  return demodulateNoncoherently(signal, minEvidence)
    .slice(0, 2)
    .map(({ refittedLogLikelihoodOf, ...each }) => ({
      ...each,
      signal,
      evidence: each.evidence - curveCost,
      refittedLogLikelihoodOf: refittedLogLikelihoodOf && ((codeword) => refittedLogLikelihoodOf(codeword) - curveCost),
    }));
}

function trialsByPhase(along: CandidateSignal, fading: Fading, timingShare: number, attempt: Attempt): Trial[] {
  const timings = Math.ceil(timingShare * attempt.timings);
  return demodulateCoherently(along, fading, timings, attempt.searchedNats).map((each) => ({ ...each, signal: along }));
}

function search(attempt: Attempt, trials: readonly Trial[]): Copy | null {
  const found = findCodeword(attempt, trials);
  // Where there are lists, a doubtful assisted result does not stand by itself. One of them must give a message.
  const hasLists = attempt.assistance === 'partner' && attempt.knowledge.lists.length > 0;
  const accepted = found?.doubtful && found.assist && hasLists ? findListed(attempt, trials) : found;
  return accepted && { signal: accepted.demodulation.signal, accepted };
}

function decodeAlongCurves(survey: Survey, attempt: Attempt): Copy | null {
  const { signal, table, curves, slotSnr } = survey;
  if (survey.bendNats < BEND_NATS.forCurves || attempt.trials < MIN_TRIALS_FOR_SEARCH) return null;
  const toPilots = fitCurvesToPilots(table, curves, slotSnr);
  if (toPilots[0].logPosterior < survey.straightEvidence - MAX_SHORTFALL_NATS.curve) return null;
  const starts = [toPilots[0], curves[0], ...toPilots.slice(1), ...curves.slice(1)];
  const trials = fitCurvesToData(table, starts, slotSnr)
    .slice(0, DEMODULATED.curves)
    .flatMap((fit) =>
      trialsByPhase(signalAlong(signal, table, fit, fit.fading), fit.fading, DEMODULATED.timingShare, attempt),
    );
  return search(
    attempt,
    trials.filter(({ evidence }) => evidence > survey.straightEvidence - MAX_SHORTFALL_NATS.curve),
  );
}

function decodeAcrossSteps(survey: Survey, attempt: Attempt): Copy | null {
  const { signal, table, straight, slotSnr } = survey;
  const searchesTimes = survey.bendNats < BEND_NATS.forSteps && attempt.trials >= MIN_TRIALS_FOR_SEARCH;
  const fit = bestFirst([
    ...fitKnownRetunes(table, straight.offsets, slotSnr, signal.retuneSeconds),
    ...(searchesTimes ? searchRetunes(table, straight.offsets, slotSnr) : []),
  ]).at(0);
  if (!fit || fit.logPosterior < survey.straightEvidence - MAX_SHORTFALL_NATS.steps) return null;
  const along = signalAlong(signal, table, fit, fit.fading);
  // Short runs of phase leave the timing in doubt, so it is averaged out if none of the likeliest will do.
  return (
    search(attempt, trialsByPhase(along, fit.fading, 1, attempt)) ??
    search(attempt, [{ ...demodulateOverTimings(along, fit.fading, fit.cost, NO_SLIPS), signal: along }])
  );
}

/** `straightPilotEvidence` is the best that the pilots gave along a straight path. */
export function decodeUnsteady(found: CandidateSignal, straightPilotEvidence: number, attempt: Attempt): Copy | null {
  const signal = found.widened();
  const firstTable = signal.offsetTableFrom(found.candidate.startSeconds);
  const { curves, straight } = fitCurvesByPower(firstTable);
  const bendNats = curves[0].logPosterior - straight.logPosterior;
  const best = bendNats > 0 ? curves[0] : straight;
  if (!(best.logPosterior > attempt.searchedNats)) return null;
  const along = signalAlong(signal, firstTable, best);
  const byPower = trialsByPower(along, attempt.searchedNats);
  if (byPower.length === 0) return null;
  // The first few trials of the code find any signal that is not weak.
  const easy = bendNats > 0 ? search({ ...attempt, assistance: 'none', trials: 0 }, byPower.slice(0, 1)) : null;
  if (easy) return easy;

  // Detection by power has refined the start.
  const table = signal.offsetTableFrom(byPower[0].path.startSeconds);
  const slotSnr = clamp(estimateSlotSnr(along.spectra, lineShapeOf(0)), SLOT_SNR.least, SLOT_SNR.most);
  const straightEvidence = straightPilotEvidence + table.evidenceIn(table.layout.dataSlots, straight.offsets);
  const survey = { signal, table, curves, straight, bendNats, slotSnr, straightEvidence };
  const models = bendNats > 0 ? [decodeAlongCurves, decodeAcrossSteps] : [decodeAcrossSteps, decodeAlongCurves];
  for (const decodeWith of models) {
    const copy = decodeWith(survey, attempt);
    if (copy) return copy;
    if (attempt.shouldStop()) break;
  }
  return bendNats > 0 ? search(attempt, byPower) : null;
}

/**
 * A strong signal whose frequency wanders can be decoded as a wide one along a straight path, but much of it would be left
 * when it is subtracted. This measures it again along a curve, if that shows it to be narrow.
 */
export function withCurve({ signal, accepted }: Copy, straight: Transmission): Transmission {
  const { minSlotSnr, minWidthBins, maxWidthBins, widthShare, powerShare } = SUBTRACTION;
  const { path, slotSnr, widthBins } = straight;
  if (path.curve || slotSnr < minSlotSnr || widthBins < minWidthBins || widthBins > maxWidthBins) return straight;
  const widened = signal.widened();
  const table = widened.offsetTableFrom(path.startSeconds);
  const fits = fitCurvesByPower(table);
  if (fits.curves[0].logPosterior < fits.straight.logPosterior + BEND_NATS.forSteps) return straight;
  const along = signalAlong(widened, table, fits.curves[0]);
  const demodulation = { ...accepted.demodulation, path: along.candidate, line: lineShapeOf(0), fading: null };
  const curved = measureTransmission(along, { ...accepted, demodulation });
  if (!curved || curved.widthBins > Math.min(MAX_CURVED_WIDTH_BINS, widthShare * widthBins)) return straight;
  return curved.slotSnr >= powerShare * slotSnr ? curved : straight;
}
