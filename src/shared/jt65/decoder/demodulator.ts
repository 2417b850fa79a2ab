/**
 * Stage 3: from symbol spectra to the probability of each symbol, by power alone. The echo is modelled as Gaussian,
 * so a bin with signal-to-noise ratio s and power z has log-likelihood z·s/(1 + s), up to a constant.
 */
import { powerAt } from '../../dsp/fft.ts';
import { fitStrength, lineShares, slotDiscount } from '../../dsp/line-shape.ts';
import type { SymbolSpectra } from '../../dsp/slot-spectra.ts';
import { FIRST_DATA_TONE, isSyncSlot, SLOT_COUNT, SLOT_RATE_HZ } from '../modulation.ts';
import { ALPHABET_SIZE, CODE_LENGTH, grayCode, interleavedPlace } from '../reed-solomon.ts';
import { GUARD_BINS } from './symbol-spectra.ts';

export interface ChannelModel {
  readonly widthHz: number;
  /** The share of a tone's power that falls in each bin, from GUARD_BINS below it to GUARD_BINS above. */
  readonly shares: readonly number[];
  /** Energy of a slot over the noise density. */
  readonly slotSnr: number;
}

export interface Demodulation {
  /** ln P(symbol) at 64 · place + symbol, in the order and coding of the Reed–Solomon codeword. */
  readonly logProbabilities: Float32Array;
  /** How much better a signal along this track explains the spectra than noise does. Comparable within one model. */
  readonly evidence: number;
}

const OFFSETS = Array.from({ length: 2 * GUARD_BINS + 1 }, (_, i) => i - GUARD_BINS);
const NEGLIGIBLE_SHARE = 0.1;
// A single slot is never trusted further than this: interference can put a loud tone anywhere.
const LOG_PROBABILITY_FLOOR = -8;

const LINES = [0, 0.5, 1, 2, 4, 8, 16].map((widthHz) => ({
  widthHz,
  shares: lineShares(widthHz / SLOT_RATE_HZ, GUARD_BINS),
}));

/** Mean power above the noise, in each bin around the tone that `toneOf` names for each slot. */
export function excessAround(spectra: SymbolSpectra, toneOf: (slot: number) => number | null): number[] {
  const slots = [...spectra.slots.keys()].filter((slot) => toneOf(slot) !== null && spectra.slots[slot][0] !== 0);
  return OFFSETS.map((offset) => {
    const powers = slots.map((slot) => {
      const tone = toneOf(slot)!;
      const bin = GUARD_BINS + tone * spectra.spacing + offset;
      return powerAt(spectra.slots[slot], bin) * (tone === 0 ? 1 : spectra.carrierDiscount[bin]);
    });
    return powers.reduce((sum, power) => sum + power - 1, 0) / Math.max(1, slots.length);
  });
}

export function strengthOf(model: ChannelModel, excess: readonly number[]): number {
  return fitStrength(model.shares, excess).slotSnr;
}

/** The line shape and strength that fit the given excess power best. */
export function fitLine(excess: readonly number[]): ChannelModel {
  const fits = LINES.map((line) => ({ ...line, ...fitStrength(line.shares, excess) }));
  const { widthHz, shares, slotSnr } = fits.reduce((best, line) => (line.fit > best.fit ? line : best));
  return { widthHz, shares, slotSnr };
}

/** Measures the sync tone. Taking its off slots from its on slots cancels any carrier at the same frequency. */
export function estimateChannel(spectra: SymbolSpectra, ooo: boolean): ChannelModel {
  const on = excessAround(spectra, (slot) => (isSyncSlot(slot, ooo) ? 0 : null));
  const off = excessAround(spectra, (slot) => (isSyncSlot(slot, ooo) ? null : 0));
  return fitLine(on.map((power, i) => power - (off[i] > 0.5 ? off[i] : 0)));
}

export function demodulate(spectra: SymbolSpectra, model: ChannelModel, ooo: boolean): Demodulation {
  const peakShare = model.shares[GUARD_BINS];
  const peakSnr = Math.max(model.slotSnr, 1) * peakShare;
  const weights = model.shares.map((share) => (share / peakShare) * (peakSnr / (1 + peakSnr)));
  const reach = OFFSETS.findLast((offset) => model.shares[GUARD_BINS + offset] > NEGLIGIBLE_SHARE * peakShare)!;

  const logProbabilities = new Float32Array(CODE_LENGTH * ALPHABET_SIZE);
  const likelihoods = new Float64Array(ALPHABET_SIZE);
  let evidence = 0;
  for (let slot = 0, sent = 0; slot < SLOT_COUNT; slot++) {
    const bins = spectra.slots[slot];
    const discount = slotDiscount(bins);
    const likelihoodOf = (tone: number): number => {
      let sum = 0;
      for (let i = GUARD_BINS - reach; i <= GUARD_BINS + reach; i++) {
        const bin = tone * spectra.spacing + i;
        sum += weights[i] * powerAt(bins, bin) * (tone === 0 ? 1 : spectra.carrierDiscount[bin]);
      }
      return sum * discount;
    };
    if (isSyncSlot(slot, ooo)) {
      evidence += likelihoodOf(0);
      continue;
    }
    let best = 0;
    for (let symbol = 0; symbol < ALPHABET_SIZE; symbol++) {
      likelihoods[symbol] = likelihoodOf(FIRST_DATA_TONE + grayCode(symbol));
      best = Math.max(best, likelihoods[symbol]);
    }
    let total = 0;
    for (const likelihood of likelihoods) total += Math.exp(likelihood - best);
    const logTotal = best + Math.log(total);
    evidence += logTotal;
    const row = interleavedPlace(sent++) * ALPHABET_SIZE;
    for (let symbol = 0; symbol < ALPHABET_SIZE; symbol++) {
      logProbabilities[row + symbol] = Math.max(LOG_PROBABILITY_FLOOR, likelihoods[symbol] - logTotal);
    }
  }
  return { logProbabilities, evidence };
}
