/**
 * Stage 3: from slot spectra to the likelihood of every symbol. The echo is Gaussian. Where the pilots predict it, with
 * mean m and variance v, a tone's log-likelihood is |y|² − |y − m|²/(1 + v) − ln(1 + v). As the fading quickens m goes
 * to zero, which leaves detection by power, and the neighbouring bins that the line spreads into then count too.
 */
import { type Complex, complex, floats, integers, kernels, padded, unsetFloats, withScratch } from '../dsp/kernels.ts';
import { type Path, PLACES, slotStartSeconds, SYMBOLS } from '../modes/format.ts';
import {
  type Channel,
  evidenceInSlot,
  evidenceOf,
  type Fading,
  noObservations,
  type Observations,
  predictChannel,
} from './fading.ts';
import { type Line, weighingOf } from './line-shape.ts';
import type { SlotSpectra } from './slot-spectra.ts';

export const CELLS = SYMBOLS * SYMBOLS;

export interface Demodulation {
  /** The logarithm of each symbol's likelihood over that of noise, at 64 · symbol + place. */
  readonly logs: Float32Array;
  /** The logarithm of how much likelier the spectra are with a signal here than with none. */
  readonly evidence: number;
  /** The part of that which is owed to the data slots. */
  readonly dataEvidence: number;
}

/** A log-likelihood is `steady` plus the real part of `phased`, which an error of timing turns. */
export interface Match {
  readonly steady: Float32Array;
  readonly phased: Complex;
}

const MAX_OFF_SHARE = 0.35;
const FEEDBACK_ROUNDS = 3;
const FEEDBACK_GAIN = 0.6;
const LEAST_PRECISION = 1e-3;

const sumOfPlaces = (values: Float32Array): number => values.subarray(0, PLACES).reduce((sum, value) => sum + value, 0);

/** Of the data slots, whatever their symbols. */
function evidenceOfAny(logs: Float32Array): number {
  return withScratch(() => {
    const logMeans = unsetFloats(SYMBOLS);
    kernels.normalise(logs, unsetFloats(CELLS), logMeans);
    return sumOfPlaces(logMeans);
  });
}

/** The mean power above the noise in each bin of a line: of the pilots, or with a codeword, of its tones. */
export function excessAround(
  { re, im, format, layout, guardBins, columns, heard }: SlotSpectra,
  reach: number,
  codeword?: readonly number[],
): number[] {
  const middles = codeword
    ? codeword.flatMap((symbol, place) =>
        heard[place] ? (guardBins + (format.firstTone + symbol) * format.spacing) * columns + place : [],
      )
    : layout.pilotSlots.flatMap((_, i) => (heard[SYMBOLS + i] ? guardBins * columns + SYMBOLS + i : []));
  return Array.from({ length: 2 * reach + 1 }, (_, bin) => {
    let sum = 0;
    for (const middle of middles)
      sum += re[middle + (bin - reach) * columns] ** 2 + im[middle + (bin - reach) * columns] ** 2 - 1;
    return sum / Math.max(1, middles.length);
  });
}

/** Whether the sync tone falls silent between its slots, as a carrier or a shorthand does not. */
export function isKeyed(spectra: SlotSpectra, reach: number): boolean {
  const { re, im, columns, guardBins } = spectra;
  const on = excessAround(spectra, reach).reduce((sum, excess) => sum + excess, 0);
  const bins = 2 * reach + 1;
  let off = 0;
  for (let place = 0; place < PLACES; place++) {
    let excess = -bins;
    for (let row = guardBins - reach; row <= guardBins + reach; row++)
      excess += re[row * columns + place] ** 2 + im[row * columns + place] ** 2;
    // Another station's tones may land here now and then.
    off += Math.min(excess, 2 * on + 4 * Math.sqrt(bins)) / PLACES;
  }
  return off < Math.max(MAX_OFF_SHARE * on, 3 * Math.sqrt(bins / PLACES));
}

/** Energy of a slot over the noise density, by least squares. */
export function strengthOf(spectra: SlotSpectra, { reach, shares }: Line, codeword?: readonly number[]): number {
  const match = excessAround(spectra, reach, codeword).reduce((sum, excess, i) => sum + excess * shares[i], 0);
  return match / shares.reduce((sum, share) => sum + share * share, 0);
}

export function demodulateByPower(spectra: SlotSpectra, line: Line, slotSnr: number): Demodulation {
  const { re, im, format, layout, guardBins, columns, heard } = spectra;
  const { terms, cost } = weighingOf(line, slotSnr);
  const offsets = integers(terms.flatMap(([i, j]) => [i * columns, j * columns]));
  // The measure of the noise has the signal's own power in it. If there is a signal, the noise is that much lower.
  const gain = 1 + (0.45 * Math.min(slotSnr, 15)) / (SYMBOLS * format.spacing);
  const weights = floats(terms.map(([, , weight]) => gain * weight));
  const weigh = (first: number, tones: number, length: number): Float32Array => {
    const sums = unsetFloats(tones * length);
    kernels.weighBins(
      re.subarray(first),
      im.subarray(first),
      offsets,
      weights,
      terms.length,
      format.spacing * columns,
      tones,
      sums,
      length,
    );
    return sums;
  };
  const lowest = (guardBins - line.reach) * columns;
  const logs = weigh(lowest + format.firstTone * format.spacing * columns, SYMBOLS, SYMBOLS);
  const pilots = weigh(lowest + SYMBOLS, 1, padded(layout.pilotSlots.length)).reduce((sum, log) => sum + log, 0);
  const [dataCount, pilotCount] = [heard.slice(0, SYMBOLS), heard.slice(SYMBOLS)].map(
    (some) => some.filter(Boolean).length,
  );
  const dataEvidence = evidenceOfAny(logs) - cost * dataCount;
  return { logs, dataEvidence, evidence: pilots - cost * pilotCount + dataEvidence };
}

export function pilotsOf({ re, im, format, layout, guardBins, columns, heard }: SlotSpectra): Observations {
  const seen = noObservations(format.slotCount);
  for (const [i, slot] of layout.pilotSlots.entries()) {
    if (!heard[SYMBOLS + i]) continue;
    seen.precision[slot] = 1;
    seen.re[slot] = re[guardBins * columns + SYMBOLS + i];
    seen.im[slot] = im[guardBins * columns + SYMBOLS + i];
  }
  return seen;
}

/** Each symbol's bin, turned to the phase that it has at the true start of its slot. There every tone is in step with the sync tone. */
export function alignTones(
  { re, im, format, layout, guardBins, columns, startsSeconds }: SlotSpectra,
  path: Path,
): Complex {
  const { firstTone, spacing, slotSeconds } = format;
  const tones = complex(CELLS, unsetFloats);
  for (let symbol = 0; symbol < SYMBOLS; symbol++) {
    const first = (guardBins + (firstTone + symbol) * spacing) * columns;
    tones.re.set(re.subarray(first, first + SYMBOLS), symbol * SYMBOLS);
    tones.im.set(im.subarray(first, first + SYMBOLS), symbol * SYMBOLS);
  }
  const phasors = floats(4 * SYMBOLS);
  for (const [place, slot] of layout.dataSlots.entries()) {
    const step = (2 * Math.PI * spacing * (slotStartSeconds(format, path, slot) - startsSeconds[place])) / slotSeconds;
    phasors[place] = Math.cos(firstTone * step);
    phasors[SYMBOLS + place] = Math.sin(firstTone * step);
    phasors[2 * SYMBOLS + place] = Math.cos(step);
    phasors[3 * SYMBOLS + place] = Math.sin(step);
  }
  kernels.turnColumns(tones.re, tones.im, phasors, SYMBOLS, SYMBOLS);
  return tones;
}

/** Every slot as a pilot, for a known codeword, but for those left out. */
export function observeCodeword(
  spectra: SlotSpectra,
  path: Path,
  codeword: readonly number[],
  leftOut: readonly number[],
): Observations {
  const seen = pilotsOf(spectra);
  return withScratch(() => {
    const tones = alignTones(spectra, path);
    for (const [place, slot] of spectra.layout.dataSlots.entries()) {
      seen.precision[slot] = Number(spectra.heard[place] && !leftOut.includes(place));
      seen.re[slot] = tones.re[codeword[place] * SYMBOLS + place];
      seen.im[slot] = tones.im[codeword[place] * SYMBOLS + place];
    }
    return seen;
  });
}

export function matchChannel({ layout, heard }: SlotSpectra, tones: Complex, channel: Channel): Match {
  const rows = floats(3 * SYMBOLS);
  for (const [place, slot] of layout.dataSlots.entries()) {
    if (!heard[place]) continue;
    rows[place] = channel.re[slot];
    rows[SYMBOLS + place] = channel.im[slot];
    rows[2 * SYMBOLS + place] = channel.variance[slot];
  }
  const [steady, phased] = [unsetFloats(CELLS), complex(CELLS, unsetFloats)];
  kernels.matchChannel(tones.re, tones.im, rows, steady, phased.re, phased.im);
  return { steady, phased };
}

/**
 * Soft decisions on the data go back into the channel, and the data are read again. Each slot is read with the channel
 * that the others give, so that no guess confirms itself (Minka, "Expectation propagation", UAI 2001).
 * `prior` is what else is believed of the symbols, and `support` what that adds to the evidence.
 */
export function demodulateWithPhase(
  spectra: SlotSpectra,
  path: Path,
  fading: Fading,
  prior?: Float32Array,
): Demodulation & { support: number } {
  const logs = unsetFloats(CELLS);
  return withScratch(() => {
    const [seen, tones] = [pilotsOf(spectra), alignTones(spectra, path)];
    const [probabilities, logMeans, means] = [unsetFloats(CELLS), unsetFloats(SYMBOLS), unsetFloats(3 * SYMBOLS)];

    for (let round = 0; ; round++) {
      const channel = predictChannel(fading, seen);
      const { steady, phased } = matchChannel(spectra, tones, channel);
      kernels.addScaled(steady, phased.re, 1, CELLS);

      if (round === FEEDBACK_ROUNDS) {
        logs.set(steady);
        // The data slots went into the channel as Gaussians, whose share is now swapped for that of the real thing.
        const gaussians = spectra.layout.dataSlots.reduce((sum, slot) => sum + evidenceInSlot(channel, seen, slot), 0);
        if (prior) kernels.addScaled(steady, prior, 1, CELLS);
        const evidence = evidenceOf(fading, seen) - gaussians + evidenceOfAny(logs);
        const support = prior ? evidenceOfAny(steady) - evidenceOfAny(logs) : 0;
        return { logs, evidence, support, dataEvidence: evidence - evidenceOf(fading, pilotsOf(spectra)) };
      }
      if (prior) kernels.addScaled(steady, prior, 1, CELLS);
      kernels.normalise(steady, probabilities, logMeans);
      kernels.expectAmplitudes(probabilities, tones.re, tones.im, means);
      for (const [place, slot] of spectra.layout.dataSlots.entries()) {
        if (!spectra.heard[place]) continue;
        const variance = channel.variance[slot];
        const gain = variance / (1 + variance);
        const scatter = means[2 * SYMBOLS + place] - means[place] ** 2 - means[SYMBOLS + place] ** 2;
        const precision = Math.max(LEAST_PRECISION, 1 / (gain + gain * gain * Math.max(0, scatter)) - 1 / variance);
        seen.precision[slot] += FEEDBACK_GAIN * (precision - seen.precision[slot]);
        for (const [part, mean] of [
          ['re', means[place]],
          ['im', means[SYMBOLS + place]],
        ] as const) {
          const before = channel[part][slot];
          const after = before + gain * (mean - before);
          seen[part][slot] +=
            FEEDBACK_GAIN * (after * (precision + 1 / variance) - before / variance - seen[part][slot]);
        }
      }
    }
  });
}
