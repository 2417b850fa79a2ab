/**
 * Stage 3: from slot spectra to the probability of each symbol, by power alone. The echo is modelled as Gaussian, so a
 * bin with signal-to-noise ratio s and power z has log-likelihood z·s/(1 + s) − ln(1 + s).
 */
import { powerAt } from '../../dsp/fft.ts';
import { fitStrength, lineShares, slotDiscount } from '../../dsp/line-shape.ts';
import type { SymbolSpectra } from '../../dsp/slot-spectra.ts';
import { SENT_SYMBOLS } from '../code.ts';
import { DATA_SLOTS, SLOT_COUNT, SYNC_SLOTS } from '../modulation.ts';

/** Power over noise in every bin of every slot, summed over one period or more. */
export interface Powers {
  readonly slots: readonly Float32Array[];
  readonly periods: number;
  readonly spacing: number;
  readonly guardBins: number;
}

export interface Line {
  /** At half power. */
  readonly widthBins: number;
  readonly shares: readonly number[];
}

export interface Demodulation {
  /** P(symbol) at 64 · place + symbol. */
  readonly probabilities: Float64Array;
  /** The log of how much likelier the spectra are with a signal here than with none. */
  readonly evidence: number;
}

const Q = 64;
// A single slot is never trusted further than this: interference can put a loud tone anywhere.
const PROBABILITY_FLOOR = 1e-4;
const CLIP_POWER = 6;
const MEAN_OF_CLIPPED = 1 - Math.exp(-CLIP_POWER);
const MIN_LEVEL_REACH = 40;

export const reachOf = (widthBins: number): number => (widthBins < 0.2 ? 0 : Math.ceil(1.5 * widthBins));
export const LINE_WIDTHS_BINS = [0, 0.25, 0.6, 1.2, 2.2, 4, 7, 12, 20, 34, 58, 100];
const lines = new Map<number, Line>();

export function lineOf(widthBins: number): Line {
  if (!lines.has(widthBins)) lines.set(widthBins, { widthBins, shares: lineShares(widthBins, reachOf(widthBins)) });
  return lines.get(widthBins)!;
}

/** A wide line adds up many bins, and so needs the noise known better than the spectrogram knows it. */
function flatten(slots: readonly Float32Array[], reach: number): void {
  const heard = DATA_SLOTS.map((slot) => slots[slot]).filter((row) => row[0] !== 1);
  const count = slots[0].length;
  const totals = new Float64Array(count + 1);
  for (const row of heard) for (let bin = 0; bin < count; bin++) totals[bin + 1] += Math.min(row[bin], CLIP_POWER);
  for (let bin = 0; bin < count; bin++) totals[bin + 1] += totals[bin];
  const gains = Float32Array.from({ length: count }, (_, bin) => {
    const [from, to] = [Math.max(0, bin - reach), Math.min(count, bin + reach + 1)];
    // Where the floor was raised for a loud signal, the level is low on purpose.
    return 1 / Math.max(0.8, (totals[to] - totals[from]) / ((to - from) * heard.length * MEAN_OF_CLIPPED) || 1);
  });
  for (const row of slots) if (row[0] !== 1) for (let bin = 0; bin < count; bin++) row[bin] *= gains[bin];
}

export function powersOf(periods: readonly SymbolSpectra[], guardBins: number): Powers {
  const each = periods.map(({ slots, carrierDiscount }) => {
    const rows = slots.map((bins) => {
      const row = new Float32Array(carrierDiscount.length);
      // A slot that was not heard counts as average noise, which favours no tone.
      if (bins[0] === 0) return row.fill(1);
      const discount = slotDiscount(bins);
      for (let bin = 0; bin < row.length; bin++)
        row[bin] = powerAt(bins, bin) * discount * (bin === guardBins ? 1 : carrierDiscount[bin]);
      return row;
    });
    flatten(rows, Math.max(MIN_LEVEL_REACH, 2 * guardBins));
    return rows;
  });
  for (const rows of each.slice(1))
    for (const [slot, row] of rows.entries()) row.forEach((power, bin) => (each[0][slot][bin] += power));
  return { slots: each[0], periods: periods.length, spacing: periods[0].spacing, guardBins };
}

/** Energy of a slot over the noise density, from the given slots and their tones. */
export function strengthOf(powers: Powers, { shares }: Line, tones: readonly number[] | null): number {
  const slots = tones ? [...tones.keys()] : SYNC_SLOTS;
  const first = powers.guardBins - (shares.length >> 1);
  const excess = shares.map((_, i) =>
    slots.reduce((sum, slot) => sum + powers.slots[slot][first + i + (tones?.[slot] ?? 0) * powers.spacing], 0),
  );
  return fitStrength(
    shares,
    excess.map((total) => total / slots.length / powers.periods - 1),
  ).slotSnr;
}

export function demodulate(
  { slots, periods, spacing, guardBins }: Powers,
  { shares }: Line,
  slotSnr: number,
): Demodulation {
  const weights = Float64Array.from(shares, (share) => (slotSnr * share) / (1 + slotSnr * share));
  const first = guardBins - (shares.length >> 1);
  const likelihoodOf = (row: Float32Array, tone: number): number => {
    let sum = 0;
    for (let i = 0, bin = first + tone * spacing; i < weights.length; i++, bin++) sum += weights[i] * row[bin];
    return sum;
  };

  let evidence = -SLOT_COUNT * periods * shares.reduce((sum, share) => sum + Math.log1p(slotSnr * share), 0);
  for (const slot of SYNC_SLOTS) evidence += likelihoodOf(slots[slot], 0);
  const probabilities = new Float64Array(SENT_SYMBOLS * Q);
  for (const [place, slot] of DATA_SLOTS.entries()) {
    const row = probabilities.subarray(place * Q, (place + 1) * Q);
    let [best, total] = [0, 0];
    for (let symbol = 0; symbol < Q; symbol++)
      best = Math.max(best, (row[symbol] = likelihoodOf(slots[slot], symbol + 1)));
    for (let symbol = 0; symbol < Q; symbol++) total += row[symbol] = Math.exp(row[symbol] - best);
    for (let symbol = 0; symbol < Q; symbol++)
      row[symbol] = (row[symbol] / total + PROBABILITY_FLOOR) / (1 + Q * PROBABILITY_FLOOR);
    evidence += best + Math.log(total / Q);
  }
  return { probabilities, evidence };
}

/** Σ ln(64·P(symbol)). In noise its exponential has a mean of 1, so a score of x comes by chance less than once in eˣ. */
export function scoreOf(probabilities: Float64Array, codeword: ArrayLike<number>): number {
  let product = 1;
  for (let place = 0; place < SENT_SYMBOLS; place++) product *= Q * probabilities[place * Q + codeword[place]];
  return Math.log(product);
}

/** What the codeword that was sent should score, and how widely that scatters. */
export function expectedScoreOf(probabilities: Float64Array): { mean: number; deviation: number } {
  let [mean, variance] = [0, 0];
  for (let place = 0; place < SENT_SYMBOLS; place++) {
    let [first, second] = [0, 0];
    for (const probability of probabilities.subarray(place * Q, (place + 1) * Q)) {
      const log = Math.log(Q * probability);
      first += probability * log;
      second += probability * log * log;
    }
    mean += first;
    variance += second - first * first;
  }
  return { mean, deviation: Math.sqrt(variance) };
}
