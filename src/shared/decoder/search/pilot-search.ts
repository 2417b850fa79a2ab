/**
 * The noncoherent sync search. It sums the whitened spectrogram over the pilot slots, for every start time, frequency,
 * linear drift and line width. A sync score is that sum in standard deviations of noise.
 */
import { floats, integers, kernels, padded, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import type { SearchArea } from '../../dsp/pattern-search.ts';
import { FRAMES_PER_SLOT, type Spectrogram, whiten } from '../../dsp/spectrogram.ts';
import type { Format, Layout } from '../../modes/format.ts';
import { type Candidate, withoutDuplicates } from './candidate.ts';

/** The least sync score and the most candidates: for the one-bin window, and for each of the wider ones. */
export type CandidateLimits = Record<'narrow' | 'wide', { readonly minScore: number; readonly maxCount: number }>;

// A finer or larger grid finds more spread and drifting signals (bench/sensitivity.ts), in more time (bench/crowd.ts).
/** The widths over which power is summed, in bins. */
const WINDOWS_BINS = [1, 5, 13, 35, 101, 301];
/** No window is wider than this many tone spacings. */
const MAX_WINDOW_TONES = 12;
/** A wide window is tried at about this many frequencies within its own width. */
const STEPS_PER_WINDOW = 4.5;
/** Drifts that are tried on each side of zero. */
const MAX_DRIFT_STEPS = 8;
/**
 * How far the data slots may rise above the noise at the sync frequency, in their own standard deviations, before the
 * excess is taken off the sync score. Less rejects weaker carriers, and lowers true scores (bench/sensitivity.ts).
 */
const BASELINE_SLACK = 1.5;

/**
 * Most signals do not drift, so a drifting hypothesis must score this many standard deviations more to win. More helps
 * steady signals and hurts drifting ones (bench/sensitivity.ts has both).
 */
const driftPenalty = (steps: number): number => (steps === 0 ? 0 : Math.min(1.1, 0.3 + 0.2 * Math.abs(steps)));

/** From the middle of a transmission to its end. The wider submodes are used on bands with more drift. */
const maxDriftBinsOf = ({ spacing }: Format): number => 4 + 6 * Math.max(1, Math.round(0.75 * spacing));

export const windowsFor = ({ spacing }: Format): number[] =>
  WINDOWS_BINS.filter((bins) => bins <= 2 * MAX_WINDOW_TONES * spacing);

/**
 * The standard deviation of whitened noise summed over a window. Neighbouring bins overlap, which doubles its variance.
 */
export const noiseDeviationOf = (windowBins: number): number => Math.sqrt(windowBins === 1 ? 1 : 2 * windowBins - 1.2);

interface Search {
  readonly format: Format;
  readonly spectrogram: Spectrogram;
  readonly periods: number;
  readonly area: SearchArea;
  readonly limits: CandidateLimits;
  /** The whitened power of all the periods, added up. It has a row for each frame, which begins at `firstBin`. */
  readonly power: Float32Array;
  readonly firstBin: number;
}

/** The power summed over one width of window, and the hypotheses that are tried on it. */
interface Grid {
  readonly windowBins: number;
  /** A row for each frame, of `columns` windows that are `strideBins` apart. */
  readonly matrix: Float32Array;
  readonly columns: number;
  readonly strideBins: number;
  /** Each step of drift moves the ends of a transmission by this many columns. */
  readonly columnsPerDriftStep: number;
  readonly maxDriftSteps: number;
  /** The columns that are searched. */
  readonly firstColumn: number;
  readonly columnCount: number;
}

/** For each start (a row) and column: the greatest sum over the pilots, and the drift that gave it, counted from the lowest. */
interface SyncMap {
  readonly sums: Float32Array;
  readonly drifts: Int32Array;
}

type ScoredCandidate = Candidate & { readonly syncScore: number };

/** Several spectrograms are of periods that are being averaged. The first says which frames there are. */
export function searchPilots(
  format: Format,
  spectrograms: readonly Spectrogram[],
  area: SearchArea,
  limits: CandidateLimits,
): Candidate[] {
  const windows = windowsFor(format);
  const marginBins = (windows.at(-1)! >> 1) + 2 * maxDriftBinsOf(format);
  const binCount = Math.min(...spectrograms.map(({ noise }) => noise.length));
  const firstBin = 4 * Math.max(0, Math.floor((area.firstBin - marginBins) / 4));
  const length = Math.min(binCount - firstBin, padded(area.lastBin + marginBins - firstBin));
  return withScratch(() => {
    const [power, ...others] = spectrograms.map((each) => whiten(each, firstBin, length));
    for (const other of others) kernels.addScaled(power, other, 1, Math.min(power.length, other.length));
    const search = {
      format,
      spectrogram: spectrograms[0],
      periods: spectrograms.length,
      area,
      limits,
      power,
      firstBin,
    };
    return windows.flatMap((windowBins) => withScratch(() => searchGrid(search, gridFor(search, windowBins))));
  });
}

function gridFor({ format, spectrogram, area, power, firstBin }: Search, windowBins: number): Grid {
  const frameCount = spectrogram.frames.length;
  const strideBins = Math.ceil(windowBins / STEPS_PER_WINDOW);
  const rowBins = power.length / frameCount;
  const columns = Math.floor((rowBins - windowBins) / strideBins) + 1;
  const matrix = windowBins === 1 ? power : unsetFloats(frameCount * columns);
  if (windowBins > 1) {
    for (let frame = 0; frame < frameCount; frame++) {
      const row = power.subarray(frame * rowBins);
      kernels.sumWindows(row, windowBins, strideBins, matrix.subarray(frame * columns), columns);
    }
  }
  const maxDriftBins = maxDriftBinsOf(format);
  const columnsPerDriftStep = windowBins === 1 ? 1 : Math.ceil(maxDriftBins / MAX_DRIFT_STEPS / strideBins);
  const maxDriftSteps = Math.min(MAX_DRIFT_STEPS, Math.ceil(maxDriftBins / strideBins / columnsPerDriftStep));
  const marginColumns = maxDriftSteps * columnsPerDriftStep;
  const columnOf = (bin: number): number => (bin - firstBin - (windowBins >> 1)) / strideBins;
  const firstColumn = Math.max(marginColumns, Math.floor(columnOf(area.firstBin)));
  const columnCount = Math.min(columns - 1 - marginColumns, Math.ceil(columnOf(area.lastBin))) - firstColumn + 1;
  return { windowBins, matrix, columns, strideBins, columnsPerDriftStep, maxDriftSteps, firstColumn, columnCount };
}

function searchGrid(search: Search, grid: Grid): Candidate[] {
  if (grid.columnCount <= 0) return [];
  const frameCount = search.spectrogram.frames.length;
  const length = padded(grid.columnCount);
  const columnTotals = floats(length);
  const offsets = integers(Array.from({ length: frameCount }, (_, frame) => frame * grid.columns + grid.firstColumn));
  kernels.sumRows(grid.matrix, offsets, frameCount, columnTotals, length);
  const { minScore, maxCount } = search.limits[grid.windowBins === 1 ? 'narrow' : 'wide'];
  const found = search.format.layouts.flatMap((layout) =>
    withScratch(() => pickPeaks(search, grid, layout, correlateSync(search, grid, layout), columnTotals, minScore)),
  );
  found.sort((a, b) => b.syncScore - a.syncScore);
  return withoutDuplicates(found, search.format, maxCount);
}

/** The standard deviation of the noise in one cell of a grid. */
const cellDeviationOf = ({ periods }: Search, { windowBins }: Grid): number =>
  Math.sqrt(periods) * noiseDeviationOf(windowBins);

function correlateSync(search: Search, grid: Grid, { pilotSlots }: Layout): SyncMap {
  const { format, spectrogram, area } = search;
  const { matrix, columns, columnsPerDriftStep, maxDriftSteps, firstColumn } = grid;
  const length = padded(grid.columnCount);
  const starts = area.lastFrame - area.firstFrame + 1;
  const deviation = cellDeviationOf(search, grid) * Math.sqrt(pilotSlots.length);
  const steps = Array.from({ length: 2 * maxDriftSteps + 1 }, (_, drift) => drift - maxDriftSteps);
  const penalties = floats(steps.map((step) => driftPenalty(step) * deviation));
  const offsets = integers(
    steps.flatMap((step) =>
      pilotSlots.map((slot) => {
        const driftColumns = Math.round(step * columnsPerDriftStep * ((2 * slot + 1) / format.slotCount - 1));
        return (slot - pilotSlots[0]) * FRAMES_PER_SLOT * columns + firstColumn + driftColumns;
      }),
    ),
  );
  const map = { sums: floats(starts * length), drifts: integers(starts * length) };
  for (let start = 0; start < starts; start++) {
    const frameOf = (slot: number): number => area.firstFrame + start + slot * FRAMES_PER_SLOT;
    const first = pilotSlots.findIndex((slot) => frameOf(slot) >= 0);
    const end = pilotSlots.findLastIndex((slot) => frameOf(slot) < spectrogram.frames.length) + 1;
    kernels.correlateDrifts(
      // An address, since a transmission may begin before the first row.
      matrix.byteOffset + matrix.BYTES_PER_ELEMENT * frameOf(pilotSlots[0]) * columns,
      offsets.subarray(first),
      pilotSlots.length,
      end - first,
      penalties,
      steps.length,
      map.sums.subarray(start * length),
      map.drifts.subarray(start * length),
      length,
    );
  }
  return map;
}

/** The cells of a matrix that are above `threshold`, and below none of their eight neighbours. */
function localMaximaOf(matrix: Float32Array, columns: number, threshold: number): number[] {
  const high: number[] = [];
  for (let cell = 0; cell < matrix.length; cell++) if (matrix[cell] > threshold) high.push(cell);
  const neighbours = [-columns - 1, -columns, -columns + 1, -1, 1, columns - 1, columns, columns + 1];
  return high.filter((cell) => !neighbours.some((offset) => matrix[cell + offset] > matrix[cell]));
}

/** `columnTotals` is each column's sum over every frame. */
function pickPeaks(
  search: Search,
  grid: Grid,
  layout: Layout,
  { sums, drifts }: SyncMap,
  columnTotals: Float32Array,
  minScore: number,
): ScoredCandidate[] {
  const { slotCount, slotSeconds } = search.format;
  const { frames, frameSeconds, binHz } = search.spectrogram;
  const { windowBins, strideBins, columnsPerDriftStep } = grid;
  const { pilotSlots, dataSlots } = layout;
  const length = columnTotals.length;
  const cellDeviation = cellDeviationOf(search, grid);
  const deviation = cellDeviation * Math.sqrt(pilotSlots.length);
  const slack = BASELINE_SLACK * cellDeviation * Math.sqrt(dataSlots.length);
  // The sum has a gamma distribution of this shape, from which the score becomes a log-likelihood ratio.
  const shape = (search.periods * pilotSlots.length * (windowBins + 1)) / 2;

  return localMaximaOf(sums, length, minScore * deviation).flatMap((cell) => {
    const column = cell % length;
    if (column >= grid.columnCount) return [];
    // A carrier, or noise that is not flat, is there in the data slots too.
    const dataSum = (slotCount * columnTotals[column]) / frames.length - sums[cell] - slack;
    const syncScore = (sums[cell] - (Math.max(0, dataSum) * pilotSlots.length) / dataSlots.length) / deviation;
    if (syncScore < minScore) return [];
    const driftSteps = drifts[cell] - grid.maxDriftSteps;
    const snr = syncScore / Math.sqrt(shape);
    return {
      layout,
      windowBins,
      syncScore,
      evidence: shape * (snr - Math.log1p(snr)),
      startSeconds: (search.area.firstFrame + Math.floor(cell / length)) * frameSeconds,
      frequencyHz: (search.firstBin + (windowBins >> 1) + (grid.firstColumn + column) * strideBins) * binHz,
      driftHzPerSecond: (2 * driftSteps * columnsPerDriftStep * strideBins * binHz) / (slotCount * slotSeconds),
      clockError: 0,
    };
  });
}
