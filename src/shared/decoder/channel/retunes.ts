/**
 * A radio that follows Doppler shift is retuned in steps. The frequency that is heard is then a sawtooth, and in some
 * radios the phase jumps at each step. The times of our own radio's steps are known. The partner's are taken to be evenly
 * spaced, and are searched for.
 */
import { climb } from '../../dsp/climb.ts';
import { bestFirst, coherentEvidenceOf, type CoherentFit } from './curve-fit.ts';
import type { OffsetTable } from './offset-table.ts';
import { refitFading } from './pilot-fit.ts';

// Wider and finer searches follow more radios (bench/faults.ts), in more time (bench/crowd.ts).
const INTERVAL_SECONDS = { shortest: 1, longest: 6 };
/** Neighbouring intervals differ by this many slots over a whole transmission. */
const INTERVAL_STEP_SLOTS = 2;
/** The sizes of step that the search starts from. */
const STEPS_HZ = [-1, 0, 1];
const CLIMBED_COUNT = 6;
/** The fading rate that is assumed between retunes, until it is fitted. */
const SLOW_RATE = 0.15;
/** The log prior odds against any one fit, with the times known and not. */
const COST_NATS = { known: 3, unknown: 9 };

/** Frequencies are in slot rates from a table's line. */
interface Sawtooth {
  /** The interval between retunes, and the time of one of them from the middle of the transmission, in slots. */
  readonly interval: number;
  readonly lag: number;
  /** How far the frequency moves in one interval, and then steps back. */
  readonly step: number;
  readonly offset: number;
  /** From the start of the transmission to its end. */
  readonly drift: number;
}

/** `retunes` are in slots from the start, in order. Each slot gets its mean frequency. */
function offsetsOf(straight: Float64Array, retunes: readonly number[], sawtooth: Sawtooth): Float64Array {
  const { interval, step, offset, drift } = sawtooth;
  const count = straight.length;
  const offsets = new Float64Array(count);
  for (let slot = 0, passed = 0; slot < count; slot++) {
    while (passed < retunes.length && retunes[passed] < slot + 0.5) passed++;
    const from = passed > 0 ? retunes[passed - 1] : Math.min(0, retunes[0] - interval);
    const to = passed < retunes.length ? retunes[passed] : Math.max(count, from + interval);
    // A slot with a retune in it has a share of each side.
    const overhang = Math.max(0, from - slot) - Math.max(0, slot + 1 - to);
    const tooth = (slot + 0.5 - (from + to) / 2 + overhang * (to - from)) / Math.max(interval, to - from);
    offsets[slot] = straight[slot] + offset + drift * ((slot + 0.5) / count - 0.5) + step * tooth;
  }
  return offsets;
}

function evenRetunes(slotCount: number, { interval, lag }: Sawtooth): number[] {
  const retunes: number[] = [];
  for (let slot = (slotCount / 2 + lag) % interval; slot < slotCount; slot += interval) retunes.push(slot);
  return retunes;
}

/** Climbs from the best of `starts`, with the phase jumping and with it kept. The best fit comes first. */
function fitSawtooth(
  table: OffsetTable,
  straight: Float64Array,
  slotSnr: number,
  starts: readonly Sawtooth[],
  knownRetunes?: readonly number[],
): CoherentFit[] {
  const { slotCount } = table.format;
  const cost = knownRetunes ? COST_NATS.known : COST_NATS.unknown;
  const fitOf = (sawtooth: Sawtooth, keepsPhase: boolean): CoherentFit & { sawtooth: Sawtooth } => {
    const retunes = knownRetunes ?? evenRetunes(slotCount, sawtooth);
    const offsets = offsetsOf(straight, retunes, sawtooth);
    const fading = { slotSnr, rate: SLOW_RATE, phaseJumps: keepsPhase ? undefined : retunes };
    return { sawtooth, offsets, fading, cost, logPosterior: coherentEvidenceOf(table, offsets, fading) - cost };
  };
  const promising = bestFirst(starts.map((start) => fitOf(start, false))).slice(0, CLIMBED_COUNT);
  const fits = promising.flatMap(({ sawtooth }) =>
    [false, true].map((keepsPhase) => {
      const timeSteps = knownRetunes ? {} : { lag: 0.4, interval: (0.8 * sawtooth.interval) / slotCount };
      const steps = { offset: 0.04, drift: 0.1, step: 0.15, ...timeSteps } as Record<keyof Sawtooth, number>;
      const peak = climb(sawtooth, steps, 3, (each) => fitOf(each, keepsPhase).logPosterior);
      const fit = fitOf(peak, keepsPhase);
      const fading = refitFading(fit.fading, table.pilotsAlong(fit.offsets), SLOW_RATE);
      return { ...fit, fading, logPosterior: coherentEvidenceOf(table, fit.offsets, fading) - cost };
    }),
  );
  return bestFirst(fits);
}

const startsAt = ({ format }: OffsetTable, interval: number, lag: number): Sawtooth[] =>
  STEPS_HZ.map((stepHz) => ({ interval, lag, step: stepHz * format.slotSeconds, offset: 0, drift: 0 }));

/** `straight` is the best straight line by power. There is no fit if no retune falls within the transmission. */
export function fitKnownRetunes(
  table: OffsetTable,
  straight: Float64Array,
  slotSnr: number,
  retuneSeconds: readonly number[],
): CoherentFit[] {
  const { slotCount, slotSeconds } = table.format;
  const retunes = retuneSeconds
    .map((seconds) => (seconds - table.line.startSeconds) / slotSeconds)
    .filter((slot) => slot > 0 && slot < slotCount)
    .sort((a, b) => a - b);
  if (retunes.length === 0) return [];
  const interval = Math.max(1, retunes.length > 1 ? (retunes.at(-1)! - retunes[0]) / (retunes.length - 1) : slotCount);
  return fitSawtooth(table, straight, slotSnr, startsAt(table, interval, 0), retunes);
}

/** `straight` is the best straight line by power. */
export function searchRetunes(table: OffsetTable, straight: Float64Array, slotSnr: number): CoherentFit[] {
  const { slotCount, slotSeconds } = table.format;
  const starts: Sawtooth[] = [];
  const growth = 1 + INTERVAL_STEP_SLOTS / slotCount;
  const shortest = Math.max(2, INTERVAL_SECONDS.shortest / slotSeconds);
  for (let interval = shortest; interval < INTERVAL_SECONDS.longest / slotSeconds; interval *= growth) {
    const lags = Math.ceil(interval);
    for (let i = 0; i < lags; i++) starts.push(...startsAt(table, interval, (i * interval) / lags));
  }
  return fitSawtooth(table, straight, slotSnr, starts);
}
