/** A WAV file as periods that the decoder can take. */
import { resample } from './resampler.ts';
import { PERIOD_RATE_HZ } from './sample-rate.ts';
import type { Wav } from './wav.ts';

export const MAX_RECORDING_BYTES = 500e6;
export const RECORDING_TOO_LARGE = `it is larger than ${MAX_RECORDING_BYTES / 1e6} MB`;

/** Each period of a stereo file, with its two channels. */
export function* crossedPeriodsOf(
  wav: Wav,
  periodMs: number,
): Generator<{ index: number; samples: Float32Array; cross: Float32Array }> {
  const periodFrames = (wav.sampleRateHz * periodMs) / 1000;
  for (let index = 0; index * periodFrames < wav.frameCount; index++) {
    const readChannel = (channel: number): Float32Array =>
      resample(wav.read(channel, index * periodFrames, periodFrames), wav.sampleRateHz, PERIOD_RATE_HZ);
    yield { index, samples: readChannel(0), cross: readChannel(1) };
  }
}

/** Each period from the start of the file, and in it each channel that is neither silent nor a copy of another. */
export function* periodsOf(wav: Wav, periodMs: number): Generator<{ index: number; samples: Float32Array }> {
  const periodFrames = (wav.sampleRateHz * periodMs) / 1000;
  for (let index = 0; index * periodFrames < wav.frameCount; index++) {
    const seen: Float32Array[] = [];
    for (let channel = 0; channel < wav.channelCount; channel++) {
      const samples = wav.read(channel, index * periodFrames, periodFrames);
      const isCopy = seen.some((other) => other.every((value, i) => value === samples[i]));
      if (isCopy || samples.every((value) => value === samples[0])) continue;
      if (seen.length < 2) seen.push(samples);
      yield { index, samples: resample(samples, wav.sampleRateHz, PERIOD_RATE_HZ) };
    }
  }
}
