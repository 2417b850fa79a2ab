/**
 * Finds and notches birdies, which are steady carriers. A sync tone also makes a line in the spectrum of the whole
 * period, so a line counts as a birdie only if its bin of the spectrogram never falls quiet.
 */
import type { Complex } from '../../dsp/kernels.ts';
import { leakagePower, type Spectrogram } from '../../dsp/spectrogram.ts';

// Lowering any of these thresholds notches weaker birdies, at the risk of notching a sync tone. The carriers of
// bench/false-decodes.ts show the first, and the loud signals of bench/crowd.ts the second.
/** A birdie's bin stays this many times above the noise in its quietest moments. */
const MIN_STEADY_RATIO = 3;
/** Noise has a steadiness of 1, a keyed tone less, and a pure carrier 3.5. */
const MIN_STEADINESS = 1.4;
/** A carrier occupies those bins of the whole period's spectrum that are above this share of its peak. */
const MIN_SHARE_OF_PEAK = 0.03;
/** Each of those bins must also be this many times above the noise. */
const MIN_OVER_NOISE = 10;
/**
 * Those bins must hold this share of the power that the spectrogram shows. A carrier's skirts have no line of their
 * own.
 */
const MIN_EXPLAINED_SHARE = 0.2;
/** The skirts of a very loud sync tone never fall quiet either, so a birdie must be this far above such leakage. */
const MIN_OVER_LEAKAGE = 4;

/** Each notch costs a pass over the audio, so this bounds the time. The strongest go first. */
const MAX_BIRDIES = 40;
// A longer coherence time makes a narrower notch, which takes less of a signal and leaves more of a wandering carrier.
// The birdies of test/shared/weak-signals.test.ts show a change.
/** Makes the notch for a steady carrier about a quarter of a hertz wide. */
const MAX_COHERENCE_SECONDS = 2.5;
/** Coherence time times line width. It makes the notch for any other carrier several times as wide as its line. */
const COHERENCE_CYCLES = 0.12;
/** The carrier is estimated in blocks, under a triangular window that reaches this many to either side. */
const BLOCKS_EACH_SIDE = 8;

export interface Birdie {
  readonly frequencyHz: number;
  /** How long it can be trusted to keep its phase. */
  readonly coherenceSeconds: number;
}

/** The transform of a whole period. */
export interface PeriodSpectrum extends Complex {
  readonly binHz: number;
  /** The length of the audio, in slots. */
  readonly slots: number;
}

/** The bins of the spectrogram that may hold a carrier, strongest first. */
function steadyPeaksOf(spectrogram: Spectrogram): number[] {
  const { noise, steadyRatio, steadiness } = spectrogram;
  const isPeak = (bin: number): boolean =>
    steadyRatio[bin] > MIN_STEADY_RATIO &&
    steadiness[bin] > MIN_STEADINESS &&
    steadyRatio[bin] >= steadyRatio[bin - 1] &&
    steadyRatio[bin] > steadyRatio[bin + 1] &&
    steadyRatio[bin] * noise[bin] > MIN_OVER_LEAKAGE * leakagePower(spectrogram, bin, 0);
  return [...steadyRatio.keys()].filter(isPeak).sort((a, b) => steadyRatio[b] - steadyRatio[a]);
}

/** Measures the line that lies within one bin of the spectrogram's `bin`. Null if there is none. */
function measureBirdie(spectrum: PeriodSpectrum, spectrogram: Spectrogram, bin: number): Birdie | null {
  const { re, im, slots } = spectrum;
  const { noise, steadyRatio, steadiness, binHz } = spectrogram;
  const first = Math.floor(((bin - 1) * binHz) / spectrum.binHz);
  const count = Math.ceil((2 * binHz) / spectrum.binHz);
  const powers = Array.from({ length: count }, (_, i) => re[first + i] ** 2 + im[first + i] ** 2);
  const threshold = Math.max(MIN_SHARE_OF_PEAK * Math.max(...powers), MIN_OVER_NOISE * slots * noise[bin]);
  const occupied = [...powers.keys()].filter((i) => powers[i] > threshold);
  const linePower = occupied.reduce((sum, i) => sum + powers[i], 0);
  const slotPower = linePower / slots / count;
  if (!(slotPower > (MIN_EXPLAINED_SHARE * steadyRatio[bin] * noise[bin]) / steadiness[bin])) return null;
  const widthHz = (occupied.at(-1)! - occupied[0]) * spectrum.binHz;
  const centroid = occupied.reduce((sum, i) => sum + i * powers[i], 0) / linePower;
  return {
    frequencyHz: (first + centroid) * spectrum.binHz,
    coherenceSeconds: Math.min(MAX_COHERENCE_SECONDS, COHERENCE_CYCLES / widthHz),
  };
}

export function findBirdies(spectrum: PeriodSpectrum, spectrogram: Spectrogram): Birdie[] {
  return steadyPeaksOf(spectrogram)
    .flatMap((bin) => measureBirdie(spectrum, spectrogram, bin) ?? [])
    .slice(0, MAX_BIRDIES);
}

/** A stretch of audio, and its correlation with the carrier. */
interface Block {
  readonly samples: Float32Array;
  readonly re: number;
  readonly im: number;
  /** The number of samples that were not blanked or muted. */
  readonly liveCount: number;
}

function correlate(samples: Float32Array, cosines: Float64Array, sines: Float64Array): Block {
  let re = 0;
  let im = 0;
  let liveCount = 0;
  for (let i = 0; i < samples.length; i++) {
    re += samples[i] * cosines[i];
    im += samples[i] * sines[i];
    if (samples[i] !== 0) liveCount++;
  }
  return { samples, re, im, liveCount };
}

/** Subtracts a running estimate of the carrier's amplitude and phase, in place. Silence stays silent. */
export function notchBirdie(audio: Float32Array, sampleRateHz: number, birdie: Birdie): void {
  const size = Math.ceil((birdie.coherenceSeconds * sampleRateHz) / BLOCKS_EACH_SIDE);
  const radiansPerSample = (2 * Math.PI * birdie.frequencyHz) / sampleRateHz;
  const cosines = Float64Array.from({ length: size }, (_, i) => Math.cos(radiansPerSample * i));
  const sines = Float64Array.from({ length: size }, (_, i) => Math.sin(radiansPerSample * i));
  const blocks = Array.from({ length: Math.ceil(audio.length / size) }, (_, block) =>
    correlate(audio.subarray(block * size, (block + 1) * size), cosines, sines),
  );
  for (const [block, { samples }] of blocks.entries()) {
    let re = 0;
    let im = 0;
    let count = 0;
    for (let offset = -BLOCKS_EACH_SIDE; offset <= BLOCKS_EACH_SIDE; offset++) {
      const other = blocks[block + offset] as Block | undefined;
      if (!other) continue;
      const weight = BLOCKS_EACH_SIDE + 1 - Math.abs(offset);
      const cos = Math.cos(radiansPerSample * size * offset);
      const sin = Math.sin(radiansPerSample * size * offset);
      re += weight * (other.re * cos - other.im * sin);
      im += weight * (other.re * sin + other.im * cos);
      count += weight * other.liveCount;
    }
    for (let i = 0; i < samples.length; i++) {
      if (samples[i] !== 0) samples[i] -= (2 * (re * cosines[i] + im * sines[i])) / count;
    }
  }
}
