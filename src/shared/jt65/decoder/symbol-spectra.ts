/** Stage 2: the complex spectrum of every slot along a track. Phase is kept, and is continuous from slot to slot. */
import { type Baseband, downconvert } from '../../dsp/downconvert.ts';
import { Fft } from '../../dsp/fft.ts';
import { frequencyInSlot, type Track } from '../../dsp/pattern-search.ts';
import { binOf, type Spectrogram } from '../../dsp/spectrogram.ts';
import {
  bandwidthHz,
  type Jt65Mode,
  NATIVE_RATE_HZ,
  SLOT_COUNT,
  SLOT_RATE_HZ,
  SLOT_SECONDS,
  SPACING,
  TOP_TONE,
} from '../modulation.ts';

/** Bins kept on each side of the tones, for signals spread by libration. */
export const GUARD_BINS = 4;

export interface SymbolSpectra {
  /** Tone t lies in bin GUARD_BINS + t · spacing. */
  readonly spacing: number;
  /** For each slot, complex bins scaled to unit noise power. All zero where the recording has no samples. */
  readonly slots: readonly Float32Array[];
  /** For each bin, what to multiply its power by so that a steady carrier there looks no louder than noise. */
  readonly carrierDiscount: Float32Array;
}

const MARGIN_HZ = 25;
const CARRIER_RATIO = 1.8;

export function extractBaseband(audio: Float32Array, mode: Jt65Mode, syncHz: number): Baseband {
  const band = { lowHz: syncHz - MARGIN_HZ, highHz: syncHz + bandwidthHz(mode) + MARGIN_HZ, zeroHz: syncHz };
  return downconvert(audio, NATIVE_RATE_HZ, band, 32 / SPACING[mode]);
}

export function syncFrequencyInSlot(track: Track, slot: number): number {
  return frequencyInSlot(track, slot, SLOT_COUNT, SLOT_SECONDS);
}

export function symbolSpectra(
  baseband: Baseband,
  spectrogram: Spectrogram,
  mode: Jt65Mode,
  track: Track,
): SymbolSpectra {
  const { samples, sampleRateHz } = baseband;
  const size = Math.round(sampleRateHz * SLOT_SECONDS);
  const spacing = SPACING[mode];
  const binCount = TOP_TONE * spacing + 2 * GUARD_BINS + 1;
  const perBin = (value: (wideBin: number) => number): Float32Array =>
    Float32Array.from({ length: binCount }, (_, bin) =>
      value(binOf(spectrogram, track.frequencyHz + (bin - GUARD_BINS) * SLOT_RATE_HZ)),
    );
  const gain = perBin((bin) => 1 / Math.sqrt(spectrogram.noise[bin]));
  // A drifting track sweeps a carrier across bins, and one that lies between two bins spills into both.
  const reach = 1 + Math.round((Math.abs(track.driftHzPerSecond) * SLOT_COUNT * SLOT_SECONDS) / 2 / spectrogram.binHz);
  const carrierDiscount = perBin((bin) => {
    const { steadyRatio } = spectrogram;
    const nearby = Math.max(...steadyRatio.subarray(Math.max(0, bin - reach), bin + reach + 1));
    return nearby > 2 * CARRIER_RATIO ? 1 / nearby : steadyRatio[bin] > CARRIER_RATIO ? 1 / steadyRatio[bin] : 1;
  });

  const fft = Fft.of(size);
  const block = new Float64Array(2 * size);
  const all = new Float32Array(SLOT_COUNT * 2 * binCount);
  const firstSample = Math.round(track.startSeconds * sampleRateHz);
  const slots: Float32Array[] = [];
  let cos = 1;
  let sin = 0;
  for (let slot = 0; slot < SLOT_COUNT; slot++) {
    const step = (-2 * Math.PI * (syncFrequencyInSlot(track, slot) - baseband.zeroHz)) / sampleRateHz;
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
      const source = 2 * ((bin - GUARD_BINS) & (size - 1));
      bins[2 * bin] = spectrum[source] * gain[bin];
      bins[2 * bin + 1] = spectrum[source + 1] * gain[bin];
    }
    slots.push(bins);
  }
  return { spacing, slots, carrierDiscount };
}
