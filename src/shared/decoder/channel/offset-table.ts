/**
 * What each slot would hold if the signal lay some way off a straight path. With it, the evidence along any curve takes
 * one look-up a slot. Offsets are in slot rates, with one for each slot.
 */
import { floats, integers, kernels, unsetFloats, withScratch } from '../../dsp/kernels.ts';
import { type Format, type Layout, type Path, SYMBOL_MATRIX_LENGTH, SYMBOLS } from '../../modes/format.ts';
import { noObservations, type Observations } from './fading.ts';
import { FIRST_PILOT_COLUMN, type SlotAnalyser, type SlotSpectra } from './slot-spectra.ts';

/** The table reaches this far to each side. More follows wilder signals, in more time (bench/crowd.ts). */
export const REACH_SLOT_RATES = 12;
export const COLUMNS_PER_SLOT_RATE = 8;
export const OFFSET_COLUMNS = (2 * REACH_SLOT_RATES + 1) * COLUMNS_PER_SLOT_RATE;
/** Detection by power assumes this slot SNR, near which a curve decides whether a signal is copied. */
const ASSUMED_SLOT_SNR = 2.3;
/** A slot's evidence grows only as its logarithm above this, so that another station's tone cannot bend a curve. */
const KNEE_NATS = 5;
/** Data tones below this power are not told apart. Less uses more of a weak signal (bench/faults.ts), in more time. */
export const LOUD_POWER = 2;

const POWER_WEIGHT = ASSUMED_SLOT_SNR / (1 + ASSUMED_SLOT_SNR);

function slotEvidenceOf(weightedPower: number): number {
  const nats = weightedPower - Math.log1p(ASSUMED_SLOT_SNR);
  return nats > KNEE_NATS ? KNEE_NATS + 2 * Math.log1p((nats - KNEE_NATS) / 2) : nats;
}

/** The phase that some offsets have added by the middle of each slot, in cycles. */
export function cyclesOf(offsets: Float64Array): Float64Array {
  const cycles = new Float64Array(offsets.length);
  for (let slot = 1; slot < offsets.length; slot++) {
    cycles[slot] = cycles[slot - 1] + (offsets[slot - 1] + offsets[slot]) / 2;
  }
  return cycles;
}

/** Where an offset falls among the columns. One that is out of reach is held at the edge. */
const columnOf = (offset: number): number =>
  Math.max(0, Math.min(OFFSET_COLUMNS - 1.001, (offset + REACH_SLOT_RATES) * COLUMNS_PER_SLOT_RATE));

function between(values: Float32Array, slot: number, column: number): number {
  const whole = column | 0;
  const cell = slot * OFFSET_COLUMNS + whole;
  return values[cell] + (column - whole) * (values[cell + 1] - values[cell]);
}

/** Lives in scratch memory. */
export class OffsetTable {
  readonly format: Format;
  readonly layout: Layout;
  /** The straight path that the offsets are measured from. */
  readonly line: Path;
  /** A row for each slot: its evidence by power, for any symbol if it is a data slot. */
  readonly evidence: Float32Array;
  readonly livePilots: readonly number[];
  /** Rows of the same kind for the sync tone's amplitude, with its phase at the middle of the slot. */
  readonly #re: Float32Array;
  readonly #im: Float32Array;
  readonly #pilots: Observations;
  /** The spectra along the line, and along each column above it within one slot rate. */
  readonly #parts: SlotSpectra[] = [];
  readonly #positionsBySlot: readonly number[];
  readonly #loudTones: (readonly number[] | undefined)[];

  /** `analyser` needs at least REACH_SLOT_RATES guard bins. */
  constructor(analyser: SlotAnalyser, format: Format, layout: Layout, line: Path) {
    this.format = format;
    this.layout = layout;
    this.line = line;
    this.evidence = floats(format.slotCount * OFFSET_COLUMNS);
    this.#re = new Float32Array(this.evidence.length);
    this.#im = new Float32Array(this.evidence.length);
    this.#pilots = noObservations(format.slotCount);
    this.#positionsBySlot = Array.from({ length: format.slotCount }, (_, slot) => layout.dataSlots.indexOf(slot));
    this.#loudTones = new Array<undefined>(this.evidence.length);
    for (let part = 0; part < COLUMNS_PER_SLOT_RATE; part++) {
      const frequencyHz = line.frequencyHz + part / COLUMNS_PER_SLOT_RATE / format.slotSeconds;
      const spectra = analyser.spectraAlong({ ...line, frequencyHz });
      this.#parts.push(spectra);
      this.#enterPilots(spectra, part);
      withScratch(() => this.#enterData(spectra, part));
    }
    this.livePilots = layout.pilotSlots.filter((slot) => this.#pilots.precision[slot] > 0);
  }

  /** The evidence of some slots by power alone. */
  evidenceIn(slots: readonly number[], offsets: Float64Array): number {
    let sum = 0;
    for (const slot of slots) sum += between(this.evidence, slot, columnOf(offsets[slot]));
    return sum;
  }

  /** The pilots, with the frequency and phase of a curve taken out. The next call overwrites them. */
  pilotsAlong(offsets: Float64Array): Observations {
    const pilots = this.#pilots;
    let cycles = 0;
    for (let slot = 0; slot < offsets.length; slot++) {
      if (slot > 0) cycles += (offsets[slot - 1] + offsets[slot]) / 2;
      if (pilots.precision[slot] === 0) continue;
      const column = columnOf(offsets[slot]);
      const re = between(this.#re, slot, column);
      const im = between(this.#im, slot, column);
      const radians = 2 * Math.PI * (cycles - Math.round(cycles));
      const cos = Math.cos(radians);
      const sin = Math.sin(radians);
      pilots.re[slot] = re * cos + im * sin;
      pilots.im[slot] = im * cos - re * sin;
    }
    return pilots;
  }

  /** The path of some offsets. Their mean and slope go into its frequency and drift, which are what is reported. */
  pathAlong(offsets: Float64Array): Path {
    const { slotCount, slotSeconds } = this.format;
    const fromMiddle = (slot: number): number => slot + 0.5 - slotCount / 2;
    const mean = offsets.reduce((sum, offset) => sum + offset, 0) / slotCount;
    const slope = (12 * offsets.reduce((sum, offset, slot) => sum + offset * fromMiddle(slot), 0)) / slotCount ** 3;
    const rest = offsets.map((offset, slot) => offset - mean - slope * fromMiddle(slot));
    return {
      startSeconds: this.line.startSeconds,
      frequencyHz: this.line.frequencyHz + mean / slotSeconds,
      driftHzPerSecond: this.line.driftHzPerSecond + slope / slotSeconds ** 2,
      clockError: 0,
      curve: { offsetsHz: Array.from(rest, (offset) => offset / slotSeconds), cycles: [...cyclesOf(rest)] },
    };
  }

  /**
   * The data tones above LOUD_POWER at an offset, as three numbers each: the tone's number, and the two parts of its
   * amplitude. The phase is as for a pilot, if the line's timing is right. Null for a pilot, or a slot that is not live.
   */
  loudTonesAt(slot: number, offset: number): readonly number[] | null {
    const position = this.#positionsBySlot[slot];
    if (position < 0 || !this.#parts[0].isLive[position]) return null;
    const column = Math.round(columnOf(offset));
    return (this.#loudTones[slot * OFFSET_COLUMNS + column] ??= this.#findLoudTones(slot, position, column));
  }

  #findLoudTones(slot: number, position: number, column: number): number[] {
    const { firstTone, spacing, slotSeconds } = this.format;
    const part = column % COLUMNS_PER_SLOT_RATE;
    const bin = (column - part) / COLUMNS_PER_SLOT_RATE - REACH_SLOT_RATES;
    const { re, im, guardBins, columns, startsSeconds } = this.#parts[part];
    const earlySlots = slot + (this.line.startSeconds - startsSeconds[position]) / slotSeconds;
    const syncRadians = this.#radiansOf(part, startsSeconds[position]) + Math.PI * bin;
    const tones: number[] = [];
    for (let tone = firstTone; tone < firstTone + SYMBOLS; tone++) {
      const cell = (guardBins + bin + tone * spacing) * columns + position;
      if (re[cell] ** 2 + im[cell] ** 2 < LOUD_POWER) continue;
      const radians = syncRadians + 2 * Math.PI * tone * spacing * earlySlots;
      const cos = Math.cos(radians);
      const sin = Math.sin(radians);
      tones.push(tone, re[cell] * cos - im[cell] * sin, re[cell] * sin + im[cell] * cos);
    }
    return tones;
  }

  /** The phase that a part's offset took out of a slot, as it was counted from the middle of the transmission. */
  #radiansOf(part: number, slotStartSeconds: number): number {
    const { slotCount, slotSeconds } = this.format;
    const slotsFromMiddle = (slotStartSeconds - this.line.startSeconds) / slotSeconds + 0.5 - slotCount / 2;
    return (2 * Math.PI * part * slotsFromMiddle) / COLUMNS_PER_SLOT_RATE;
  }

  /** `spectra` were taken `part` columns above the line. */
  #enterPilots({ re, im, guardBins, columns, isLive, startsSeconds }: SlotSpectra, part: number): void {
    for (const [pilot, slot] of this.layout.pilotSlots.entries()) {
      const column = FIRST_PILOT_COLUMN + pilot;
      if (!isLive[column]) continue;
      this.#pilots.precision[slot] = 1;
      const radians = this.#radiansOf(part, startsSeconds[column]);
      const cos = Math.cos(radians);
      const sin = Math.sin(radians);
      for (let bin = -REACH_SLOT_RATES; bin <= REACH_SLOT_RATES; bin++) {
        const from = (guardBins + bin) * columns + column;
        const to = slot * OFFSET_COLUMNS + (bin + REACH_SLOT_RATES) * COLUMNS_PER_SLOT_RATE + part;
        // A bin's phase was counted from the start of the slot.
        const sign = bin % 2 === 0 ? 1 : -1;
        this.#re[to] = sign * (re[from] * cos - im[from] * sin);
        this.#im[to] = sign * (re[from] * sin + im[from] * cos);
        this.evidence[to] = slotEvidenceOf(POWER_WEIGHT * (re[from] ** 2 + im[from] ** 2));
      }
    }
  }

  #enterData({ re, im, guardBins, columns, isLive }: SlotSpectra, part: number): void {
    const { firstTone, spacing } = this.format;
    const ownBin = integers(2);
    const weights = floats([POWER_WEIGHT]);
    const powers = unsetFloats(SYMBOL_MATRIX_LENGTH);
    const probabilities = unsetFloats(SYMBOL_MATRIX_LENGTH);
    const logMeans = unsetFloats(SYMBOLS);
    for (let bin = -REACH_SLOT_RATES; bin <= REACH_SLOT_RATES; bin++) {
      ownBin.fill((guardBins + bin + firstTone * spacing) * columns);
      kernels.weighBins(re, im, ownBin, weights, 1, spacing * columns, SYMBOLS, powers, SYMBOLS);
      kernels.normalise(powers, probabilities, logMeans);
      const column = (bin + REACH_SLOT_RATES) * COLUMNS_PER_SLOT_RATE + part;
      for (const [position, slot] of this.layout.dataSlots.entries()) {
        if (isLive[position]) this.evidence[slot * OFFSET_COLUMNS + column] = slotEvidenceOf(logMeans[position]);
      }
    }
  }
}
