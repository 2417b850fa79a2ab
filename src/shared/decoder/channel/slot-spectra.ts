/**
 * The complex spectrum of every slot along a path, with the path's frequency and drift removed. Phase is continuous
 * from slot to slot. Each bin is scaled to unit noise, and bins and slots that hold interference are attenuated.
 */
import { type Complex, complex, floats, integers, kernels, padded, transform, unsetFloats } from '../../dsp/kernels.ts';
import { FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import { type Format, type Layout, type Path, slotStartSeconds, SYMBOLS } from '../../modes/format.ts';
import type { Baseband, CleanPeriod } from '../clean/clean-period.ts';
import { rowGains, whiten } from './interference.ts';

/** The columns are the 63 positions of the codeword, one that is unused, and then the pilots from this one on. */
export const FIRST_PILOT_COLUMN = SYMBOLS;

/** A column for each slot and a row for each bin, one slot rate apart. Tone t is in row guardBins + t · spacing. */
export interface SlotSpectra extends Complex {
  readonly format: Format;
  readonly layout: Layout;
  /** The rows below the sync tone and above the top tone, which a spread line reaches into. */
  readonly guardBins: number;
  readonly columns: number;
  /** For each column, whether the receiver was listening. */
  readonly isLive: readonly boolean[];
  /** For each column, the time of the first sample that it was taken from. */
  readonly startsSeconds: readonly number[];
}

/** Room in the baseband for a path to be moved in, in slot rates. */
const PATH_SLACK_BINS = 6;
/** The baseband is at least this much wider than the tones, to keep them clear of its edges. */
const BASEBAND_OVERSIZE = 1.15;

/** Whether the receiver was listening for a slot that begins this many slots into the period. */
export function isSlotLive({ isLive }: Spectrogram, startSlots: number): boolean {
  return startSlots >= 0 && (isLive[Math.round(startSlots * FRAMES_PER_SLOT)] ?? false);
}

/**
 * The sync tone's phase at the first sample of a slot, and its advance. The frequency is held at its mid-slot value.
 */
export function phaseInSlot(
  { slotSeconds, slotCount }: Format,
  path: Path,
  { zeroHz, samplesPerSlot }: Baseband,
  slot: number,
  firstSample: number,
): { cycles: number; cyclesPerSample: number } {
  // From the middle of the transmission to the middle of the slot.
  const seconds = (firstSample / samplesPerSlot + 0.5 - slotCount / 2) * slotSeconds - path.startSeconds;
  const lineHz = path.frequencyHz - zeroHz + path.driftHzPerSecond * seconds;
  const lineCycles = (lineHz - (path.driftHzPerSecond * seconds) / 2) * seconds;
  const hz = lineHz + (path.curve?.offsetsHz[slot] ?? 0);
  const cycles = lineCycles + (path.curve?.cycles[slot] ?? 0) - (hz * slotSeconds) / 2;
  return { cycles, cyclesPerSample: (hz * slotSeconds) / samplesPerSlot };
}

/** Cuts out the band around one path, and gives the spectra along any path close to it. It lives in scratch memory. */
export class SlotAnalyser {
  readonly #format: Format;
  readonly #spectrogram: Spectrogram;
  readonly #layout: Layout;
  readonly #guardBins: number;
  readonly #baseband: Baseband;
  readonly #rowGains: Float32Array;
  /** The slot of each column, or −1 for the unused one. */
  readonly #slots: readonly number[];

  constructor(period: CleanPeriod, spectrogram: Spectrogram, layout: Layout, near: Path, guardBins: number) {
    const { format } = period;
    const { slotSeconds, slotCount, spacing, firstTone } = format;
    const rows = (firstTone + SYMBOLS - 1) * spacing + 2 * guardBins + 1;
    const marginBins = PATH_SLACK_BINS + (Math.abs(near.driftHzPerSecond) * slotCount * slotSeconds ** 2) / 2;
    const size = 2 ** Math.ceil(Math.log2(BASEBAND_OVERSIZE * rows + 2 * marginBins));
    const baseband = period.baseband(near.frequencyHz - (guardBins + (size - rows) / 2) / slotSeconds, size);
    this.#format = format;
    this.#spectrogram = spectrogram;
    this.#layout = layout;
    this.#guardBins = guardBins;
    this.#baseband = baseband;
    this.#rowGains = floats(rowGains(spectrogram, format, near, guardBins, rows).map((gain) => gain * baseband.gain));
    this.#slots = [...layout.dataSlots, -1, ...layout.pilotSlots];
  }

  spectraAlong(path: Path): SlotSpectra {
    const format = this.#format;
    const guardBins = this.#guardBins;
    const slots = this.#slots;
    const size = this.#baseband.samplesPerSlot;
    const columns = padded(slots.length);
    const firstSamples = slots.map((slot) =>
      Math.round((slotStartSeconds(format, path, slot) * size) / format.slotSeconds),
    );
    const isLive = firstSamples.map(
      (first, column) => slots[column] >= 0 && isSlotLive(this.#spectrogram, first / size),
    );

    const { re, im } = this.#transformSlots(path, firstSamples, isLive, columns);
    const startsSeconds = firstSamples.map((first) => (first * format.slotSeconds) / size);
    const spectra = { re, im, format, layout: this.#layout, guardBins, columns, isLive, startsSeconds };
    whiten(spectra, this.#rowGains);
    return spectra;
  }

  /**
   * Mixes each slot so that the sync tone falls in row `guardBins`, and takes its DFT. A slot that is not live gives
   * zeros.
   */
  #transformSlots(path: Path, firstSamples: readonly number[], isLive: readonly boolean[], columns: number): Complex {
    const baseband = this.#baseband;
    const size = baseband.samplesPerSlot;
    const starts = integers(columns);
    const phasors = floats(4 * columns);
    for (const [column, first] of firstSamples.entries()) {
      if (!isLive[column]) continue;
      const { cycles, cyclesPerSample } = phaseInSlot(this.#format, path, baseband, this.#slots[column], first);
      const stepRadians = 2 * Math.PI * (this.#guardBins / size - cyclesPerSample);
      starts[column] = first;
      phasors[column] = Math.cos(2 * Math.PI * cycles);
      phasors[columns + column] = -Math.sin(2 * Math.PI * cycles);
      phasors[2 * columns + column] = Math.cos(stepRadians);
      phasors[3 * columns + column] = Math.sin(stepRadians);
    }
    const spectra = complex(size * columns, unsetFloats);
    kernels.cutColumns(baseband.re, starts, spectra.re, size, columns);
    kernels.cutColumns(baseband.im, starts, spectra.im, size, columns);
    kernels.rotateColumns(spectra.re, spectra.im, phasors, size, columns);
    transform(spectra, size, columns);
    return spectra;
  }
}
