/**
 * Finds the symbol timing along a curve that is too rough to keep phase for long. The curve is shifted up and down as a
 * whole, each shift's data-aided evidence is cut into short pieces, and the Viterbi algorithm picks a shift for each
 * piece. Only the true timing gains much from that, and its shifts then correct the curve.
 */
import { TIMING_STEPS } from '../../dsp/kernels.ts';
import { clamp } from '../../dsp/numbers.ts';
import { dataAidedEvidenceOf } from './data-aided.ts';
import { COLUMNS_PER_SLOT_RATE, type OffsetTable } from './offset-table.ts';
import { type Offset, priorCostOf } from './timing.ts';

export interface Lock {
  readonly timing: Offset;
  readonly offsets: Float64Array;
  /** The information on each of the offsets, per slot rate squared. There is little where the signal has faded. */
  readonly weights: Float64Array;
  readonly evidence: number;
}

// Wider limits lock to rougher curves (bench/faults.ts), in more time (bench/crowd.ts).
/** The greatest shift in columns: while the timing is sought, and once it is chosen. */
const REACH_COLUMNS = { scanning: 3, correcting: 14 };
/** Timings that cost more than this are not scanned. */
const MAX_TIMING_COST_NATS = 2;
const PIECE_SLOTS = 5;
/** The information on the frequency of each slot in a piece: at least, for each nat of its evidence, and at most. */
const INFORMATION = { least: 0.5, perNat: 6, most: 60 };
/** The cost of a change of shift by one column, from one piece to the next. It grows as the square. */
const CHANGE_NATS = 0.6;
/** Fading this fast takes up what is left of the error within a piece. */
const RATE = 0.35;

function lockAt(table: OffsetTable, offsets: Float64Array, slotSnr: number, timing: Offset, reach: number): Lock {
  const slotCount = offsets.length;
  const shifted = new Float64Array(slotCount);
  const totalsByShift = Array.from({ length: 2 * reach + 1 }, (_, shift) => {
    for (let slot = 0; slot < slotCount; slot++)
      shifted[slot] = offsets[slot] + (shift - reach) / COLUMNS_PER_SLOT_RATE;
    const totals = new Float64Array(slotCount);
    dataAidedEvidenceOf(table, shifted, { slotSnr, rate: RATE }, timing, totals);
    return totals;
  });

  let scores = totalsByShift.map(() => 0);
  const origins: number[][] = [];
  for (let first = 0; first < slotCount; first += PIECE_SLOTS) {
    const last = Math.min(slotCount, first + PIECE_SLOTS) - 1;
    const earlier = scores;
    const from = earlier.map((_, shift) => shift);
    scores = totalsByShift.map((totals, shift) => {
      let best = -Infinity;
      for (let other = 0; other < earlier.length; other++) {
        const score = earlier[other] - CHANGE_NATS * (shift - other) ** 2;
        if (score <= best) continue;
        best = score;
        from[shift] = other;
      }
      return best + totals[last] - (first > 0 ? totals[first - 1] : 0);
    });
    origins.push(from);
  }

  const evidence = Math.max(...scores);
  const weights = new Float64Array(slotCount);
  const corrected = offsets.slice();
  for (let slot = slotCount - 1, shift = scores.indexOf(evidence); slot >= 0; slot--) {
    const first = slot - (slot % PIECE_SLOTS);
    const totals = totalsByShift[shift];
    const nats = totals[Math.min(slotCount, first + PIECE_SLOTS) - 1] - (first > 0 ? totals[first - 1] : 0);
    weights[slot] = clamp(INFORMATION.perNat * (nats - 1), INFORMATION.least, INFORMATION.most);
    corrected[slot] += (shift - reach) / COLUMNS_PER_SLOT_RATE;
    if (slot % PIECE_SLOTS === 0) shift = origins[slot / PIECE_SLOTS][shift];
  }
  return { timing, offsets: corrected, weights, evidence };
}

/** The best `count` timings on different peaks, along any of some curves. Each comes with its corrected curve. */
export function searchLocks(
  table: OffsetTable,
  curves: readonly Float64Array[],
  slotSnr: number,
  count: number,
): Lock[] {
  const timings = Array.from({ length: TIMING_STEPS }, (_, step) => ({
    steps: step - TIMING_STEPS / 2,
    skew: 0,
  })).filter(({ steps }) => priorCostOf(table.format, steps, 0) < MAX_TIMING_COST_NATS);
  const locks = curves.flatMap((offsets) =>
    timings.map((timing) => lockAt(table, offsets, slotSnr, timing, REACH_COLUMNS.scanning)),
  );
  const chosen: Lock[] = [];
  for (const lock of locks.sort((a, b) => b.evidence - a.evidence)) {
    const isNew = chosen.every(({ timing }) => Math.abs(timing.steps - lock.timing.steps) > 1);
    if (isNew && chosen.length < count) chosen.push(lock);
  }
  return chosen;
}

/** Corrects a curve at a known timing, by up to nearly two slot rates. */
export function correctCurve(table: OffsetTable, offsets: Float64Array, slotSnr: number, timing: Offset): Lock {
  return lockAt(table, offsets, slotSnr, timing, REACH_COLUMNS.correcting);
}
