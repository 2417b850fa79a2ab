/**
 * The sync search for a narrow signal whose frequency wanders. The frequency is taken to be a random walk among the
 * spectrogram's bins, and the forward algorithm adds up the likelihood of all the slots over every walk, from both ends of the
 * transmission to its middle.
 */
import { floats, integers, kernels, padded, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import type { SearchArea } from '../../dsp/pattern-search.ts';
import { BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, type Spectrogram, whiten } from '../../dsp/spectrogram.ts';
import { type Format, type Layout, SYMBOLS } from '../../modes/format.ts';
import type { Candidate } from './candidate.ts';

// A livelier walk finds wilder signals and fewer calm ones (bench/faults.ts).
/** The frequency may move between each of this many pieces of a transmission. It is even. */
const PIECES = 20;
/** The probability of each move, in bins. */
const MOVES = [0.015, 0.06, 0.2, 0.45, 0.2, 0.06, 0.015];
/** The slot SNR that is assumed, after the loss to a grid of half a slot rate and a quarter of a slot. */
const SLOT_SNR = 1.7;
/** A walk may leave the band by this many bins, and candidates are at least this far apart. */
const WANDER_BINS = 16;
/** A carrier is there in the data slots too. Its evidence in those is taken off with this weight. */
const CARRIER_WEIGHT = 1;
/** Other stations' tones look like data. So the data's evidence is limited, in each slot and in all, and the pilots must agree. */
const MAX_DATA_SLOT_NATS = 2.5;
const MAX_DATA_NATS = 15;
const MIN_PILOT_NATS = -1;

const REACH_BINS = MOVES.length >> 1;
const POWER_WEIGHT = SLOT_SNR / (1 + SLOT_SNR);
/** What a slot's evidence falls short of POWER_WEIGHT times its whitened power. */
const SLOT_COST = Math.log1p(SLOT_SNR) - POWER_WEIGHT;

/** For each piece of a transmission, its slots: as rows of the walker's matrix from a transmission's first frame. */
type Pieces = readonly (readonly { readonly frame: number; readonly row: number }[])[];

/** Lives in scratch memory. */
class Walker {
  readonly #slotCount: number;
  readonly #isLive: readonly boolean[];
  /** A row for each frame of the sync tone's whitened power, and then a row for each of the like for any data tone. */
  readonly #matrix: Float32Array;
  readonly #length: number;
  readonly #moves = floats(MOVES.map(Math.log));
  readonly #offsets: Int32Array;
  readonly #sums: Float32Array;
  readonly #spare: Float32Array;

  constructor({ slotCount, spacing, firstTone }: Format, spectrogram: Spectrogram, firstBin: number, length: number) {
    const frameCount = spectrogram.frames.length;
    this.#slotCount = slotCount;
    this.#isLive = spectrogram.isLive;
    this.#matrix = unsetFloats(2 * frameCount * length);
    this.#length = length;
    this.#offsets = integers(slotCount);
    this.#sums = floats(length);
    this.#spare = floats(length + 2 * REACH_BINS)
      .fill(-1e9)
      .subarray(REACH_BINS);
    withScratch(() => {
      const toneBins = BINS_PER_SLOT_RATE * spacing;
      const wantedBins = padded(length + (firstTone + SYMBOLS) * toneBins);
      const rowBins = Math.min(spectrogram.noise.length - firstBin, wantedBins);
      const power = whiten(spectrogram, firstBin, rowBins);
      const row = floats(wantedBins);
      const dataTones = row.subarray(firstTone * toneBins);
      const spare = unsetFloats(wantedBins);
      const ceiling = (MAX_DATA_SLOT_NATS + SLOT_COST) / POWER_WEIGHT;
      for (let frame = 0; frame < frameCount; frame++) {
        row.set(power.subarray(frame * rowBins, (frame + 1) * rowBins));
        this.#matrix.set(row.subarray(0, length), frame * length);
        const results = this.#matrix.subarray((frameCount + frame) * length);
        kernels.softMaxOverTones(dataTones, POWER_WEIGHT, toneBins, ceiling, spare, results, length);
      }
    });
  }

  piecesOf(syncSlots: readonly number[], dataSlots: readonly number[] = []): Pieces {
    const inPiece = (slots: readonly number[], piece: number, firstRow: number): Pieces[number] =>
      slots
        .filter((slot) => Math.floor((slot * PIECES) / this.#slotCount) === piece)
        .map((slot) => ({ frame: slot * FRAMES_PER_SLOT, row: firstRow + slot * FRAMES_PER_SLOT }));
    return Array.from({ length: PIECES }, (_, piece) => [
      ...inPiece(syncSlots, piece, 0),
      ...inPiece(dataSlots, piece, this.#isLive.length),
    ]);
  }

  /** For each bin, the evidence of a signal whose sync tone passes through that bin in mid-transmission. */
  evidenceOf(pieces: Pieces, firstFrame: number): Float32Array {
    const evidence = this.#walk(pieces.slice(0, PIECES / 2), firstFrame);
    kernels.addScaled(evidence, this.#walk(pieces.slice(PIECES / 2).reverse(), firstFrame), 1, this.#length);
    return evidence;
  }

  #walk(pieces: Pieces, firstFrame: number): Float32Array {
    const length = this.#length;
    const logs = floats(length);
    for (const slots of pieces) {
      let count = 0;
      for (const { frame, row } of slots) {
        if (this.#isLive[firstFrame + frame]) this.#offsets[count++] = (firstFrame + row) * length;
      }
      kernels.sumRows(this.#matrix, this.#offsets, count, this.#sums, length);
      const cost = count * SLOT_COST;
      kernels.walkFrequency(logs, this.#sums, POWER_WEIGHT, cost, this.#moves, REACH_BINS, this.#spare, length);
    }
    return logs;
  }
}

interface Peak {
  readonly layout: Layout;
  readonly frame: number;
  readonly column: number;
  readonly evidence: number;
}

/** The best start and layout for each column that has more than `minEvidence`, best first. */
function peaksOf(walker: Walker, layouts: readonly Layout[], area: SearchArea, minEvidence: number): Peak[] {
  const peaks = new Map<number, Peak>();
  for (const layout of layouts) {
    const pilots = walker.piecesOf(layout.pilotSlots);
    const all = walker.piecesOf(layout.pilotSlots, layout.dataSlots);
    for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
      withScratch(() => {
        const inAll = walker.evidenceOf(all, frame);
        let inPilots: Float32Array | undefined;
        for (let column = 0; column < inAll.length; column++) {
          if (!(inAll[column] > minEvidence)) continue;
          inPilots ??= walker.evidenceOf(pilots, frame);
          if (!(inPilots[column] > MIN_PILOT_NATS)) continue;
          const evidence = Math.min(inAll[column], inPilots[column] + MAX_DATA_NATS);
          if (evidence > (peaks.get(column)?.evidence ?? minEvidence))
            peaks.set(column, { layout, frame, column, evidence });
        }
      });
    }
  }
  return [...peaks.values()].sort((a, b) => b.evidence - a.evidence);
}

/** Best first. A candidate's frequency is that in the middle of its transmission, and it has no drift. */
export function searchWandering(
  format: Format,
  spectrogram: Spectrogram,
  area: SearchArea,
  minEvidence: number,
): Candidate[] {
  const firstBin = 4 * Math.max(0, Math.floor((area.firstBin - WANDER_BINS) / 4));
  const length = Math.min(spectrogram.noise.length - firstBin, padded(area.lastBin + WANDER_BINS - firstBin));
  if (length <= 0) return [];
  return withScratch(() => {
    const walker = new Walker(format, spectrogram, firstBin, length);
    const peaks = peaksOf(walker, format.layouts, area, minEvidence).filter(
      ({ column }) => firstBin + column >= area.firstBin && firstBin + column <= area.lastBin,
    );
    const kept: Peak[] = [];
    for (const peak of peaks) {
      if (kept.every(({ column }) => Math.abs(column - peak.column) > WANDER_BINS)) kept.push(peak);
    }
    return kept
      .map(({ layout, frame, column, evidence }) => {
        const inData = withScratch(() => walker.evidenceOf(walker.piecesOf(layout.dataSlots), frame)[column]);
        const carrierEvidence = (Math.max(0, inData) * layout.pilotSlots.length) / layout.dataSlots.length;
        return {
          layout,
          windowBins: 1,
          evidence: evidence - CARRIER_WEIGHT * carrierEvidence,
          startSeconds: frame * spectrogram.frameSeconds,
          frequencyHz: (firstBin + column) * spectrogram.binHz,
          driftHzPerSecond: 0,
          clockError: 0,
        };
      })
      .filter(({ evidence }) => evidence > minEvidence)
      .sort((a, b) => b.evidence - a.evidence);
  });
}
