/** The complex spectrum of every slot along a track. Phase is kept, and is continuous from slot to slot. */
import type { Baseband } from './downconvert.ts';
import { Fft } from './fft.ts';
import { frequencyInSlot, type Track } from './pattern-search.ts';
import { binOf, type Spectrogram } from './spectrogram.ts';

export interface SlotLayout {
  readonly slotSeconds: number;
  readonly slotCount: number;
  /** Tone spacing, in multiples of the slot rate. */
  readonly spacing: number;
  readonly topTone: number;
  /** Bins kept on each side of the tones, for signals spread by libration. */
  readonly guardBins: number;
}

export interface SymbolSpectra {
  /** Tone t lies in bin guardBins + t · spacing. */
  readonly spacing: number;
  /** For each slot, complex bins scaled to unit noise power. All zero where the recording has no samples. */
  readonly slots: readonly Float32Array[];
  /** For each bin, what to multiply its power by so that a steady carrier there looks no louder than noise. */
  readonly carrierDiscount: Float32Array;
}

const CARRIER_RATIO = 1.8;

/** A slot must be a whole power of two of the baseband's samples. */
export function slotSpectra(
  baseband: Baseband,
  spectrogram: Spectrogram,
  layout: SlotLayout,
  track: Track,
): SymbolSpectra {
  const { slotSeconds, slotCount, spacing, topTone, guardBins } = layout;
  const { samples, sampleRateHz } = baseband;
  const size = Math.round(sampleRateHz * slotSeconds);
  const binCount = topTone * spacing + 2 * guardBins + 1;
  const perBin = (value: (wideBin: number) => number): Float32Array =>
    Float32Array.from({ length: binCount }, (_, bin) =>
      value(binOf(spectrogram, track.frequencyHz + (bin - guardBins) / slotSeconds)),
    );
  const gain = perBin((bin) => 1 / Math.sqrt(spectrogram.noise[bin]));
  // A drifting track sweeps a carrier across bins, and one that lies between two bins spills into both.
  const reach = 1 + Math.round((Math.abs(track.driftHzPerSecond) * slotCount * slotSeconds) / 2 / spectrogram.binHz);
  const carrierDiscount = perBin((bin) => {
    const { steadyRatio } = spectrogram;
    const nearby = Math.max(...steadyRatio.subarray(Math.max(0, bin - reach), bin + reach + 1));
    return nearby > 2 * CARRIER_RATIO ? 1 / nearby : steadyRatio[bin] > CARRIER_RATIO ? 1 / steadyRatio[bin] : 1;
  });

  const fft = Fft.of(size);
  const block = new Float64Array(2 * size);
  const all = new Float32Array(slotCount * 2 * binCount);
  const firstSample = Math.round(track.startSeconds * sampleRateHz);
  const slots: Float32Array[] = [];
  let cos = 1;
  let sin = 0;
  for (let slot = 0; slot < slotCount; slot++) {
    const step =
      (-2 * Math.PI * (frequencyInSlot(track, slot, slotCount, slotSeconds) - baseband.zeroHz)) / sampleRateHz;
    const stepCos = Math.cos(step);
    const stepSin = Math.sin(step);
    for (let n = 0, at = 2 * (firstSample + slot * size); n < size; n++, at += 2) {
      const inside = at >= 0 && at < samples.length;
      block[2 * n] = inside ? samples[at] * cos - samples[at + 1] * sin : 0;
      block[2 * n + 1] = inside ? samples[at] * sin + samples[at + 1] * cos : 0;
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    const spectrum = fft.complex(block);
    const bins = all.subarray(2 * slot * binCount, 2 * (slot + 1) * binCount);
    for (let bin = 0; bin < binCount; bin++) {
      const source = 2 * ((bin - guardBins) & (size - 1));
      bins[2 * bin] = spectrum[source] * gain[bin];
      bins[2 * bin + 1] = spectrum[source + 1] * gain[bin];
    }
    slots.push(bins);
  }
  return { spacing, slots, carrierDiscount };
}
