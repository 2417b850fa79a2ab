/** Finds narrow signals that hold still but are too weak for a search by power, by the spectrum of their pilots at every start. */
import { complex, floats, integers, kernels, padded, transform, unsetFloats, withScratch } from '../dsp/kernels.ts';
import type { SearchArea } from '../dsp/pattern-search.ts';
import { binOf, FRAMES_PER_SLOT, type Spectrogram } from '../dsp/spectrogram.ts';
import type { Recording } from './period.ts';
import type { Candidate } from './pilot-search.ts';

const SLOT_SAMPLES = 16;
const FRAME_SAMPLES = SLOT_SAMPLES / FRAMES_PER_SLOT;
/** Each slot gives two samples. The rows that are searched, and the step to the next search, are in slot rates. */
const SPECTRUM_SIZE = 256;
const ROWS_PER_SLOT_RATE = SPECTRUM_SIZE / 2;
const SEARCHED_ROWS = 112;
const STEP = 0.75;
/** The smoothing suits a line 0.03 slot rates wide. */
const KEEP = 0.67;

/** The best `count`, as yet unfitted. */
export function searchStill(recording: Recording, view: Spectrogram, area: SearchArea, count: number): Candidate[] {
  const { slotSeconds, layouts } = recording.format;
  const starts = area.lastFrame - area.firstFrame + 1;
  const columns = padded(starts);
  const found: Candidate[] = [];
  for (let lowHz = area.firstBin * view.binHz; lowHz < area.lastBin * view.binHz; lowHz += STEP / slotSeconds) {
    withScratch(() => {
      const baseband = recording.baseband(lowHz - SLOT_SAMPLES / 2 / slotSeconds, SLOT_SAMPLES);
      const zeroHz = baseband.zeroHz + SLOT_SAMPLES / 2 / slotSeconds;
      const gain = baseband.gain / Math.sqrt(view.noise[binOf(view, zeroHz)]);
      // The sum over half a slot from each frame. Turning every second sample over brings the middle of the band to zero.
      const halves = complex(view.frames.length + FRAMES_PER_SLOT);
      for (const part of ['re', 'im'] as const) {
        const [from, to] = [baseband[part], halves[part]];
        for (let frame = 0; frame < to.length; frame++) {
          let sum = 0;
          for (let at = frame * FRAME_SAMPLES, end = at + SLOT_SAMPLES / 2; at < end; at += 2)
            sum += from[at] - from[at + 1];
          to[frame] = gain * sum;
        }
      }
      for (const layout of layouts) {
        const spectra = complex(SPECTRUM_SIZE * columns);
        for (const row of layout.pilotSlots.flatMap((slot) => [2 * slot, 2 * slot + 1])) {
          const first = area.firstFrame + (row * FRAMES_PER_SLOT) / 2;
          for (const part of ['re', 'im'] as const)
            spectra[part].set(
              halves[part].subarray(Math.max(0, first), Math.max(0, first + starts)),
              row * columns + Math.max(0, -first),
            );
        }
        transform(spectra, SPECTRUM_SIZE, columns);
        const [peaks, rows] = [floats(columns), integers(columns)];
        kernels.findSmoothedPeaks(
          spectra.re,
          spectra.im,
          KEEP,
          unsetFloats(4 * SPECTRUM_SIZE),
          peaks,
          rows,
          SEARCHED_ROWS,
          columns,
        );
        for (let start = 0; start < starts; start++) {
          if (peaks[start] <= peaks[start - 1] || peaks[start] < peaks[start + 1]) continue;
          found.push({
            ...{ layout, window: 1, clockError: 0, driftHzPerSecond: 0, evidence: peaks[start] },
            startSeconds: (area.firstFrame + start) * view.frameSeconds,
            frequencyHz: zeroHz + rows[start] / ROWS_PER_SLOT_RATE / slotSeconds,
          });
        }
      }
    });
  }
  return found.sort((a, b) => b.evidence - a.evidence).slice(0, count);
}
