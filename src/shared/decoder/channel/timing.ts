/**
 * Symbol timing recovery. A timing error rotates each data tone in proportion to its number, so coherent detection
 * needs the timing to a millisecond or so, and the pilots, on tone 0, cannot show it. The search is over an offset and
 * a skew. A step of offset is 1/256 of a cycle of the tone spacing. A skew of 1 is the clock error that moves each end
 * by one step.
 */
import { climb } from '../../dsp/climb.ts';
import {
  bytes,
  complex,
  floats,
  integers,
  kernels,
  padded,
  TIMING_STEPS,
  transformBack,
  unsetFloats,
  withScratch,
} from '../../dsp/kernels.ts';
import { modulo } from '../../dsp/numbers.ts';
import { type Format, type Layout, type Path, POSITIONS, SYMBOLS } from '../../modes/format.ts';
import type { MessageList } from '../prior/prior-knowledge.ts';
import type { ToneMatch } from './tone-match.ts';

export interface Timing {
  readonly path: Path;
  /** The data's log-likelihood ratio, less `priorCost`, and less the message's cost if it is from a list. */
  readonly logPosterior: number;
  /** The log prior odds against this timing. */
  readonly priorCost: number;
}

export interface Offset {
  readonly steps: number;
  readonly skew: number;
}
type ScoredOffset = Offset & { readonly logPosterior: number };

/**
 * The logarithm of the number of independent timings, which is charged to the one that is chosen. More gives fewer
 * false decodes (bench/false-decodes.ts), and less gain (bench/sensitivity.ts).
 */
export const TIMINGS_NATS = 4;

// Wider limits and priors suit worse clocks, and give noise more timings to fit. bench/sensitivity.ts shows both, in
// its rows with a clock error and without.
const MAX_CLOCK_ERROR = 1e-3;
const MAX_SKEW = 32;
/** Most sound cards are within this. */
export const USUAL_CLOCK_ERROR = 130e-6;
/** How closely the pilots' power gives the start. */
const START_DEVIATION_SLOTS = 0.1;

// Keeping more timings finds the true one more often (bench/sensitivity.ts), in more time (bench/crowd.ts).
/** Timings that are closer than this belong to one peak. */
const SAME_PEAK_STEPS = 1.2;
/** The whole steps and skews that lie that close to one, itself included. */
const OFFSETS_IN_PEAK = 7;
/** A timing this much worse than the best is dropped. */
const MAX_SHORTFALL_NATS = 11;

/** The listed codewords that share one call of the FFT. */
const BATCH_SIZE = 32;
const COSINES = floats(Array.from({ length: TIMING_STEPS }, (_, i) => Math.cos((2 * Math.PI * i) / TIMING_STEPS)));

export const timingStepSeconds = ({ slotSeconds, spacing }: Format): number => slotSeconds / spacing / TIMING_STEPS;
export const clockErrorPerSkew = ({ spacing, slotCount }: Format): number => 2 / (spacing * TIMING_STEPS * slotCount);

/** The offset is Gaussian. The clock error is likeliest to be zero, flat up to the usual limit, and rare beyond it. */
export function priorCostOf({ spacing }: Format, steps: number, clockError: number): number {
  const relativeError = Math.abs(clockError) / USUAL_CLOCK_ERROR;
  return (
    0.5 * (steps / spacing / TIMING_STEPS / START_DEVIATION_SLOTS) ** 2 +
    Math.min(2, 10 * relativeError) +
    3 * Math.log(Math.max(1, relativeError)) +
    (relativeError > 1 ? 2 : 0)
  );
}

/** Timing repeats after 256 steps. This gives the equivalent from −128 to 127. */
export const signedSteps = (step: number): number => modulo(step + TIMING_STEPS / 2, TIMING_STEPS) - TIMING_STEPS / 2;

/** The steps by which a skew of 1 moves each data slot: from −1 at the start of a transmission to +1 at its end. */
export const skewWeightsOf = ({ slotCount }: Format, { dataSlots }: Layout): number[] =>
  dataSlots.map((slot) => (2 * slot) / slotCount - 1);

const stepsBetween = (a: Offset, b: Offset): number => Math.abs(a.steps - b.steps) + Math.abs(a.skew - b.skew) / 2;

const bestFirst = (a: { logPosterior: number }, b: { logPosterior: number }): number => b.logPosterior - a.logPosterior;

function shifted(format: Format, path: Path, { steps, skew }: Offset): Path {
  return {
    ...path,
    startSeconds: path.startSeconds + steps * timingStepSeconds(format),
    clockError: path.clockError + skew * clockErrorPerSkew(format),
  };
}

/** Tries every whole step and skew, and gives up to `count` of those that are near the best, best first. */
function scanOffsets(
  format: Format,
  table: Float32Array,
  skewWeights: readonly number[],
  count: number,
): ScoredOffset[] {
  const maxSkew = Math.min(MAX_SKEW, Math.ceil(MAX_CLOCK_ERROR / clockErrorPerSkew(format)));
  const rowStarts = integers(POSITIONS);
  const sums = floats(TIMING_STEPS);
  const stepCosts = Array.from({ length: TIMING_STEPS }, (_, step) => priorCostOf(format, signedSteps(step), 0));
  let found: ScoredOffset[] = [];
  let floor = -Infinity;
  // The order is 0, −1, 1, −2, 2 and so on. The best is usually near zero, so few others have to be kept.
  for (let skew = 0; Math.abs(skew) <= maxSkew; skew = skew < 0 ? -skew : -skew - 1) {
    for (let position = 0; position < POSITIONS; position++) {
      const step = Math.round(skew * skewWeights[position]) & (TIMING_STEPS - 1);
      rowStarts[position] = 2 * position * TIMING_STEPS + step;
    }
    kernels.sumRows(table, rowStarts, POSITIONS, sums, TIMING_STEPS);
    const skewCost = priorCostOf(format, 0, skew * clockErrorPerSkew(format));
    for (let step = 0; step < TIMING_STEPS; step++) {
      const logPosterior = sums[step] - skewCost - stepCosts[step];
      if (!(logPosterior > floor)) continue;
      found.push({ steps: signedSteps(step), skew, logPosterior });
      floor = Math.max(floor, logPosterior - MAX_SHORTFALL_NATS);
    }
    // With fast fading all timings fit about equally, and thousands would be near the best.
    if (found.length > 2 * count) {
      found = found.sort(bestFirst).slice(0, count);
      floor = Math.max(floor, found[count - 1].logPosterior);
    }
  }
  found.sort(bestFirst);
  return found.slice(0, count).filter(({ logPosterior }) => logPosterior > found[0].logPosterior - MAX_SHORTFALL_NATS);
}

/** The first `count` of the offsets that are not on the same peak as an earlier one. */
function distinctPeaks(offsets: readonly Offset[], count: number): Offset[] {
  const peaks: Offset[] = [];
  for (const offset of offsets) {
    if (peaks.every((peak) => stepsBetween(offset, peak) > SAME_PEAK_STEPS)) peaks.push(offset);
    if (peaks.length === count) break;
  }
  return peaks;
}

/** Each position's log-likelihood at every step. Its row begins at 2 · 256 · position, and holds the steps twice over. */
export function tabulateTiming({ firstTone }: Format, { powerTerm, phaseTerm }: ToneMatch): Float32Array {
  const table = unsetFloats(2 * SYMBOLS * TIMING_STEPS);
  kernels.tabulateTiming(powerTerm, phaseTerm.re, phaseTerm.im, firstTone, COSINES, table);
  return table;
}

/** The log-likelihood of one symbol in one position, at every step. */
export function tabulateSymbol(
  { firstTone }: Format,
  match: ToneMatch,
  position: number,
  symbol: number,
): Float32Array {
  const cell = symbol * SYMBOLS + position;
  const power = match.powerTerm[cell];
  const re = match.phaseTerm.re[cell];
  const im = match.phaseTerm.im[cell];
  const logs = new Float32Array(TIMING_STEPS);
  for (let step = 0; step < TIMING_STEPS; step++) {
    const turn = (firstTone + symbol) * step;
    const cos = COSINES[turn & (TIMING_STEPS - 1)];
    const sin = COSINES[(turn - TIMING_STEPS / 4) & (TIMING_STEPS - 1)];
    logs[step] = power + re * cos - im * sin;
  }
  return logs;
}

/** A symbol matrix of log-likelihoods. `weights` has a row for each step, of its probability in each position. */
export function averageOverTiming({ firstTone }: Format, match: ToneMatch, weights: Float32Array): Float32Array {
  const { powerTerm, phaseTerm } = match;
  const logs = unsetFloats(powerTerm.length);
  kernels.averageOverTiming(powerTerm, phaseTerm.re, phaseTerm.im, firstTone, COSINES, weights, logs);
  return logs;
}

/** One position's log-likelihood between whole steps, by parabolic interpolation of the table. */
function logLikelihoodAt(table: Float32Array, position: number, steps: number): number {
  const fraction = steps - Math.round(steps);
  const cell = 2 * position * TIMING_STEPS + 1 + ((Math.round(steps) - 1) & (TIMING_STEPS - 1));
  const slope = table[cell + 1] - table[cell - 1];
  const curvature = table[cell + 1] + table[cell - 1] - 2 * table[cell];
  return table[cell] + (fraction * (slope + fraction * curvature)) / 2;
}

/** The log posterior between whole steps. */
function interpolate(format: Format, table: Float32Array, skewWeights: readonly number[], offset: Offset): number {
  const { steps, skew } = offset;
  let sum = -priorCostOf(format, steps, skew * clockErrorPerSkew(format));
  for (let position = 0; position < POSITIONS; position++) {
    sum += logLikelihoodAt(table, position, steps + skew * skewWeights[position]);
  }
  return sum;
}

/** The best `count` timings around `path`, best first, whatever the message. `match` was made along `path`. */
export function searchTiming(format: Format, layout: Layout, path: Path, match: ToneMatch, count: number): Timing[] {
  return withScratch(() => {
    const table = tabulateTiming(format, match);
    const skewWeights = skewWeightsOf(format, layout);
    const logPosteriorOf = (offset: Offset): number => interpolate(format, table, skewWeights, offset);
    return distinctPeaks(scanOffsets(format, table, skewWeights, OFFSETS_IN_PEAK * count), count)
      .map((peak) => climb(peak, { steps: 0.4, skew: 0.5 }, 1, logPosteriorOf))
      .filter((peak, i, all) => all.slice(0, i).every((other) => stepsBetween(peak, other) > SAME_PEAK_STEPS / 2))
      .map((peak) => ({
        path: shifted(format, path, peak),
        logPosterior: logPosteriorOf(peak),
        priorCost: priorCostOf(format, peak.steps, peak.skew * clockErrorPerSkew(format)),
      }))
      .sort(bestFirst);
  });
}

/** The clock errors at which a list is worth searching, zero first. */
export function usualClockErrors(format: Format): number[] {
  const count = Math.min(3, Math.ceil(USUAL_CLOCK_ERROR / 2 / clockErrorPerSkew(format)));
  const errors = Array.from({ length: count }, (_, i) => ((i + 1) * USUAL_CLOCK_ERROR) / count);
  return [0, ...errors.flatMap((error) => [error, -error])];
}

/**
 * The listed message and whole step that fit best together. With the symbols given, one Fourier transform across the
 * tones tries every step. `powerSums` is the power term of each message.
 */
function bestListedStep(
  format: Format,
  { phaseTerm }: ToneMatch,
  codewords: Uint8Array,
  costs: readonly number[],
  powerSums: Float32Array,
): { message: number; steps: number } {
  const byTone = complex(TIMING_STEPS * BATCH_SIZE);
  const peaks = floats(BATCH_SIZE);
  const peakSteps = integers(BATCH_SIZE);
  let best = { message: 0, steps: 0, logPosterior: -Infinity };
  for (let first = 0; first < costs.length; first += BATCH_SIZE) {
    const count = Math.min(BATCH_SIZE, costs.length - first);
    const batch = codewords.subarray(first * SYMBOLS);
    for (const part of ['re', 'im'] as const) {
      const dataRows = byTone[part].fill(0).subarray(format.firstTone * BATCH_SIZE);
      kernels.collectBySymbol(phaseTerm[part], batch, count, dataRows, BATCH_SIZE);
    }
    transformBack(byTone, TIMING_STEPS, BATCH_SIZE);
    kernels.findColumnPeaks(byTone.re, peaks, peakSteps, TIMING_STEPS, BATCH_SIZE);
    for (let i = 0; i < count; i++) {
      const message = first + i;
      const steps = signedSteps(peakSteps[i]);
      const logPosterior = powerSums[message] + peaks[i] - costs[message] - priorCostOf(format, steps, 0);
      if (logPosterior > best.logPosterior) best = { message, steps, logPosterior };
    }
  }
  return best;
}

/** The timing around `path` that best suits any message of a list. `match` was made along `path`. */
export function searchListTiming(
  format: Format,
  layout: Layout,
  path: Path,
  match: ToneMatch,
  { codewords, costs }: MessageList,
): Timing {
  return withScratch(() => {
    const words = bytes(codewords);
    const powerSums = floats(padded(costs.length));
    kernels.sumAlong(match.powerTerm, words, costs.length, powerSums);
    const { message, steps: wholeSteps } = bestListedStep(format, match, words, costs, powerSums);

    const skewWeights = skewWeightsOf(format, layout);
    const logPosteriorOf = ({ steps, skew }: Offset): number => {
      const clockError = path.clockError + skew * clockErrorPerSkew(format);
      let sum = powerSums[message] - costs[message] - priorCostOf(format, steps, clockError);
      for (const [position, weight] of skewWeights.entries()) {
        const symbol = codewords[message * SYMBOLS + position];
        const radians = (2 * Math.PI * (format.firstTone + symbol) * (steps + skew * weight)) / TIMING_STEPS;
        const cell = symbol * SYMBOLS + position;
        sum = sum + match.phaseTerm.re[cell] * Math.cos(radians) - match.phaseTerm.im[cell] * Math.sin(radians);
      }
      return sum;
    };
    const peak = climb<Offset, keyof Offset>(
      { steps: wholeSteps, skew: 0 },
      { steps: 0.4, skew: 0.6 },
      2,
      logPosteriorOf,
    );
    const found = shifted(format, path, peak);
    return {
      path: found,
      logPosterior: logPosteriorOf(peak),
      priorCost: priorCostOf(format, peak.steps, found.clockError),
    };
  });
}
