/** The complex spectrum of every slot along a path. Phase is kept, and is continuous from slot to slot. */
import { type Complex, complex, floats, integers, kernels, padded, transform, unsetFloats } from '../dsp/kernels.ts';
import { binOf, BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, type Spectrogram } from '../dsp/spectrogram.ts';
import { type Format, type Layout, type Path, PLACES, slotStartSeconds, SYMBOLS } from '../modes/format.ts';
import type { Baseband, Recording } from './period.ts';

/** A row for each bin, scaled to unit noise, with tone t in row guardBins + t · spacing. */
export interface SlotSpectra extends Complex {
  readonly format: Format;
  readonly layout: Layout;
  readonly guardBins: number;
  /** The 63 places come first, then one unused column, then the pilots. */
  readonly columns: number;
  /** For each column: whether it was heard, and when the samples that it was taken from begin. */
  readonly heard: readonly boolean[];
  readonly startsSeconds: readonly number[];
}

const CARRIER_RATIO = 1.8;
/** Room for a path to be moved in, in slot rates. */
const SLACK_BINS = 6;
/** Crashes of static raise every bin of a slot. Clipping each bin keeps tones out of the measure. */
const CLIP_POWER = 4;
const HELD_LEVEL = 1.65;
const NOISY_SLOT_LEVEL = 1.45;

/** Whether the receiver was listening for a slot that begins this many slots into the period. */
export function isHeard({ isLive }: Spectrogram, startSlots: number): boolean {
  return startSlots >= 0 && (isLive[Math.round(startSlots * FRAMES_PER_SLOT)] ?? false);
}

/** The phase of the sync tone at a sample of the baseband, and its advance, fitted to the slot that begins there. */
export function phaseInSlot(
  { slotSeconds, slotCount }: Format,
  path: Path,
  { zeroHz, size }: Baseband,
  firstSample: number,
): { turns: number; turnsPerSample: number } {
  const seconds = (firstSample / size + 0.5 - slotCount / 2) * slotSeconds - path.startSeconds;
  const hz = path.frequencyHz - zeroHz + path.driftHzPerSecond * seconds;
  const turns = (hz - (path.driftHzPerSecond * seconds) / 2) * seconds - (hz * slotSeconds) / 2;
  return { turns, turnsPerSample: (hz * slotSeconds) / size };
}

/** What makes the noise 1 in each row, and a carrier that is still there no louder than noise. */
function rowGains(view: Spectrogram, format: Format, path: Path, guardBins: number, rows: number): Float32Array {
  const { noise, steadyRatio, binHz } = view;
  // A drifting path sweeps a carrier across bins, and one that lies between two bins spills into both.
  const reach = 1 + Math.round((Math.abs(path.driftHzPerSecond) * format.slotCount * format.slotSeconds) / 2 / binHz);
  return floats(rows).map((_, row) => {
    const bin = binOf(view, path.frequencyHz + (row - guardBins) * BINS_PER_SLOT_RATE * binHz);
    let nearby = 0;
    for (let other = bin - reach; other <= bin + reach; other++)
      if (steadyRatio[other] > nearby) nearby = steadyRatio[other];
    const isPilot = row <= guardBins + (format.spacing >> 1);
    const carrier = isPilot
      ? 1
      : nearby > 2 * CARRIER_RATIO
        ? nearby
        : steadyRatio[bin] > CARRIER_RATIO
          ? steadyRatio[bin]
          : 1;
    return 1 / Math.sqrt(noise[bin] * carrier);
  });
}

/** No message uses one tone for long. A tone that is there in many data slots is a shorthand's, or a wandering carrier. */
function quietenHeldTones({ re, im }: Complex, rows: number, columns: number, lastPilotRow: number): void {
  const [totals, clipped] = [unsetFloats(rows), unsetFloats(rows)];
  kernels.sumRowPowers(re, im, CLIP_POWER, totals, clipped, rows, columns, SYMBOLS);
  const usual = Math.max(PLACES, clipped.reduce((sum, each) => sum + each, 0) / rows);
  for (let row = lastPilotRow + 1; row < rows; row++) {
    if (clipped[row] < HELD_LEVEL * usual) continue;
    const gain = Math.sqrt(usual / totals[row] / 2);
    for (let at = row * columns; at < row * columns + SYMBOLS; at++) {
      re[at] *= gain;
      im[at] *= gain;
    }
  }
}

/** Cuts out the band around `near`, and gives the spectra along any path close to it. */
export function spectraNear(
  recording: Recording,
  view: Spectrogram,
  layout: Layout,
  near: Path,
  guardBins: number,
): (path: Path) => SlotSpectra {
  const { format } = recording;
  const { slotSeconds, slotCount, spacing, firstTone } = format;
  const rows = (firstTone + SYMBOLS - 1) * spacing + 2 * guardBins + 1;
  const marginBins = SLACK_BINS + (Math.abs(near.driftHzPerSecond) * slotCount * slotSeconds ** 2) / 2;
  const size = 2 ** Math.ceil(Math.log2(1.15 * rows + 2 * marginBins));
  const baseband = recording.baseband(near.frequencyHz - (guardBins + (size - rows) / 2) / slotSeconds, size);
  const gains = floats(rowGains(view, format, near, guardBins, rows).map((gain) => gain * baseband.gain));
  const slots = [...layout.dataSlots, -1, ...layout.pilotSlots];
  const columns = padded(slots.length);

  return (path) => {
    const firstSamples = slots.map((slot) => Math.round((slotStartSeconds(format, path, slot) * size) / slotSeconds));
    const heard = firstSamples.map((first, column) => slots[column] >= 0 && isHeard(view, first / size));
    const [starts, phasors, levels] = [integers(columns), floats(4 * columns), floats(columns)];
    for (const [column, first] of firstSamples.entries()) {
      if (!heard[column]) continue;
      const { turns, turnsPerSample } = phaseInSlot(format, path, baseband, first);
      const step = 2 * Math.PI * (guardBins / size - turnsPerSample);
      starts[column] = first;
      phasors[column] = Math.cos(2 * Math.PI * turns);
      phasors[columns + column] = -Math.sin(2 * Math.PI * turns);
      phasors[2 * columns + column] = Math.cos(step);
      phasors[3 * columns + column] = Math.sin(step);
    }
    const { re, im } = complex(size * columns, unsetFloats);
    kernels.cutColumns(baseband.re, starts, re, size, columns);
    kernels.cutColumns(baseband.im, starts, im, size, columns);
    kernels.turnColumns(re, im, phasors, size, columns);
    transform({ re, im }, size, columns);
    kernels.scaleRows(re, im, gains, CLIP_POWER, levels, rows, columns);
    if (levels.some((total) => total > NOISY_SLOT_LEVEL * rows)) {
      // Clipping hides more of the level as it rises, so the exponent rises too.
      const discounts = floats(
        levels.map((total) => (total > NOISY_SLOT_LEVEL * rows ? (rows / total) ** (total / rows / 3) : 1)),
      );
      for (const part of [re, im]) kernels.scaleColumns(part, discounts, rows, columns);
    }
    quietenHeldTones({ re, im }, rows, columns, guardBins + (spacing >> 1));
    const startsSeconds = firstSamples.map((first) => (first * slotSeconds) / size);
    return { re, im, format, layout, guardBins, columns, heard, startsSeconds };
  };
}
