/** How much of the audio has to be analysed, to report the signals in one band. */
import { type AudioBand, PASSBAND_HZ } from '../../modes/decode.ts';
import { bandwidthHzOf, type Format } from '../../modes/format.ts';

/** The search goes this far beyond the passband, so that a signal at its edge still makes a peak. */
const PASSBAND_GUARD_HZ = 30;
/** Room above the highest tone for drift, spread and the estimate of the noise. Time grows with it (bench/crowd.ts). */
const HEADROOM_HZ = 300;

/** A signal outside the band still has to be decoded and subtracted, if its tones overlap those of one inside. */
export function searchedBandFor(format: Format, band: AudioBand): AudioBand {
  const bandwidthHz = bandwidthHzOf(format);
  return {
    lowHz: Math.max(PASSBAND_HZ.lowHz - PASSBAND_GUARD_HZ, band.lowHz - bandwidthHz),
    highHz: Math.min(PASSBAND_HZ.highHz + PASSBAND_GUARD_HZ, band.highHz + bandwidthHz),
  };
}

/** The highest frequency that is needed for signals whose sync tones lie in a band. */
export function topHzFor(format: Format, { highHz }: AudioBand): number {
  return highHz + bandwidthHzOf(format) + HEADROOM_HZ;
}
