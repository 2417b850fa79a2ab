/** Stage 2: fits frequency, drift and fading to a narrow candidate, using the phase of its pilots. */
import { climb } from '../dsp/climb.ts';
import {
  type Complex,
  complex,
  floats,
  integers,
  kernels,
  transform,
  unsetFloats,
  withScratch,
} from '../dsp/kernels.ts';
import { bestOf, clamp } from '../dsp/numbers.ts';
import { binOf, type Spectrogram } from '../dsp/spectrogram.ts';
import type { Format, Path } from '../modes/format.ts';
import { evidenceOf, type Fading, noObservations, type Observations, RATE_OVER_WIDTH } from './fading.ts';
import type { Baseband, Recording } from './period.ts';
import type { Candidate } from './pilot-search.ts';
import { isHeard, phaseInSlot } from './slot-spectra.ts';

const SLOT_SAMPLES = 16;
/** A spectrum of the pilots takes two samples from each slot, and is searched this far either side, in slot rates. */
const SPECTRUM_SIZE = 256;
const ROWS_PER_SLOT_RATE = SPECTRUM_SIZE / 2;
const REACH_ROWS = 56;
const DRIFTS = 32;
/** In slot rates, from the middle of a transmission to its end. */
const DRIFT_STEP = 1 / 24;
const FIRST_RATES = [0.05, 0.15, 0.5];
const RATES = [0.035, 2.5] as const;
const SLOT_SNRS = [0.5, 1000] as const;
/** The climb adds about this much to a fit, so one that falls further short is left as it is. */
const CLIMB_NATS = 2;

interface Point extends Path {
  readonly logRate: number;
  readonly logSnr: number;
}

const fadingAt = ({ logRate, logSnr }: Point): Fading => ({
  rate: clamp(Math.exp(logRate), ...RATES),
  slotSnr: clamp(Math.exp(logSnr), ...SLOT_SNRS),
});

/** For each drift, what takes it out, and moves the middle of the search to row REACH_ROWS. */
function chirpsFor({ slotCount }: Format): Complex {
  const chirps = complex(SPECTRUM_SIZE * DRIFTS);
  for (let at = 0; at < 2 * slotCount * DRIFTS; at++) {
    const [row, steps] = [Math.floor(at / DRIFTS), (at % DRIFTS) - DRIFTS / 2];
    const turns =
      (REACH_ROWS * row) / SPECTRUM_SIZE - ((steps * DRIFT_STEP) / slotCount) * (row / 2 + 0.25 - slotCount / 2) ** 2;
    chirps.re[at] = Math.cos(2 * Math.PI * turns);
    chirps.im[at] = Math.sin(2 * Math.PI * turns);
  }
  return chirps;
}

/** `expectedWidthBins` is the half-power width that the Moon should give, if that is known. */
export function pilotFitter(
  recording: Recording,
  view: Spectrogram,
  expectedWidthBins: number | undefined,
): (candidate: Candidate, minEvidence: number) => Candidate {
  const { format } = recording;
  const { slotSeconds, slotCount } = format;
  const chirps = chirpsFor(format);
  const driftStep = (2 * DRIFT_STEP) / (slotCount * slotSeconds ** 2);
  const priorCost = (point: Point): number => {
    const steps = Math.abs(point.driftHzPerSecond) / driftStep;
    const rateGap = expectedWidthBins
      ? Math.log(fadingAt(point).rate / clamp(RATE_OVER_WIDTH * expectedWidthBins, 0.05, 2))
      : 0;
    // An unsteady transmitter can widen a line, but nothing can narrow it.
    return Math.min(0.6 * steps, 1.5 + steps / 30) + (rateGap > 0 ? 0.3 : -0.6) * rateGap;
  };

  /** Sums the sync tone over each of the slots. `halves` also gets the sum over each half of a slot. */
  const observe = (baseband: Baseband, path: Path, slots: readonly number[], halves?: Complex): Observations => {
    const seen = noObservations(slotCount);
    const gain = baseband.gain / Math.sqrt(view.noise[binOf(view, path.frequencyHz)]);
    for (const slot of slots) {
      const first = Math.round((path.startSeconds / slotSeconds + slot) * SLOT_SAMPLES);
      if (!isHeard(view, first / SLOT_SAMPLES)) continue;
      const { turns, turnsPerSample } = phaseInSlot(format, path, baseband, first);
      const stepCos = Math.cos(2 * Math.PI * turnsPerSample);
      const stepSin = -Math.sin(2 * Math.PI * turnsPerSample);
      let cos = gain * Math.cos(2 * Math.PI * turns);
      let sin = -gain * Math.sin(2 * Math.PI * turns);
      for (let half = 0, at = first; half < 2; half++) {
        let re = 0,
          im = 0;
        for (const end = at + SLOT_SAMPLES / 2; at < end; at++) {
          re += baseband.re[at] * cos - baseband.im[at] * sin;
          im += baseband.re[at] * sin + baseband.im[at] * cos;
          const next = cos * stepCos - sin * stepSin;
          sin = cos * stepSin + sin * stepCos;
          cos = next;
        }
        seen.re[slot] += re;
        seen.im[slot] += im;
        if (!halves) continue;
        halves.re[2 * slot + half] = re;
        halves.im[2 * slot + half] = im;
      }
      seen.precision[slot] = 1;
    }
    return seen;
  };

  /** The peaks of the pilots' spectrum under several smoothings, with no drift and with the best. */
  const firstGuesses = (baseband: Baseband, candidate: Candidate): Point[] => {
    const halves = complex(SPECTRUM_SIZE);
    const { re, im } = observe(baseband, candidate, candidate.layout.pilotSlots, halves);
    const power =
      re.reduce((sum, value, slot) => sum + value ** 2 + im[slot] ** 2, 0) / candidate.layout.pilotSlots.length;
    const spectra = complex(SPECTRUM_SIZE * DRIFTS, unsetFloats);
    kernels.applyChirps(halves.re, halves.im, chirps.re, chirps.im, spectra.re, spectra.im, SPECTRUM_SIZE, DRIFTS);
    transform(spectra, SPECTRUM_SIZE, DRIFTS);
    const [spare, peaks, rows] = [unsetFloats(4 * SPECTRUM_SIZE), floats(DRIFTS), integers(DRIFTS)];
    const still = DRIFTS / 2 - Math.round(candidate.driftHzPerSecond / driftStep);
    return FIRST_RATES.flatMap((rate) => {
      const keep = Math.exp((-2 * Math.PI) / (rate * ROWS_PER_SLOT_RATE));
      kernels.findSmoothedPeaks(spectra.re, spectra.im, keep, spare, peaks, rows, 2 * REACH_ROWS + 1, DRIFTS);
      return [...new Set([peaks.indexOf(Math.max(...peaks)), clamp(still, 0, DRIFTS - 1)])].map((column) => ({
        startSeconds: candidate.startSeconds,
        frequencyHz: candidate.frequencyHz + (rows[column] - REACH_ROWS) / ROWS_PER_SLOT_RATE / slotSeconds,
        driftHzPerSecond: (column - still) * driftStep,
        clockError: 0,
        logRate: Math.log(rate),
        logSnr: Math.log(Math.max(SLOT_SNRS[0], power - 1)),
      }));
    });
  };

  return (candidate, minEvidence) =>
    withScratch(() => {
      const { pilotSlots, dataSlots } = candidate.layout;
      const baseband = recording.baseband(candidate.frequencyHz - SLOT_SAMPLES / 2 / slotSeconds, SLOT_SAMPLES);
      const observed = new Map<string, Observations>();
      const meritOf = (point: Point): number => {
        const key = `${point.startSeconds} ${point.frequencyHz} ${point.driftHzPerSecond}`;
        if (!observed.has(key)) observed.set(key, observe(baseband, point, pilotSlots));
        return evidenceOf(fadingAt(point), observed.get(key)!) - priorCost(point);
      };
      let best = bestOf(firstGuesses(baseband, candidate), meritOf);
      if (meritOf(best) > minEvidence - CLIMB_NATS) {
        const frequencyHz = (0.005 + 0.08 * fadingAt(best).rate) / slotSeconds;
        best = climb(
          best,
          { logRate: 0.5, logSnr: 0.4, frequencyHz, driftHzPerSecond: driftStep / 2, startSeconds: slotSeconds / 8 },
          2,
          meritOf,
        );
      }
      const fading = fadingAt(best);
      // A carrier makes fine pilots, but is there in the other slots too.
      const carrier = Math.max(0, evidenceOf(fading, observe(baseband, best, dataSlots)));
      const { startSeconds, frequencyHz, driftHzPerSecond } = best;
      return {
        ...candidate,
        startSeconds,
        frequencyHz,
        driftHzPerSecond,
        fading,
        evidence: meritOf(best) - (1.5 * carrier * pilotSlots.length) / dataSlots.length,
      };
    });
}
