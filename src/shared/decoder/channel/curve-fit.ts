/**
 * Fits a smooth curve to a signal's frequency: by the power of all its tones, then by the phase of its pilots, and last
 * by the phase of its data too. Phase has many false peaks, so those fits start from many points with fast fading, and
 * slow the fading by stages. A curve's cost comes from Laplace's approximation: its prior, and the share of the prior's
 * volume that fits the signal.
 */
import { Random } from '../../dsp/random.ts';
import { correctCurve, type Lock, searchLocks } from './curve-lock.ts';
import {
  ascend,
  informationBySlot,
  leastSquares,
  move,
  type Peak,
  peakOf,
  phaseInformation,
  type Point,
  pointAt,
  priorCostOf,
} from './curve-posterior.ts';
import { type CurvePrior, curvePriorsFor, straightPriorFor } from './curve-prior.ts';
import { searchCurve, searchCycle } from './curve-search.ts';
import { dataAidedEvidenceOf, refineTiming } from './data-aided.ts';
import { evidenceOf, type Fading } from './fading.ts';
import type { OffsetTable } from './offset-table.ts';
import type { Offset } from './timing.ts';

/** Offsets from a table's line, and how well they fit. */
export interface OffsetFit {
  readonly offsets: Float64Array;
  /** The log prior odds against them, beyond what any straight line is charged. */
  readonly cost: number;
  /** The evidence along them, less `cost`. */
  readonly logPosterior: number;
}

export interface CoherentFit extends OffsetFit {
  readonly fading: Fading;
}

export interface CurveFit extends OffsetFit, Point {
  readonly prior: CurvePrior;
  /** Present once the data's phase is used. */
  readonly timing?: Offset;
}

// More of each finds the true curve more often (bench/faults.ts), in more time (bench/crowd.ts).
/**
 * The rough curve goes astray where the signal fades. So each prior is fitted to each of these parts of it, as shares of
 * the transmission, and is left to say what happens in the rest.
 */
const TRUSTED_PARTS = [
  [0, 1],
  [0, 0.7],
  [0.3, 1],
  [0, 0.45],
  [0.27, 0.73],
  [0.55, 1],
];
/** The curves that are refined by power, and that are then kept if they fall no further short of the best than this. */
const BY_POWER = { refined: 24, kept: 6, maxShortfallNats: 7 };
/** Each stage's fading rate, the curves that it takes from the last, and the trials that it scatters around each. */
const PILOT_STAGES = [
  { rate: 0.6, curves: 6, scattered: 5 },
  { rate: 0.3, curves: 16, scattered: 0 },
  { rate: 0.15, curves: 10, scattered: 0 },
];
const DATA_STAGES = [
  { rate: 0.5, curves: 14, scattered: 0 },
  { rate: 0.3, curves: 6, scattered: 1 },
  { rate: 0.15, curves: 2, scattered: 2 },
];
/**
 * The curves on which timings are scanned, the timings that are kept, the priors that are kept for each corrected curve,
 * and the curves that are corrected a second time.
 */
const LOCKS = { curves: 2, timings: 4, priors: 2, corrected: 2 };
/** With the symbols unknown, the slots say about as much of the phase as pilots of this share of their power. */
const DATA_POWER_SHARE = 0.5;
/** How far a trial is scattered along each axis of its peak, in standard deviations. */
const SCATTER = 2;
/** Curves whose offsets differ by less than this, in slot rates rms, are on one peak. */
const SAME_PEAK_SLOT_RATES = { byPower: 0.08, byPhase: 0.02 };

export const bestFirst = <F extends OffsetFit>(fits: readonly F[]): F[] =>
  fits.toSorted((a, b) => b.logPosterior - a.logPosterior);

function onDistinctPeaks(fits: readonly CurveFit[], slotRates: number): CurveFit[] {
  const isSamePeak = (a: CurveFit, b: CurveFit): boolean =>
    Math.abs((a.timing?.steps ?? 0) - (b.timing?.steps ?? 0)) < 1 &&
    a.offsets.reduce((sum, offset, slot) => sum + (offset - b.offsets[slot]) ** 2, 0) <
      a.offsets.length * slotRates ** 2;
  return bestFirst(fits).filter((fit, i, all) => !all.slice(0, i).some((better) => isSamePeak(better, fit)));
}

/** Climbs from any point of any prior, with one kind of evidence. */
class Climber {
  readonly #peakOf: (prior: CurvePrior) => Peak;
  readonly #peaks = new Map<CurvePrior, Peak>();
  readonly #straightNats: number;

  constructor(slotCount: number, peakFor: (prior: CurvePrior) => Peak) {
    this.#peakOf = peakFor;
    this.#straightNats = peakFor(straightPriorFor(slotCount)).volumeNats;
  }

  /** With `random`, the point is scattered first. */
  climb(
    { prior, coefficients }: Pick<CurveFit, 'prior' | 'coefficients'>,
    sweeps: number,
    evidenceAlong: (offsets: Float64Array) => number,
    random?: Random,
  ): CurveFit {
    if (!this.#peaks.has(prior)) this.#peaks.set(prior, this.#peakOf(prior));
    const peak = this.#peaks.get(prior)!;
    const point = pointAt(prior, coefficients.slice());
    if (random) for (const axis of peak.axes) move(point, axis, SCATTER * random.gaussian());
    const charge = prior.cost + peak.volumeNats - this.#straightNats;
    const logPosterior = ascend(point, peak, sweeps, evidenceAlong) - charge;
    return { ...point, prior, logPosterior, cost: charge + priorCostOf(point) };
  }
}

/** The smooth curves that fit best by power, best first, and the straight line that does. */
export function fitCurvesByPower(table: OffsetTable): { curves: CurveFit[]; straight: CurveFit } {
  const { slotCount } = table.format;
  const slots = Array.from({ length: slotCount }, (_, slot) => slot);
  const evidenceAlong = (offsets: Float64Array): number => table.evidenceIn(slots, offsets);
  const bySlot = informationBySlot(table);
  const climber = new Climber(slotCount, (prior) => peakOf(prior, bySlot));
  const rough = searchCurve(table);
  const smoothedBy = (prior: CurvePrior): CurveFit[] =>
    TRUSTED_PARTS.map(([from, to]) => {
      const weights = bySlot.map((each, slot) => (slot >= from * slotCount && slot < to * slotCount ? each : 0));
      const coefficients = leastSquares(prior, weights, rough);
      return climber.climb({ prior, coefficients }, 1, evidenceAlong);
    });
  const fittedBy = (prior: CurvePrior): CurveFit[] => {
    if (prior.cycles === undefined) return smoothedBy(prior);
    return [rough, searchCycle(table, prior.cycles)].map((offsets) =>
      climber.climb({ prior, coefficients: leastSquares(prior, bySlot, offsets) }, 1, evidenceAlong),
    );
  };
  const refined = bestFirst(curvePriorsFor(slotCount).flatMap(fittedBy))
    .slice(0, BY_POWER.refined)
    .map((fit) => climber.climb(fit, 3, evidenceAlong));
  const curves = onDistinctPeaks(refined, SAME_PEAK_SLOT_RATES.byPower)
    .filter(({ logPosterior }, _, [best]) => logPosterior > best.logPosterior - BY_POWER.maxShortfallNats)
    .slice(0, BY_POWER.kept);
  const [straight] = bestFirst(smoothedBy(straightPriorFor(slotCount)));
  return { curves, straight: climber.climb(straight, 2, evidenceAlong) };
}

/** The evidence of the pilots by their phase, and of the data by power, which needs no timing. */
export function coherentEvidenceOf(table: OffsetTable, offsets: Float64Array, fading: Fading): number {
  return evidenceOf(fading, table.pilotsAlong(offsets)) + table.evidenceIn(table.layout.dataSlots, offsets);
}

/** Curves that have a timing are fitted to their data's phase as well as their pilots'. */
function anneal(
  table: OffsetTable,
  starts: readonly CurveFit[],
  slotSnr: number,
  stages: typeof PILOT_STAGES,
): (CurveFit & CoherentFit)[] {
  const { slotCount } = table.format;
  const random = new Random(1);
  const bySlot = informationBySlot(table);
  let fits = starts;
  for (const { rate, curves, scattered } of stages) {
    const fading = { slotSnr, rate };
    const onPhases = starts[0].timing
      ? phaseInformation([...bySlot.keys()], { slotSnr: DATA_POWER_SHARE * slotSnr, rate })
      : phaseInformation(table.livePilots, fading);
    const climber = new Climber(slotCount, (prior) => peakOf(prior, bySlot, onPhases));
    const climbed = fits.slice(0, curves).flatMap((fit) => {
      const timing = fit.timing && refineTiming(table, fit.offsets, fading, fit.timing);
      const evidenceAlong = (offsets: Float64Array): number =>
        timing ? dataAidedEvidenceOf(table, offsets, fading, timing) : coherentEvidenceOf(table, offsets, fading);
      return Array.from({ length: 1 + scattered }, (_, trial) => ({
        ...climber.climb(fit, 2, evidenceAlong, trial > 0 ? random : undefined),
        timing,
      }));
    });
    fits = onDistinctPeaks(climbed, SAME_PEAK_SLOT_RATES.byPhase);
  }
  return fits.map((fit) => ({ ...fit, fading: { slotSnr, rate: stages.at(-1)!.rate } }));
}

/** The curves near `byPower` that suit the pilots' phase best, best first. */
export function fitCurvesToPilots(
  table: OffsetTable,
  byPower: readonly CurveFit[],
  slotSnr: number,
): (CurveFit & CoherentFit)[] {
  return anneal(table, byPower, slotSnr, PILOT_STAGES);
}

/** The curves near `starts` that suit the phase of all the slots best, best first. The likeliest starts come first. */
export function fitCurvesToData(table: OffsetTable, starts: readonly CurveFit[], slotSnr: number): CoherentFit[] {
  const { slotCount } = table.format;
  const fading = { slotSnr, rate: DATA_STAGES[0].rate };
  const priors = curvePriorsFor(slotCount);
  const rated = (prior: CurvePrior, point: Point, timing: Offset): CurveFit => {
    const cost = priorCostOf(point) + prior.cost + prior.shapes.length;
    return {
      ...point,
      prior,
      timing,
      cost,
      logPosterior: dataAidedEvidenceOf(table, point.offsets, fading, timing) - cost,
    };
  };
  /** The best smooth curves through a corrected one. */
  const smoothed = ({ offsets, weights, timing }: Lock): CurveFit[] =>
    bestFirst(priors.map((prior) => rated(prior, pointAt(prior, leastSquares(prior, weights, offsets)), timing))).slice(
      0,
      LOCKS.priors,
    );

  const scanned = starts.slice(0, LOCKS.curves).map(({ offsets }) => offsets);
  const locks = searchLocks(table, scanned, slotSnr, LOCKS.timings);
  const timed = locks.flatMap((lock) => [
    ...smoothed(lock),
    ...smoothed(correctCurve(table, lock.offsets, slotSnr, lock.timing)),
    ...starts.map((fit) => rated(fit.prior, fit, lock.timing)),
  ]);
  const first = anneal(table, bestFirst(timed), slotSnr, DATA_STAGES.slice(0, 1));
  // A curve that is now right in part shows where the rest must go.
  const again = first
    .slice(0, LOCKS.corrected)
    .flatMap((fit) => [fit, ...smoothed(correctCurve(table, fit.offsets, slotSnr, fit.timing!))]);
  return anneal(table, [...again, ...first.slice(LOCKS.corrected)], slotSnr, DATA_STAGES.slice(1));
}
