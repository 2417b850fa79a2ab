/**
 * Follows carriers through the spectrogram as they drift and wander, by the Viterbi algorithm. A sync tone or a
 * shorthand makes a track too, so a track counts as a carrier only if it is not keyed and seldom jumps in power.
 */
import { floats, integers, kernels, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { clamp, quantile } from '../../dsp/numbers.ts';
import { FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import type { Format } from '../../modes/format.ts';
import { isKeyed } from './keying.ts';

// Looser limits take out weaker and shorter carriers (bench/faults.ts), at the risk of taking out a sync tone
// (bench/crowd.ts).
/** A track may move by one bin in this many frames, which is one slot rate in a slot. */
const FRAMES_PER_ROW = 2;
/**
 * A cell's score is about the log-likelihood ratio of a carrier 7 dB above the noise. It is capped, so that a few loud
 * tones cannot make a track.
 */
const SCORES = { max: 2.5, move: 1.5, minTrack: 35, minRemnant: 17 };
/** No message stays on one tone for this long. */
const MIN_SLOTS = 40;
/**
 * A jump is a change of power by more than `ratio` within one slot. A sync tone jumps in about 40% of its slots, and a
 * carrier, even one that fades, in under 5%.
 */
const JUMPS = { ratio: 5, maxShare: 0.08 };
/**
 * Where two carriers run together, part of one is left when both are taken out. Such a remnant lies within `reachBins`
 * of a removed carrier, and stays above `minPower` times the noise, and `minShare` of its own stronger frames, for
 * longer than a run of one data tone usually lasts.
 */
const REMNANT = { reachBins: 6, minPower: 2.5, minShare: 0.12, minFrames: 4.5 * FRAMES_PER_SLOT };
/**
 * Once a track has been found, the bins this near to it get a score that another track can cross but will not follow.
 */
const TAKEN = { reachBins: 2, score: -0.3 };
/** Tracks that touch are found in separate rounds. */
const MAX_ROUNDS = 6;
/** A track that comes this near to an end of the period is taken to reach it. */
const END_FRAMES = 3 * FRAMES_PER_SLOT;
/** Nothing is looked for this near to the edges of the spectrogram. */
const EDGE_BINS = 8;

export interface CarrierTrack {
  readonly firstFrame: number;
  /** Where it is in each frame from that one on, to a fraction of a bin. */
  readonly bins: readonly number[];
  /** Its power over the noise in each of those frames. It is 0 in a frame that is not live. */
  readonly powers: readonly number[];
}

/** A track as the Viterbi algorithm gives it, with a whole bin for each row. */
interface Ridge {
  readonly firstRow: number;
  readonly bins: readonly number[];
}

function scoreCells({ frames, isLive, noise }: Spectrogram, rows: number): Float32Array {
  const scores = floats(rows * noise.length);
  const inner = floats(noise).subarray(EDGE_BINS, -EDGE_BINS);
  for (let row = 0; row < rows; row++) {
    const frame = row * FRAMES_PER_ROW;
    const cells = scores.subarray(row * noise.length, (row + 1) * noise.length);
    cells.fill(-Infinity, 0, EDGE_BINS).fill(-Infinity, -EDGE_BINS);
    if (isLive[frame])
      kernels.scoreLines(frames[frame].subarray(EDGE_BINS), inner, SCORES.max, cells.subarray(EDGE_BINS), inner.length);
  }
  return scores;
}

function traceBack(totals: Float32Array, binCount: number, lastRow: number, lastBin: number): Ridge {
  const bins: number[] = [];
  let row = lastRow;
  for (let bin = lastBin; totals[row * binCount + bin] > 0; row--) {
    bins.push(bin);
    const before = (row - 1) * binCount + bin;
    const side = totals[before + 1] > totals[before - 1] ? 1 : -1;
    if (totals[before + side] - SCORES.move > totals[before]) bin += side;
  }
  return { firstRow: row + 1, bins: bins.reverse() };
}

function markTaken(scores: Float32Array, binCount: number, { firstRow, bins }: Ridge): void {
  for (const [i, bin] of bins.entries()) {
    const cell = (firstRow + i) * binCount + bin;
    scores.fill(TAKEN.score, cell - TAKEN.reachBins, cell + TAKEN.reachBins + 1);
  }
}

/** The ridges that score above `minScore`, other than those along `knownBins`. */
function findRidges(spectrogram: Spectrogram, knownBins: readonly number[], minScore: number): Ridge[] {
  const binCount = spectrogram.noise.length;
  const rows = Math.ceil(spectrogram.frames.length / FRAMES_PER_ROW);
  const scores = scoreCells(spectrogram, rows);
  for (const bin of knownBins) markTaken(scores, binCount, { firstRow: 0, bins: new Array<number>(rows).fill(bin) });
  const totals = unsetFloats(rows * binCount);
  const best = unsetFloats(binCount);
  const bestRows = integers(binCount);
  const ridges: Ridge[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    kernels.sumTracks(scores, SCORES.move, totals, best, bestRows, rows, binCount);
    const ends = [...best.keys()].filter((bin) => best[bin] > minScore).sort((a, b) => best[b] - best[a]);
    if (ends.length === 0) break;
    for (const end of ends) {
      const ridge = traceBack(totals, binCount, bestRows[end], end);
      // A ridge that shares its way with one just taken no longer has the score that it was found with.
      const score = ridge.bins.reduce((sum, bin, i) => sum + scores[(ridge.firstRow + i) * binCount + bin], 0);
      if (score < 0.9 * best[end]) continue;
      markTaken(scores, binCount, ridge);
      ridges.push(ridge);
    }
  }
  return ridges;
}

function trackAlong({ frames, isLive, noise }: Spectrogram, ridge: Ridge): CarrierTrack {
  const ridgeFrame = ridge.firstRow * FRAMES_PER_ROW;
  const endFrame = ridgeFrame + ridge.bins.length * FRAMES_PER_ROW;
  const firstFrame = ridgeFrame < END_FRAMES ? 0 : ridgeFrame;
  const bins: number[] = [];
  const powers: number[] = [];
  for (let frame = firstFrame; frame < (endFrame > frames.length - END_FRAMES ? frames.length : endFrame); frame++) {
    const bin = ridge.bins[clamp(Math.floor((frame - ridgeFrame) / FRAMES_PER_ROW), 0, ridge.bins.length - 1)];
    const row = frames[frame];
    const nearPower = row[bin - 1] + row[bin] + row[bin + 1];
    // The centroid of three bins moves about two thirds as far as the tone does.
    bins.push(nearPower > 0 ? bin + (1.5 * (row[bin + 1] - row[bin - 1])) / nearPower : bin);
    powers.push(isLive[frame] ? row[bin] / noise[bin] : 0);
  }
  return { firstFrame, bins, powers };
}

function isUnbroken({ powers }: CarrierTrack): boolean {
  const heard = powers.filter((power) => power > 0);
  // The noise's power is added to each, so that a null in the noise is no jump.
  const changes = heard.slice(FRAMES_PER_SLOT).map((power, i) => (power + 1) / (heard[i] + 1));
  const jumps = changes.filter((ratio) => Math.max(ratio, 1 / ratio) > JUMPS.ratio);
  return heard.length >= MIN_SLOTS * FRAMES_PER_SLOT && jumps.length < JUMPS.maxShare * changes.length;
}

function remnantsOf({ firstFrame, bins, powers }: CarrierTrack, removed: readonly CarrierTrack[]): CarrierTrack[] {
  const minPower = Math.max(REMNANT.minPower, REMNANT.minShare * quantile(powers, 0.7));
  const isBeside = (i: number): boolean =>
    removed.some((other) => Math.abs(other.bins[firstFrame + i - other.firstFrame] - bins[i]) < REMNANT.reachBins);
  const remnants: CarrierTrack[] = [];
  for (let first = 0, end = 0; end <= powers.length; end++) {
    if (powers[end] > minPower) continue;
    if (end - first >= REMNANT.minFrames && [first, (first + end) >> 1, end - 1].some(isBeside))
      remnants.push({ firstFrame: firstFrame + first, bins: bins.slice(first, end), powers: powers.slice(first, end) });
    first = end + 1;
  }
  return remnants;
}

/**
 * Strongest first. Steady carriers that are known already, at `knownBins`, are left out. `removed` are the carriers
 * that were taken out before this spectrogram was made.
 */
export function findCarriers(
  format: Format,
  spectrogram: Spectrogram,
  knownBins: readonly number[],
  removed: readonly CarrierTrack[],
): CarrierTrack[] {
  if (spectrogram.noise.length <= 2 * EDGE_BINS) return [];
  const minScore = removed.length > 0 ? SCORES.minRemnant : SCORES.minTrack;
  return withScratch(() => findRidges(spectrogram, knownBins, minScore))
    .map((ridge) => trackAlong(spectrogram, ridge))
    .filter(({ firstFrame, powers }) => !isKeyed(format, firstFrame, powers))
    .flatMap((track) => (isUnbroken(track) ? track : remnantsOf(track, removed)))
    .map((track) => ({ track, power: quantile(track.powers, 0.5) }))
    .sort((a, b) => b.power - a.power)
    .map(({ track }) => track);
}
