/**
 * Finds the timing that puts the data tones in phase with the pilots. An error turns each tone in proportion to its
 * number, so it must be under a millisecond or so, and the pilots cannot show it.
 */
import { climb } from '../dsp/climb.ts';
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
} from '../dsp/kernels.ts';
import { modulo } from '../dsp/numbers.ts';
import { type Format, type Layout, type Path, PLACES, SYMBOLS } from '../modes/format.ts';
import type { Match } from './demodulator.ts';

export interface Timing {
  readonly path: Path;
  /** The data's log-likelihood, less the cost of the timing's own unlikeliness. */
  readonly merit: number;
  readonly cost: number;
}

const MAX_CLOCK_ERROR = 1e-3;
const MAX_SLANTS = 32;
/** Most sound cards are within this. */
const USUAL_CLOCK_ERROR = 130e-6;
/** How closely the pilots' power gives the start, in slots. */
const START_DEVIATION_SLOTS = 0.1;
const SAME_PEAK_STEPS = 1.2;
/** A timing this much worse than the best is not worth reading. */
const SPAN_NATS = 11;
const WORDS_AT_ONCE = 32;
const circle = floats(Array.from({ length: TIMING_STEPS }, (_, i) => Math.cos((2 * Math.PI * i) / TIMING_STEPS)));

/** Timing repeats after one period of the tone spacing. A slant of 1 puts the two ends one step out. */
export const stepSecondsOf = ({ slotSeconds, spacing }: Format): number => slotSeconds / spacing / TIMING_STEPS;
export const slantErrorOf = ({ spacing, slotCount }: Format): number => 2 / (spacing * TIMING_STEPS * slotCount);

function costOf({ spacing }: Format, steps: number, clockError: number): number {
  const error = Math.abs(clockError) / USUAL_CLOCK_ERROR;
  return (
    0.5 * (steps / spacing / TIMING_STEPS / START_DEVIATION_SLOTS) ** 2 +
    Math.min(2, 10 * error) +
    3 * Math.log(Math.max(1, error)) +
    (error > 1 ? 2 : 0)
  );
}

const centred = (step: number): number => modulo(step + TIMING_STEPS / 2, TIMING_STEPS) - TIMING_STEPS / 2;

function moved(format: Format, path: Path, steps: number, slant: number): Path {
  return {
    ...path,
    startSeconds: path.startSeconds + steps * stepSecondsOf(format),
    clockError: path.clockError + slant * slantErrorOf(format),
  };
}

/** The best few timings around `path`, along which `match` was made, whatever the message. */
export function searchTiming(
  format: Format,
  { dataSlots }: Layout,
  path: Path,
  { steady, phased }: Match,
  count: number,
): Timing[] {
  return withScratch(() => {
    const table = unsetFloats(2 * SYMBOLS * TIMING_STEPS);
    kernels.tabulateTiming(steady, phased.re, phased.im, format.firstTone, circle, table);
    const leans = dataSlots.map((slot) => (2 * slot) / format.slotCount - 1);
    const maxSlant = Math.min(MAX_SLANTS, Math.ceil(MAX_CLOCK_ERROR / slantErrorOf(format)));
    const [offsets, sums] = [integers(PLACES), floats(TIMING_STEPS)];
    const startCosts = Array.from({ length: TIMING_STEPS }, (_, step) => costOf(format, centred(step), 0));
    const found: { steps: number; slant: number; merit: number }[] = [];
    let top = -Infinity;
    // Outward from no slant, where the best usually is.
    for (let slant = 0; Math.abs(slant) <= maxSlant; slant = slant < 0 ? -slant : -slant - 1) {
      for (let place = 0; place < PLACES; place++)
        offsets[place] = 2 * place * TIMING_STEPS + (Math.round(slant * leans[place]) & (TIMING_STEPS - 1));
      kernels.sumRows(table, offsets, PLACES, sums, TIMING_STEPS);
      const cost = costOf(format, 0, slant * slantErrorOf(format));
      for (let step = 0; step < TIMING_STEPS; step++) {
        const merit = sums[step] - cost - startCosts[step];
        if (merit > top) top = merit;
        if (merit > top - SPAN_NATS) found.push({ steps: centred(step), slant, merit });
      }
    }

    /** Reads between the table's steps, along a parabola. */
    const meritOf = ({ steps, slant }: { steps: number; slant: number }): number =>
      leans.reduce(
        (sum, lean, place) => {
          const exact = steps + slant * lean;
          const off = exact - Math.round(exact);
          const at = 2 * place * TIMING_STEPS + 1 + ((Math.round(exact) - 1) & (TIMING_STEPS - 1));
          return (
            sum +
            table[at] +
            (off * (table[at + 1] - table[at - 1] + off * (table[at + 1] + table[at - 1] - 2 * table[at]))) / 2
          );
        },
        -costOf(format, steps, slant * slantErrorOf(format)),
      );
    const peaks: typeof found = [];
    const gapBetween = (a: (typeof found)[0], b: typeof a): number =>
      Math.abs(a.steps - b.steps) + Math.abs(a.slant - b.slant) / 2;
    for (const peak of found.filter(({ merit }) => merit > top - SPAN_NATS).sort((a, b) => b.merit - a.merit)) {
      if (peaks.every((other) => gapBetween(peak, other) > SAME_PEAK_STEPS) && peaks.push(peak) === count) break;
    }
    return peaks
      .map((peak) => climb(peak, { steps: 0.4, slant: 0.5 }, 1, meritOf))
      .filter((peak, i, all) => all.slice(0, i).every((other) => gapBetween(peak, other) > SAME_PEAK_STEPS / 2))
      .map((peak) => ({
        path: moved(format, path, peak.steps, peak.slant),
        merit: meritOf(peak),
        cost: costOf(format, peak.steps, peak.slant * slantErrorOf(format)),
      }))
      .sort((a, b) => b.merit - a.merit);
  });
}

/** The clock errors at which a list is worth searching, none first. */
export function usualClockErrors(format: Format): number[] {
  const count = Math.min(3, Math.ceil(USUAL_CLOCK_ERROR / 2 / slantErrorOf(format)));
  return [
    0,
    ...Array.from({ length: count }, (_, i) => ((i + 1) * USUAL_CLOCK_ERROR) / count).flatMap((error) => [
      error,
      -error,
    ]),
  ];
}

/**
 * The listed codeword and timing that fit best together. With the symbols given, one Fourier transform across the
 * tones tries every timing. `codewords` lie 64 bytes apart, and each has a cost.
 */
export function searchListTiming(
  format: Format,
  { dataSlots }: Layout,
  path: Path,
  { steady, phased }: Match,
  codewords: Uint8Array,
  costs: readonly number[],
): Timing {
  return withScratch(() => {
    const [words, sums] = [bytes(codewords), floats(padded(costs.length))];
    kernels.sumAlong(steady, words, costs.length, sums);
    const [matrix, peaks, rows] = [
      complex(TIMING_STEPS * WORDS_AT_ONCE),
      floats(WORDS_AT_ONCE),
      integers(WORDS_AT_ONCE),
    ];
    let best = { word: 0, steps: 0, slant: 0, merit: -Infinity };
    for (let first = 0; first < costs.length; first += WORDS_AT_ONCE) {
      const count = Math.min(WORDS_AT_ONCE, costs.length - first);
      for (const part of ['re', 'im'] as const)
        kernels.collectBySymbol(
          phased[part],
          words.subarray(first * SYMBOLS),
          count,
          matrix[part].fill(0).subarray(format.firstTone * WORDS_AT_ONCE),
          WORDS_AT_ONCE,
        );
      transformBack(matrix, TIMING_STEPS, WORDS_AT_ONCE);
      kernels.findColumnPeaks(matrix.re, peaks, rows, TIMING_STEPS, WORDS_AT_ONCE);
      for (let i = 0, word = first; i < count; i++, word++) {
        const merit = sums[word] + peaks[i] - costs[word] - costOf(format, centred(rows[i]), 0);
        if (merit > best.merit) best = { word, steps: centred(rows[i]), slant: 0, merit };
      }
    }
    const meritOf = ({ word, steps, slant }: typeof best): number =>
      dataSlots.reduce(
        (sum, slot, place) => {
          const symbol = codewords[word * SYMBOLS + place];
          const radians =
            (2 * Math.PI * (format.firstTone + symbol) * (steps + slant * ((2 * slot) / format.slotCount - 1))) /
            TIMING_STEPS;
          const at = symbol * SYMBOLS + place;
          return sum + phased.re[at] * Math.cos(radians) - phased.im[at] * Math.sin(radians);
        },
        sums[word] - costs[word] - costOf(format, steps, path.clockError + slant * slantErrorOf(format)),
      );
    const peak = climb(best, { steps: 0.4, slant: 0.6 }, 2, meritOf);
    const found = moved(format, path, peak.steps, peak.slant);
    return { path: found, merit: meritOf(peak), cost: costOf(format, peak.steps, found.clockError) };
  });
}
