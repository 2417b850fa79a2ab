/** The noise and birdies of a real 144 MHz EME receiver, from a recording in ../shared/recordings. */
import { resolve } from 'node:path';
import { Fft, powerAt } from '../../src/shared/dsp/fft.ts';
import { quantile } from '../../src/shared/dsp/numbers.ts';
import { samplesOf } from './programs.ts';
import { NOISE_RMS, RATE_HZ } from './signals.ts';

export const BACKGROUND_FILE = resolve(import.meta.dirname, '../../../shared/recordings/160707_1554.wav');
/** Where the receiver's passband is flat. */
export const BACKGROUND_BAND = { lowHz: 650, highHz: 1950 };
/** The recording is silent after this. */
const LIVE_SECONDS = 51;
const FFT_SIZE = 4096;
let recording;

/** The variance of white noise as dense as that between two frequencies. */
export function noiseVariance(samples, lowHz, highHz) {
  const low = Math.round((lowHz * FFT_SIZE) / RATE_HZ);
  const high = Math.round((highHz * FFT_SIZE) / RATE_HZ);
  const powers = [];
  for (let at = 5 * RATE_HZ; at < 48 * RATE_HZ; at += FFT_SIZE) {
    const spectrum = Fft.of(FFT_SIZE).real(Float64Array.from(samples.subarray(at, at + FFT_SIZE)));
    for (let bin = low; bin < high; bin++) powers.push(powerAt(spectrum, bin));
  }
  return quantile(powers, 0.5) / Math.LN2 / FFT_SIZE;
}

/** A period of it, played to and fro from a random point, and as dense in its passband as the simulated noise. */
export function realBackground(random, { periodSeconds }) {
  if (!recording) {
    const samples = samplesOf(BACKGROUND_FILE).subarray(0, LIVE_SECONDS * RATE_HZ);
    const gain = NOISE_RMS / Math.sqrt(noiseVariance(samples, BACKGROUND_BAND.lowHz, BACKGROUND_BAND.highHz));
    recording = samples.map((sample) => gain * sample);
  }
  const { length } = recording;
  const first = Math.floor(random.between(0, 2 * length));
  return new Float32Array(periodSeconds * RATE_HZ).map((_, i) => {
    const at = (first + i) % (2 * length);
    return recording[at < length ? at : 2 * length - 1 - at];
  });
}
