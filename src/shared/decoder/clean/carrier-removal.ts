/**
 * Subtracts a carrier from the audio. Its phase and its complex amplitude are fitted as smooth curves, so the notch
 * moves with the carrier, and is no wider than the carrier's own unsteadiness makes it.
 */
import { bestOf, mean } from '../../dsp/numbers.ts';
import { smootherOf } from '../../dsp/smoother.ts';
import { BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import { measureTone, removeTone, type ToneStretch, type WeightedAudio } from '../../dsp/subtract.ts';
import type { Birdie } from './birdies.ts';
import type { CarrierTrack } from './carrier-search.ts';

// Each cutoff is the period, in slots, of the fastest change that a curve follows. A longer one takes less of a signal
// away with the carrier, and leaves more of an unsteady carrier. The carriers of bench/faults.ts show both.
/** For the frequency that the spectrogram shows. */
const FREQUENCY_CUTOFF_SLOTS = 8;
/** For the first look at the phase, which must be quiet enough to be unwrapped. */
const UNWRAPPING_CUTOFF_SLOTS = 4;
/** The best of these is chosen at each moment, so that the notch widens only where a carrier jumps or meets another. */
const CUTOFFS_SLOTS = [1.2, 2, 3.5, 6, 10, 18, 40];
/** For the costs by which that choice is made. */
const CHOICE_CUTOFF_SLOTS = 16;
/** What a curve must take out of the residue for each degree of freedom, in units of the noise. Noise alone gives 1. */
const FREEDOM_COST = 2.5;
/** A residue above this many times the noise is taken for a signal's tone, and counts only as its logarithm. */
const RESIDUE_KNEE = 6;
/** A loud carrier's skirts raise the estimate of the noise near it, so the least that lies within `bins` is used. */
const SKIRTS = { bins: 200, maxRatio: 10 };
/** A frame with this power over the noise shows the frequency as well as any. */
const CLEAR_POWER = 6;

/** The audio is measured in blocks, each from the start of one frame to the start of the next. */
interface Course {
  readonly firstBlock: number;
  readonly blockSamples: number;
  /** The carrier's mean frequency. */
  readonly cyclesPerBlock: number;
  /** Its phase in the middle of each block, less what the mean frequency gives. */
  readonly cycles: Float64Array;
}

/** A complex amplitude for each block. */
interface Envelope {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A weight is 1 for a block that has been neither blanked nor attenuated. */
type Measured = Envelope & { readonly weights: Float64Array };

function stretchesOf({ firstBlock, blockSamples, cyclesPerBlock, cycles }: Course): ToneStretch[] {
  return Array.from(cycles, (middle, i) => {
    const before = Math.max(0, i - 1);
    const after = Math.min(cycles.length - 1, i + 1);
    const advance = cyclesPerBlock + (cycles[after] - cycles[before]) / (after - before);
    return {
      firstSample: (firstBlock + i) * blockSamples,
      sampleCount: blockSamples,
      cycles: i * cyclesPerBlock + middle - advance / 2,
      cyclesPerSample: advance / blockSamples,
    };
  });
}

function measureAlong(audio: WeightedAudio, course: Course): Measured {
  const tones = stretchesOf(course).map((stretch) => measureTone(audio, stretch));
  return {
    re: course.cycles.map((_, i) => tones[i].re),
    im: course.cycles.map((_, i) => tones[i].im),
    weights: course.cycles.map((_, i) => tones[i].weight / course.blockSamples),
  };
}

function smoothed({ re, im, weights }: Measured, cutoffSlots: number): Envelope {
  const smooth = smootherOf(weights, 2, cutoffSlots * FRAMES_PER_SLOT);
  return { re: smooth(re), im: smooth(im) };
}

function subtractAlong(audio: WeightedAudio, course: Course, cutoffSlots: number): void {
  const { re, im } = smoothed(measureAlong(audio, course), cutoffSlots);
  for (const [i, stretch] of stretchesOf(course).entries()) removeTone(audio, stretch, { re: re[i], im: im[i] });
}

/** Integrates the track's frequency. A frame spans four blocks, and shows the frequency at its middle. */
function roughCourseOf({ firstFrame, bins, powers }: CarrierTrack, blockSamples: number): Course {
  const meanBin = mean(bins);
  const offsets = [0, 0, ...bins.map((bin) => bin - meanBin), 0];
  const weights = [0, 0, ...powers.map((power) => Math.min(1, power / CLEAR_POWER)), 0];
  const binsPerCycle = BINS_PER_SLOT_RATE * FRAMES_PER_SLOT;
  const cycles = smootherOf(weights, 2, FREQUENCY_CUTOFF_SLOTS * FRAMES_PER_SLOT)(offsets);
  for (let i = 0; i < cycles.length; i++) cycles[i] = (i > 0 ? cycles[i - 1] : 0) + cycles[i] / binsPerCycle;
  return { firstBlock: firstFrame, blockSamples, cyclesPerBlock: meanBin / binsPerCycle, cycles };
}

function unwrappedCycles({ re, im }: Envelope): Float64Array {
  const cycles = re.map((_, i) => Math.atan2(im[i], re[i]) / (2 * Math.PI));
  for (let i = 1; i < cycles.length; i++) cycles[i] -= Math.round(cycles[i] - cycles[i - 1]);
  return cycles;
}

/** What would be measured along a course that is `extraCycles` ahead. */
function turnedBack({ re, im, weights }: Measured, extraCycles: Float64Array): Measured {
  const cos = extraCycles.map((cycles) => Math.cos(2 * Math.PI * cycles));
  const sin = extraCycles.map((cycles) => Math.sin(2 * Math.PI * cycles));
  return {
    re: re.map((_, i) => re[i] * cos[i] + im[i] * sin[i]),
    im: im.map((_, i) => im[i] * cos[i] - re[i] * sin[i]),
    weights,
  };
}

/** For each block: what a fit leaves, and a charge for its freedom, as in Mallows's Cp. `variance` is the noise's. */
function costsOf({ re, im, weights }: Measured, fit: Envelope, cutoffSlots: number, variance: number): Float64Array {
  const freedomPerBlock = 2 / (cutoffSlots * FRAMES_PER_SLOT);
  return weights.map((weight, i) => {
    const residue = (weight * ((re[i] - fit.re[i]) ** 2 + (im[i] - fit.im[i]) ** 2)) / variance;
    return RESIDUE_KNEE * Math.log1p(residue / RESIDUE_KNEE) + FREEDOM_COST * freedomPerBlock * weight;
  });
}

/** The variance that noise gives to the amplitude in one block. */
function blockVarianceOf({ noise }: Spectrogram, bin: number, blockSamples: number): number {
  const least = Math.min(...noise.subarray(Math.max(0, bin - SKIRTS.bins), bin + SKIRTS.bins));
  const sampleVariance = Math.max(least, noise[bin] / SKIRTS.maxRatio) / (FRAMES_PER_SLOT * blockSamples);
  return (4 * sampleVariance) / blockSamples;
}

const blockSamplesOf = ({ rateHz }: WeightedAudio, { frameSeconds }: Spectrogram): number =>
  Math.round(frameSeconds * rateHz);

/** Works in place. */
export function removeCarrier(audio: WeightedAudio, spectrogram: Spectrogram, track: CarrierTrack): void {
  const blockSamples = blockSamplesOf(audio, spectrogram);
  const rough = roughCourseOf(track, blockSamples);
  const measured = measureAlong(audio, rough);
  const errors = unwrappedCycles(smoothed(measured, UNWRAPPING_CUTOFF_SLOTS));
  const observed = rough.cycles.map((cycles, i) => cycles + errors[i]);
  const variance = blockVarianceOf(spectrogram, Math.round(mean(track.bins)), blockSamples);
  const smoothLocally = smootherOf(
    observed.map(() => 1),
    2,
    CHOICE_CUTOFF_SLOTS * FRAMES_PER_SLOT,
  );
  const fits = CUTOFFS_SLOTS.map((cutoffSlots) => {
    const cycles = smootherOf(measured.weights, 3, cutoffSlots * FRAMES_PER_SLOT)(observed);
    const turned = turnedBack(
      measured,
      cycles.map((each, i) => each - rough.cycles[i]),
    );
    const envelope = smoothed(turned, cutoffSlots);
    const costs = costsOf(turned, envelope, cutoffSlots, variance);
    return { ...envelope, stretches: stretchesOf({ ...rough, cycles }), localCosts: smoothLocally(costs) };
  });
  for (const block of observed.keys()) {
    const { stretches, re, im } = bestOf(fits, ({ localCosts }) => -localCosts[block]);
    removeTone(audio, stretches[block], { re: re[block], im: im[block] });
  }
}

/** Works in place, at one fixed frequency. */
export function removeBirdie(audio: WeightedAudio, spectrogram: Spectrogram, birdie: Birdie): void {
  const { frameSeconds } = spectrogram;
  const blockSamples = blockSamplesOf(audio, spectrogram);
  const cycles = new Float64Array(Math.floor(audio.samples.length / blockSamples));
  const course = { firstBlock: 0, blockSamples, cyclesPerBlock: birdie.frequencyHz * frameSeconds, cycles };
  subtractAlong(audio, course, Math.max(1, birdie.cutoffSeconds / frameSeconds / FRAMES_PER_SLOT));
}
