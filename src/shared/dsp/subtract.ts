/** Measures a tone in a stretch of audio by least squares, and subtracts it. */
import { kernels, unsetFloats, withScratch } from './kernels.ts';

/** Audio in scratch memory, each sample of which has been multiplied by its gain. So has every tone in it. */
export interface WeightedAudio {
  readonly samples: Float32Array;
  readonly gains: Float32Array;
  readonly rateHz: number;
}

/** A stretch of constant frequency. `sampleCount` is a multiple of four, and `cycles` is the phase at its start. */
export interface ToneStretch {
  readonly firstSample: number;
  readonly sampleCount: number;
  readonly cycles: number;
  readonly cyclesPerSample: number;
}

export interface Amplitude {
  readonly re: number;
  readonly im: number;
}

/** A tone's complex amplitude. `weight` is the number of samples at full gain that the measurement is worth. */
export function measureTone({ samples, gains }: WeightedAudio, stretch: ToneStretch): Amplitude & { weight: number } {
  const { firstSample, sampleCount, cycles, cyclesPerSample } = stretch;
  return withScratch(() => {
    const sums = unsetFloats(3);
    kernels.correlateTone(samples, gains, firstSample, sampleCount, cycles, cyclesPerSample, sums);
    const weight = sums[2];
    const scale = weight > 0 ? 2 / weight : 0;
    return { re: scale * sums[0], im: scale * sums[1], weight };
  });
}

/** Works in place. Silence stays silent. */
export function removeTone({ samples, gains }: WeightedAudio, stretch: ToneStretch, { re, im }: Amplitude): void {
  const { firstSample, sampleCount, cycles, cyclesPerSample } = stretch;
  kernels.removeTone(samples, gains, firstSample, sampleCount, cycles, cyclesPerSample, re, im);
}

/**
 * Removes one steady tone from a stretch of audio, in place, by projection. Amplitude and phase are fitted afresh in
 * each of `pieces` equal parts, to follow fading.
 */
export function subtractTone(
  audio: WeightedAudio,
  firstSample: number,
  sampleCount: number,
  cyclesPerSample: number,
  pieces: number,
): void {
  const length = Math.floor(sampleCount / pieces);
  for (let piece = 0; piece < pieces; piece++) {
    const from = Math.max(0, firstSample + piece * length);
    const to = Math.min(audio.samples.length, firstSample + (piece + 1) * length);
    if (to <= from) continue;
    const stretch = { firstSample: from, sampleCount: 4 * Math.floor((to - from) / 4), cycles: 0, cyclesPerSample };
    removeTone(audio, stretch, measureTone(audio, stretch));
  }
}
