/**
 * Finds bursts of noise that cover only part of the passband, such as a neighbour's splatter, and filters each down to
 * the usual level of the noise. To the later stages such a burst is then a fade.
 */
import { complex, floats, integers, kernels, transform, transformBack, unsetFloats } from '../../dsp/kernels.ts';
import { decibels, powerRatioOf, quantile } from '../../dsp/numbers.ts';
import { fitSteps, HANN, HOP_SAMPLES, type ShortSpectra, WINDOW_SAMPLES } from './noise-level.ts';

// The splatter of bench/faults.ts shows a change in any of these, and the loud signals of bench/crowd.ts its price.
/** Bands of about 400 Hz, which overlap by half. A narrower one is more easily filled by signals. */
const BAND = { bins: 16, stepBins: 8 };
/** A band's level is the power that this many of its bins lie below, so that signals in the others do not count. */
const LEVEL_RANK = 5;
/** The spectra of so many windows are added up for each measurement. */
const WINDOWS_PER_BLOCK = 4;
/** In dB². Less follows shorter bursts, and takes the scatter of steady noise for them. */
const CHANGE_COST = 60;
/** A smaller rise is left alone. */
const MIN_RISE_DB = 4;
/** A block with less than this share of the usual power comes from a muted receiver. */
const MUTED_SHARE = 0.05;
/** The skirts of a loud signal put up to this share of its power in each bin near it. */
const SKIRT_SHARE = 1e-3;
/** A loud and widely spread signal raises one band or another all the time, which splatter does not. */
const MAX_RAISED_SHARE = 0.5;

/** A row for each bin and a column for each block. */
function blockPowersOf({ powers, binCount }: ShortSpectra, blockCount: number, columns: number): Float32Array {
  const blockPowers = floats(binCount * columns);
  const offsets = integers(Array.from({ length: WINDOWS_PER_BLOCK }, (_, i) => i * binCount));
  const sums = unsetFloats(binCount);
  for (let block = 0; block < blockCount; block++) {
    kernels.sumRows(powers.subarray(block * WINDOWS_PER_BLOCK * binCount), offsets, WINDOWS_PER_BLOCK, sums, binCount);
    for (let bin = 0; bin < binCount; bin++) blockPowers[bin * columns + block] = sums[bin];
  }
  return blockPowers;
}

/** For each band and block, how far the noise is above its usual level. It is 0 where that is not worth filtering. */
function measureRisesDb(spectra: ShortSpectra): number[][] {
  const blockCount = Math.floor(spectra.windowCount / WINDOWS_PER_BLOCK);
  const columns = 4 * Math.ceil(blockCount / 4);
  const blockPowers = blockPowersOf(spectra, blockCount, columns);
  const offsetsFrom = (firstBin: number, count: number): Int32Array =>
    integers(Array.from({ length: count }, (_, i) => (firstBin + i) * columns));
  const levels = unsetFloats(columns);
  const totals = unsetFloats(columns);
  kernels.sumRows(blockPowers, offsetsFrom(0, spectra.binCount), spectra.binCount, totals, columns);
  const mutedTotal = MUTED_SHARE * quantile(totals, 0.75);
  return Array.from({ length: (spectra.binCount - BAND.bins) / BAND.stepBins + 1 }, (_, band) => {
    kernels.rankColumns(
      blockPowers,
      offsetsFrom(band * BAND.stepBins, BAND.bins),
      BAND.bins,
      LEVEL_RANK,
      levels,
      columns,
    );
    const heard = levels.subarray(0, blockCount).filter((_, block) => totals[block] > mutedTotal);
    const usual = quantile(heard, 0.5);
    const measuredDb = Array.from({ length: blockCount }, (_, block) =>
      usual > 0
        ? decibels(Math.max(Math.min(1, levels[block] / usual), (levels[block] - SKIRT_SHARE * totals[block]) / usual))
        : 0,
    );
    if (!measuredDb.some((db) => db > MIN_RISE_DB)) return measuredDb.fill(0);
    return fitSteps(measuredDb, CHANGE_COST).map((db) => (db > MIN_RISE_DB ? db : 0));
  });
}

/** The share of each bin's amplitude that is to go. A bin is cut as deeply as any band that holds it needs. */
function cutsOf(risesDb: readonly number[]): Float32Array {
  const cuts = new Float32Array(WINDOW_SAMPLES / 2);
  for (const [band, db] of risesDb.entries()) {
    const cut = 1 - Math.sqrt(powerRatioOf(-db));
    for (let bin = band * BAND.stepBins; bin < band * BAND.stepBins + BAND.bins; bin++)
      cuts[bin] = Math.max(cuts[bin], cut);
  }
  return cuts;
}

/** Works in place, and leaves its arrays in scratch memory. `spectra` are those of `samples`. */
export function levelSplatter(samples: Float32Array, spectra: ShortSpectra): void {
  const risesDb = measureRisesDb(spectra);
  const blocks = [...risesDb[0].keys()];
  const raised = blocks.filter((block) => risesDb.some((band) => band[block] > 0));
  if (raised.length === 0 || raised.length > MAX_RAISED_SHARE * blocks.length) return;
  const original = floats(samples);
  const hann = floats(HANN);
  const part = complex(WINDOW_SAMPLES);
  for (const block of raised) {
    const cuts = cutsOf(risesDb.map((band) => band[block]));
    // Hann windows that overlap by half add up to 1, so what is cut from each can simply be subtracted.
    for (let window = block * WINDOWS_PER_BLOCK; window < (block + 1) * WINDOWS_PER_BLOCK; window++) {
      kernels.windowed(original, window * HOP_SAMPLES, hann, part.re, WINDOW_SAMPLES);
      part.im.fill(0);
      transform(part, WINDOW_SAMPLES);
      for (let bin = 0; bin < WINDOW_SAMPLES; bin++) {
        const scale = bin < cuts.length ? ((bin > 0 ? 2 : 1) * cuts[bin]) / WINDOW_SAMPLES : 0;
        part.re[bin] *= scale;
        part.im[bin] *= scale;
      }
      transformBack(part, WINDOW_SAMPLES);
      for (let i = 0; i < WINDOW_SAMPLES; i++) samples[window * HOP_SAMPLES + i] -= part.re[i];
    }
  }
}
