/**
 * Finds a wide signal whose sync tone alone is too weak to see, by summing the power in every tone of each listed
 * message.
 */
import { bytes, floats, kernels, padded, withScratch } from '../../dsp/kernels.ts';
import type { SearchArea } from '../../dsp/pattern-search.ts';
import { BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, type Spectrogram, whiten } from '../../dsp/spectrogram.ts';
import { type Format, type Layout, POSITIONS, SYMBOL_MATRIX_LENGTH, SYMBOLS } from '../../modes/format.ts';
import type { MessageList } from '../prior/prior-knowledge.ts';
import { type Candidate, STRONG_SIGNAL_NATS } from './candidate.ts';
import { noiseDeviationOf, windowsFor } from './pilot-search.ts';

// Looser limits find weaker signals in more time. The spread signals of bench/sensitivity.ts with both calls known show
// it.
/** In standard deviations. The sync tone only thins out the points at which the list is tried. */
const MIN_SYNC_SCORE = 1;
const MAX_GRID_POINTS = 2000;
/** A window is tried at this many frequencies within its own width. */
const STEPS_PER_WINDOW = 5;
/** What the sync and data tones must reach together, in standard deviations. */
const MIN_SCORE = 4.7;

interface GridPoint {
  readonly frame: number;
  readonly bin: number;
  readonly layout: Layout;
  /** The power summed over the pilots. */
  readonly syncSum: number;
}

/** Running totals of the whitened power across frequency, from which the sum over any window is one subtraction. */
interface RunningTotals {
  /** A row of `length` bins for each frame, which begins at `firstBin`. */
  readonly totals: Float32Array;
  readonly firstBin: number;
  readonly length: number;
  readonly frameCount: number;
}

function runningTotalsOf(spectrogram: Spectrogram, firstBin: number, length: number): RunningTotals {
  const totals = whiten(spectrogram, firstBin, length);
  for (let row = 0; row < totals.length; row += length) {
    for (let cell = row + 1; cell < row + length; cell++) totals[cell] += totals[cell - 1];
  }
  return { totals, firstBin, length, frameCount: spectrogram.frames.length };
}

/** The whitened power within `halfBins` of a bin. It is 0 outside the spectrogram. */
function windowSum(power: RunningTotals, frame: number, bin: number, halfBins: number): number {
  const { totals, firstBin, length, frameCount } = power;
  const isInside = frame >= 0 && frame < frameCount && bin - halfBins > firstBin && bin + halfBins < firstBin + length;
  const cell = frame * length + bin - firstBin;
  return isInside ? totals[cell + halfBins] - totals[cell - halfBins - 1] : 0;
}

/** The points with the most sync power, best first. */
function bestSyncPoints({ layouts }: Format, area: SearchArea, windowBins: number, power: RunningTotals): GridPoint[] {
  const points: GridPoint[] = [];
  for (const layout of layouts) {
    const minSum = MIN_SYNC_SCORE * noiseDeviationOf(windowBins) * Math.sqrt(layout.pilotSlots.length);
    for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
      for (let bin = area.firstBin; bin <= area.lastBin; bin += Math.ceil(windowBins / STEPS_PER_WINDOW)) {
        let syncSum = 0;
        for (const slot of layout.pilotSlots)
          syncSum += windowSum(power, frame + slot * FRAMES_PER_SLOT, bin, windowBins >> 1);
        if (syncSum > minSum) points.push({ frame, bin, layout, syncSum });
      }
    }
  }
  return points.sort((a, b) => b.syncSum - a.syncSum).slice(0, MAX_GRID_POINTS);
}

/** Fills a symbol matrix with the power of each data tone. */
function measureTones(
  format: Format,
  point: GridPoint,
  halfBins: number,
  power: RunningTotals,
  powers: Float32Array,
): void {
  const toneBins = BINS_PER_SLOT_RATE * format.spacing;
  const { totals, firstBin, length, frameCount } = power;
  const lowestColumn = point.bin + format.firstTone * toneBins - firstBin;
  const symbolsInside = Math.min(SYMBOLS, Math.ceil((length - halfBins - lowestColumn) / toneBins));
  powers.fill(0);
  if (lowestColumn <= halfBins) return;
  for (let position = 0; position < POSITIONS; position++) {
    const frame = point.frame + point.layout.dataSlots[position] * FRAMES_PER_SLOT;
    if (frame < 0 || frame >= frameCount) continue;
    // The cells are kept as 32-bit integers, which makes this innermost loop much quicker.
    const stride = toneBins | 0;
    let above = (frame * length + lowestColumn + halfBins) | 0;
    let below = (above - 2 * halfBins - 1) | 0;
    for (let symbol = 0; symbol < symbolsInside; symbol++, above += stride, below += stride) {
      powers[symbol * SYMBOLS + position] = totals[above] - totals[below];
    }
  }
}

/** The best point for each wide window, if it stands out. No drift is tried. */
export function searchListed(
  format: Format,
  spectrogram: Spectrogram,
  area: SearchArea,
  { codewords, costs }: MessageList,
): Candidate[] {
  const windows = windowsFor(format).slice(1);
  const widestBins = windows.at(-1)!;
  const signalBins = (format.firstTone + SYMBOLS) * BINS_PER_SLOT_RATE * format.spacing;
  const firstBin = 4 * Math.max(0, Math.floor((area.firstBin - widestBins) / 4));
  const wantedBins = padded(area.lastBin + signalBins + widestBins - firstBin);
  return withScratch(() => {
    const power = runningTotalsOf(spectrogram, firstBin, Math.min(spectrogram.noise.length - firstBin, wantedBins));
    const words = bytes(codewords);
    const powers = floats(SYMBOL_MATRIX_LENGTH);
    const messageSums = floats(padded(costs.length));

    return windows.flatMap((windowBins) => {
      let best: GridPoint | null = null;
      let bestScore = MIN_SCORE;
      for (const point of bestSyncPoints(format, area, windowBins, power)) {
        measureTones(format, point, windowBins >> 1, power, powers);
        kernels.sumAlong(powers, words, costs.length, messageSums);
        const total = point.syncSum + messageSums.reduce((a, b) => Math.max(a, b));
        const score = total / noiseDeviationOf(windowBins) / Math.sqrt(format.slotCount);
        if (score > bestScore) {
          best = point;
          bestScore = score;
        }
      }
      if (!best) return [];
      return {
        layout: best.layout,
        windowBins,
        // This counts every tone, on a coarse grid. The cap keeps it from suppressing a closer fit to a strong signal.
        evidence: Math.min(STRONG_SIGNAL_NATS, bestScore ** 2 / 2 - Math.min(...costs)),
        startSeconds: best.frame * spectrogram.frameSeconds,
        frequencyHz: best.bin * spectrogram.binHz,
        driftHzPerSecond: 0,
        clockError: 0,
      };
    });
  });
}
