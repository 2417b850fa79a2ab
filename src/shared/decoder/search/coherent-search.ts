/**
 * The coherent sync search, for narrow signals that do not drift and are too weak for the search by power. For every
 * start time it takes the Fourier transform of the pilot slots alone, in which a signal is one sharp line.
 */
import {
  type Complex,
  complex,
  floats,
  integers,
  kernels,
  padded,
  transform,
  unsetFloats,
  withScratch,
} from '../../dsp/kernels.ts';
import type { SearchArea } from '../../dsp/pattern-search.ts';
import { binOf, FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import type { Layout } from '../../modes/format.ts';
import type { Baseband, CleanPeriod } from '../clean/clean-period.ts';
import type { Candidate } from './candidate.ts';

const SAMPLES_PER_SLOT = 16;
const SAMPLES_PER_FRAME = SAMPLES_PER_SLOT / FRAMES_PER_SLOT;
/** The transform takes two samples from each slot, so it spans two slot rates. */
const SPECTRUM_SIZE = 256;
const ROWS_PER_SLOT_RATE = SPECTRUM_SIZE / 2;
/**
 * The band is covered in overlapping pieces. Wider ones are quicker, and lose more at their edge
 * (bench/sensitivity.ts).
 */
const PIECE = { rows: 112, stepSlotRates: 0.75 };
/**
 * The pole of the filter that smooths the spectrum. It suits a line 0.03 slot rates wide. More favours faster fading
 * (bench/sensitivity.ts, with both calls known).
 */
const SMOOTHING_POLE = 0.67;

/** The sum over half a slot from each frame, at the middle of the baseband. */
function halfSlotSums(baseband: Baseband, frameCount: number, gain: number): Complex {
  const sums = complex(frameCount + FRAMES_PER_SLOT);
  for (const part of ['re', 'im'] as const) {
    const from = baseband[part];
    const to = sums[part];
    for (let frame = 0; frame < to.length; frame++) {
      let sum = 0;
      // Negating every second sample brings the middle of the band to 0 Hz.
      for (let i = frame * SAMPLES_PER_FRAME, end = i + SAMPLES_PER_SLOT / 2; i < end; i += 2) {
        sum += from[i] - from[i + 1];
      }
      to[frame] = gain * sum;
    }
  }
  return sums;
}

/** For each start: the height of the highest line in the pilots' smoothed spectrum, and its row. */
function pilotSpectrumPeaks(
  halfSlots: Complex,
  layout: Layout,
  firstFrame: number,
  starts: number,
): { peaks: Float32Array; rows: Int32Array } {
  const columns = padded(starts);
  const spectra = complex(SPECTRUM_SIZE * columns);
  for (const row of layout.pilotSlots.flatMap((slot) => [2 * slot, 2 * slot + 1])) {
    const first = firstFrame + (row * FRAMES_PER_SLOT) / 2;
    for (const part of ['re', 'im'] as const) {
      const values = halfSlots[part].subarray(Math.max(0, first), Math.max(0, first + starts));
      spectra[part].set(values, row * columns + Math.max(0, -first));
    }
  }
  transform(spectra, SPECTRUM_SIZE, columns);
  const peaks = floats(columns);
  const rows = integers(columns);
  const work = unsetFloats(4 * SPECTRUM_SIZE);
  kernels.findSmoothedPeaks(spectra.re, spectra.im, SMOOTHING_POLE, work, peaks, rows, PIECE.rows, columns);
  return { peaks, rows };
}

function searchPiece(period: CleanPeriod, spectrogram: Spectrogram, area: SearchArea, lowHz: number): Candidate[] {
  const { slotSeconds, layouts } = period.format;
  const starts = area.lastFrame - area.firstFrame + 1;
  const halfBandHz = SAMPLES_PER_SLOT / 2 / slotSeconds;
  const baseband = period.baseband(lowHz - halfBandHz, SAMPLES_PER_SLOT);
  const middleHz = baseband.zeroHz + halfBandHz;
  const gain = baseband.gain / Math.sqrt(spectrogram.noise[binOf(spectrogram, middleHz)]);
  const halfSlots = halfSlotSums(baseband, spectrogram.frames.length, gain);
  const found: Candidate[] = [];
  for (const layout of layouts) {
    const { peaks, rows } = pilotSpectrumPeaks(halfSlots, layout, area.firstFrame, starts);
    for (let start = 0; start < starts; start++) {
      if (peaks[start] <= peaks[start - 1] || peaks[start] < peaks[start + 1]) continue;
      found.push({
        layout,
        windowBins: 1,
        evidence: peaks[start],
        startSeconds: (area.firstFrame + start) * spectrogram.frameSeconds,
        frequencyHz: middleHz + rows[start] / ROWS_PER_SLOT_RATE / slotSeconds,
        driftHzPerSecond: 0,
        clockError: 0,
      });
    }
  }
  return found;
}

/** The best `count`. Their `evidence` only ranks them, until the pilot fit replaces it with a log-likelihood ratio. */
export function searchPilotsCoherently(
  period: CleanPeriod,
  spectrogram: Spectrogram,
  area: SearchArea,
  count: number,
): Candidate[] {
  const stepHz = PIECE.stepSlotRates / period.format.slotSeconds;
  const found: Candidate[] = [];
  for (let lowHz = area.firstBin * spectrogram.binHz; lowHz < area.lastBin * spectrogram.binHz; lowHz += stepHz) {
    found.push(...withScratch(() => searchPiece(period, spectrogram, area, lowHz)));
  }
  return found.sort((a, b) => b.evidence - a.evidence).slice(0, count);
}
