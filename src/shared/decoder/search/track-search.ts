/**
 * The sync search over several periods, for averaging. Doppler shift moves a station from one period to the next, so
 * the periods' sync sums are added along straight lines in frequency. A signal that is followed so is called a track.
 */
import { floats, integers, kernels, padded, withScratch } from '../../dsp/kernels.ts';
import type { SearchArea } from '../../dsp/pattern-search.ts';
import { FRAMES_PER_SLOT, type Spectrogram, whiten } from '../../dsp/spectrogram.ts';
import type { Format, Layout } from '../../modes/format.ts';
import { type Candidate, withoutDuplicates } from './candidate.ts';
import { noiseDeviationOf, windowsFor } from './pilot-search.ts';

export interface SearchedPeriod {
  readonly spectrogram: Spectrogram;
  /** How long before the present period it began. */
  readonly secondsAgo: number;
}

/** As a candidate, it is the signal in the present period, but with the evidence of them all, less `motionCost`. */
export interface RepeatedCandidate extends Candidate {
  /** The signal in each period, the present one first. */
  readonly inPeriods: readonly Candidate[];
  /** The log prior odds against its movement from period to period. */
  readonly motionCost: number;
}

// A larger grid follows faster and wider signals, in more time (bench/assistance.ts).
/**
 * For the narrow window and the wider ones: how many columns a track may move from the oldest period to the present,
 * and how many frames apart its starts are tried.
 */
const GRIDS = {
  narrow: { maxShift: 100, frameStride: 1 },
  wide: { maxShift: 32, frameStride: 2 },
};
/** In columns, from the middle of a transmission to its end. */
const MAX_DRIFT = 8;
const MAX_WIDE_TRACKS = 4;
const STEPS_PER_WINDOW = 3;
/**
 * The drift within a period that goes with a movement between periods, as shares of what Doppler shift would give. A
 * station that is retuned between periods has none. Recordings of every second period have half.
 */
const DRIFT_SHARES = [0, 0.5, 1];
/** In standard deviations: what the sum of the periods must reach, and the present period alone. */
const MIN_SYNC_SCORE = { sum: 4, present: 1.3 };
const MAX_PEAKS = 800;
/** No earlier period counts for more than the present one and this, or a loud station that has gone would be followed. */
const MAX_EARLIER_LEAD_NATS = 12;
/** About what a standard deviation more of sync score is worth, in a track that can just be decoded. */
const NATS_PER_DEVIATION = 4;

/** How a track moves, in columns: from the oldest period to the present, and from the middle of each to its end. */
interface Motion {
  readonly shift: number;
  readonly drift: number;
}

/** The whitened power of each period, summed over one width of window. */
interface Grid {
  readonly format: Format;
  readonly periods: readonly SearchedPeriod[];
  readonly windowBins: number;
  readonly strideBins: number;
  /** The bin in the middle of column 0. */
  readonly firstBin: number;
  /** The columns that are searched, and those to either side of them that a track may move into. */
  readonly columns: number;
  readonly margin: number;
  /** For each period, a row of `columns` and two margins for each frame. */
  readonly matrices: readonly Float32Array[];
}

interface Peak {
  readonly layout: Layout;
  readonly frame: number;
  readonly column: number;
  readonly motion: Motion;
  readonly sum: number;
}

/** Most stations hardly move. More helps those, and hurts those that do (bench/assistance.ts has both). */
const motionCostOf = ({ shift, drift }: Motion): number => Math.log(1 + Math.abs(shift)) + (drift === 0 ? 0 : 0.5);

const oldestSecondsOf = ({ periods }: Grid): number => Math.max(...periods.map(({ secondsAgo }) => secondsAgo));

/** The columns by which a track lies lower in each period than in the present one. */
const shiftsOf = (grid: Grid, { shift }: Motion): number[] =>
  grid.periods.map(({ secondsAgo }) => (shift * secondsAgo) / oldestSecondsOf(grid));

const driftColumnsIn = ({ slotCount }: Format, slot: number, drift: number): number =>
  Math.round(drift * ((2 * slot + 1) / slotCount - 1));

function gridFor(
  format: Format,
  periods: readonly SearchedPeriod[],
  area: SearchArea,
  windowBins: number,
  maxShift: number,
): Grid {
  const strideBins = Math.ceil(windowBins / STEPS_PER_WINDOW);
  const margin = padded(maxShift) + MAX_DRIFT;
  const columns = padded((area.lastBin - area.firstBin + 1) / strideBins);
  const width = columns + 2 * margin;
  const firstBin = area.firstBin - margin * strideBins;
  const lowestBin = firstBin - (windowBins >> 1);
  // Columns that reach outside the spectrogram stay zero.
  const skipped = Math.max(0, Math.ceil(-lowestBin / strideBins));
  const fromBin = lowestBin + skipped * strideBins;
  const matrices = periods.map(({ spectrogram }) => {
    const matrix = floats(spectrogram.frames.length * width);
    const alignedBin = fromBin - (fromBin % 4);
    const length = Math.min(spectrogram.noise.length - alignedBin, padded(width * strideBins + windowBins + 4));
    const count = Math.min(width - skipped, Math.floor((alignedBin + length - fromBin - windowBins) / strideBins) + 1);
    withScratch(() => {
      const power = whiten(spectrogram, alignedBin, length);
      for (let frame = 0; frame < spectrogram.frames.length; frame++) {
        const row = power.subarray(frame * length + fromBin - alignedBin);
        kernels.sumWindows(row, windowBins, strideBins, matrix.subarray(frame * width + skipped), count);
      }
    });
    return matrix;
  });
  return { format, periods, windowBins, strideBins, firstBin, columns, margin, matrices };
}

function motionsFor(grid: Grid, maxShift: number): Motion[] {
  const { slotCount, slotSeconds } = grid.format;
  const driftPerShift = (slotCount * slotSeconds) / 2 / oldestSecondsOf(grid);
  return Array.from({ length: 2 * maxShift + 1 }, (_, i) => i - maxShift).flatMap((shift) =>
    [...new Set(DRIFT_SHARES.map((share) => Math.round(share * shift * driftPerShift)))]
      .filter((drift) => Math.abs(drift) <= MAX_DRIFT)
      .map((drift) => ({ shift, drift })),
  );
}

/** The cells of one period's matrix that a signal's `slots` lie in, if the signal is in column 0. */
function cellsOf(grid: Grid, period: number, slots: readonly number[], frame: number, drift: number): number[] {
  const width = grid.columns + 2 * grid.margin;
  const frameCount = grid.periods[period].spectrogram.frames.length;
  return slots
    .filter((slot) => frame + slot * FRAMES_PER_SLOT >= 0 && frame + slot * FRAMES_PER_SLOT < frameCount)
    .map((slot) => (frame + slot * FRAMES_PER_SLOT) * width + driftColumnsIn(grid.format, slot, drift));
}

/** For each start, the columns at which the best motion's sum over all the periods has a peak. */
function findPeaks(grid: Grid, layout: Layout, frames: readonly number[], motions: readonly Motion[]): Peak[] {
  const { periods, columns, margin, matrices } = grid;
  const length = columns + 2 * (margin - MAX_DRIFT);
  const drifts = [...new Set(motions.map(({ drift }) => drift))];
  const deviation = noiseDeviationOf(grid.windowBins) * Math.sqrt(periods.length * layout.pilotSlots.length);
  const syncSums = floats(periods.length * length);
  const sums = floats(columns);
  const bestSums = floats(columns);
  const bestMotions = integers(columns);
  const offsets = integers(layout.pilotSlots.length);
  const trials = motions.map((motion, index) => ({
    index,
    drift: motion.drift,
    penalty: (deviation * motionCostOf(motion)) / NATS_PER_DEVIATION,
    offsets: integers(shiftsOf(grid, motion).map((shift, i) => i * length + margin - MAX_DRIFT - Math.round(shift))),
  }));
  const peaks: Peak[] = [];
  for (const frame of frames) {
    bestSums.fill(0);
    for (const drift of drifts) {
      for (const [i, matrix] of matrices.entries()) {
        const cells = cellsOf(grid, i, layout.pilotSlots, frame, drift);
        offsets.set(cells.map((cell) => cell + MAX_DRIFT));
        kernels.sumRows(matrix, offsets, cells.length, syncSums.subarray(i * length), length);
      }
      for (const trial of trials) {
        if (trial.drift !== drift) continue;
        kernels.sumRows(syncSums, trial.offsets, periods.length, sums, columns);
        kernels.keepBest(sums, trial.penalty, trial.index, bestSums, bestMotions, columns);
      }
    }
    for (let column = 0; column < columns; column++) {
      const sum = bestSums[column];
      if (sum < MIN_SYNC_SCORE.sum * deviation || sum < bestSums[column - 1] || sum < bestSums[column + 1]) continue;
      peaks.push({ layout, frame, column: margin + column, motion: motions[bestMotions[column]], sum });
    }
  }
  return peaks;
}

/** One period's sync score at a peak. A carrier is there in the data slots too, so their excess is taken off. */
function syncScoreIn(grid: Grid, period: number, { layout, frame, motion }: Peak, column: number): number {
  const deviation = noiseDeviationOf(grid.windowBins);
  const scoreOver = (slots: readonly number[]): number =>
    cellsOf(grid, period, slots, frame, motion.drift).reduce(
      (sum, cell) => sum + grid.matrices[period][cell + column] / deviation / Math.sqrt(slots.length),
      0,
    );
  const { pilotSlots, dataSlots } = layout;
  const carrierScore = Math.max(0, scoreOver(dataSlots) - 1.5) * Math.sqrt(pilotSlots.length / dataSlots.length);
  return scoreOver(pilotSlots) - carrierScore;
}

/** Nothing if the present period shows too little of it. */
function trackAt(grid: Grid, peak: Peak): RepeatedCandidate[] {
  const { format, windowBins, strideBins } = grid;
  const { binHz, frameSeconds } = grid.periods[0].spectrogram;
  const { layout, column, motion } = peak;
  if (syncScoreIn(grid, 0, peak, column) < MIN_SYNC_SCORE.present) return [];
  const gammaShape = (layout.pilotSlots.length * (windowBins + 1)) / 2;
  const inPeriods = shiftsOf(grid, motion).map((shift, period) => {
    const snr = Math.max(0, syncScoreIn(grid, period, peak, column - Math.round(shift))) / Math.sqrt(gammaShape);
    return {
      layout,
      windowBins,
      evidence: gammaShape * (snr - Math.log1p(snr)),
      startSeconds: peak.frame * frameSeconds,
      frequencyHz: (grid.firstBin + (column - shift) * strideBins) * binHz,
      driftHzPerSecond: (2 * motion.drift * strideBins * binHz) / (format.slotCount * format.slotSeconds),
      clockError: 0,
    };
  });
  return [repeatedCandidateOf(inPeriods, motionCostOf(motion))];
}

/** `inPeriods` has the present period first. */
export function repeatedCandidateOf(inPeriods: readonly Candidate[], motionCost: number): RepeatedCandidate {
  const [present] = inPeriods;
  const mostEvidence = present.evidence + MAX_EARLIER_LEAD_NATS;
  const evidence = inPeriods.reduce((sum, each) => sum + Math.min(each.evidence, mostEvidence), -motionCost);
  return { ...present, evidence, inPeriods, motionCost };
}

/** The best tracks for each width of window. The present period comes first, and `area` applies to it. */
export function searchTracks(
  format: Format,
  periods: readonly SearchedPeriod[],
  area: SearchArea,
  maxNarrowTracks: number,
  shouldStop: () => boolean,
): RepeatedCandidate[] {
  return windowsFor(format).flatMap((windowBins) =>
    withScratch(() => {
      if (shouldStop()) return [];
      const { maxShift, frameStride } = GRIDS[windowBins === 1 ? 'narrow' : 'wide'];
      const grid = gridFor(format, periods, area, windowBins, maxShift);
      const motions = motionsFor(grid, maxShift);
      const starts = Math.floor((area.lastFrame - area.firstFrame) / frameStride) + 1;
      const frames = Array.from({ length: starts }, (_, i) => area.firstFrame + i * frameStride);
      const tracks = format.layouts
        .flatMap((layout) => (shouldStop() ? [] : findPeaks(grid, layout, frames, motions)))
        .sort((a, b) => b.sum - a.sum)
        .slice(0, MAX_PEAKS)
        .flatMap((peak) => trackAt(grid, peak))
        .sort((a, b) => b.evidence - a.evidence);
      return withoutDuplicates(tracks, format, windowBins === 1 ? maxNarrowTracks : MAX_WIDE_TRACKS);
    }),
  );
}
