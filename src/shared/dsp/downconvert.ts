import { lowPassTap } from './low-pass.ts';

/** Complex samples, real and imaginary parts in turn. Sample n is at time n / sampleRateHz. */
export interface Baseband {
  readonly samples: Float32Array;
  readonly sampleRateHz: number;
  /** The audio frequency that has been moved to zero. */
  readonly zeroHz: number;
}

/**
 * Cuts out the band from `lowHz` to `highHz`, moves `zeroHz` to zero and keeps one sample in `decimation`.
 * The gain is such that a DFT over any stretch of time gives what the DFT of the audio would.
 */
export function downconvert(
  audio: Float32Array,
  sampleRateHz: number,
  band: { readonly lowHz: number; readonly highHz: number; readonly zeroHz: number },
  decimation: number,
): Baseband {
  const outputRateHz = sampleRateHz / decimation;
  const transitionHz = outputRateHz - (band.highHz - band.lowHz);
  if (transitionHz <= 0) throw new RangeError('The band is wider than the decimated rate');
  const halfWidth = Math.ceil((2.75 * sampleRateHz) / transitionHz);
  const centreRadians = (Math.PI * (band.lowHz + band.highHz)) / sampleRateHz;
  const tapsOf = (wave: (radians: number) => number): Float32Array =>
    Float32Array.from({ length: 2 * halfWidth + 1 }, (_, k) => {
      const time = k - halfWidth;
      return decimation * lowPassTap(time, 0.5 / decimation, halfWidth) * wave(-centreRadians * time);
    });
  const tapsRe = tapsOf(Math.cos);
  const tapsIm = tapsOf(Math.sin);

  const count = Math.floor(audio.length / decimation);
  const samples = new Float32Array(2 * count);
  for (let n = 0; n < count; n++) {
    const start = n * decimation - halfWidth;
    const end = Math.min(tapsRe.length, audio.length - start);
    let re = 0;
    let im = 0;
    for (let k = Math.max(0, -start); k < end; k++) {
      re += tapsRe[k] * audio[start + k];
      im += tapsIm[k] * audio[start + k];
    }
    const radians = (-2 * Math.PI * band.zeroHz * n) / outputRateHz;
    const cos = Math.cos(radians);
    const sin = Math.sin(radians);
    samples[2 * n] = re * cos - im * sin;
    samples[2 * n + 1] = re * sin + im * cos;
  }
  return { samples, sampleRateHz: outputRateHz, zeroHz: band.zeroHz };
}
