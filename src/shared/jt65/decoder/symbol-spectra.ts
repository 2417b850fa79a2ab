/** Stage 2: the complex spectrum of every JT65 slot along a track. */
import { type Baseband, downconvert } from '../../dsp/downconvert.ts';
import { frequencyInSlot, type Track } from '../../dsp/pattern-search.ts';
import { slotSpectra, type SymbolSpectra } from '../../dsp/slot-spectra.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import {
  bandwidthHz,
  type Jt65Mode,
  NATIVE_RATE_HZ,
  SLOT_COUNT,
  SLOT_SECONDS,
  SPACING,
  TOP_TONE,
} from '../modulation.ts';

export const GUARD_BINS = 4;
const MARGIN_HZ = 25;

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
  const layout = {
    slotSeconds: SLOT_SECONDS,
    slotCount: SLOT_COUNT,
    spacing: SPACING[mode],
    topTone: TOP_TONE,
    guardBins: GUARD_BINS,
  };
  return slotSpectra(baseband, spectrogram, layout, track);
}
