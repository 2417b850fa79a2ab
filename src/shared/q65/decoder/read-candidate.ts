/** Fits a track and a line width to one sync candidate, in one period or several together, and looks for its codeword. */
import { SPREAD_OVER_HALF_POWER_WIDTH } from '../../decode.ts';
import { downconvert } from '../../dsp/downconvert.ts';
import { clamp } from '../../dsp/numbers.ts';
import type { Track } from '../../dsp/pattern-search.ts';
import { refineTrack } from '../../dsp/refine-track.ts';
import { slotSpectra } from '../../dsp/slot-spectra.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import { DATA_SLOTS, SLOT_COUNT, type Submode, tonesOf, TOP_TONE } from '../modulation.ts';
import {
  demodulate,
  type Demodulation,
  type Line,
  LINE_WIDTHS_BINS,
  lineOf,
  type Powers,
  powersOf,
  reachOf,
  scoreOf,
  strengthOf,
} from './demodulator.ts';
import type { Copy } from './prior-knowledge.ts';
import type { Candidate } from './sync-search.ts';

export interface Period {
  readonly audio: Float32Array;
  readonly spectrogram: Spectrogram;
}

export interface Scene {
  /** The present period comes first. */
  readonly periods: readonly Period[];
  readonly submode: Submode;
  readonly slotSamples: number;
  readonly spreadHz: number | undefined;
  readonly findCodeword: (readings: readonly Float64Array[], evidence: number) => Copy | null;
}

export interface Reading extends Copy {
  readonly track: Track;
  readonly halfPowerHz: number;
  readonly slotSnr: number;
}

/** Below this there is no sign of data tones, and the fitting is not worth its time. */
const MIN_EVIDENCE_NATS = 6;
/** An average must owe this much to the present period, or it could be a message that is no longer being sent. */
const MIN_PRESENT_NATS = 4;
const MIN_SLOT_SNR = 0.4;
/** Above this the probabilities are as good as certain, and a larger figure only magnifies what the model leaves out. */
const MAX_PEAK_SNR = 20;

export function readCandidate(scene: Scene, candidate: Candidate): Reading | null {
  const { periods, slotSamples, spreadHz } = scene;
  const { slotSeconds, spacing } = scene.submode;
  const widths = LINE_WIDTHS_BINS.filter(
    (bins) => bins <= Math.max(2.2, spacing, 1.5 * candidate.windowHz * slotSeconds),
  );
  const guardBins = reachOf(widths.at(-1)!);
  const layout = { slotSeconds, slotCount: SLOT_COUNT, spacing, topTone: TOP_TONE, guardBins };
  const marginBins = guardBins + 6 + Math.abs(candidate.driftHzPerSecond) * (SLOT_COUNT / 2) * slotSeconds ** 2;
  const zeroHz = candidate.frequencyHz;
  const band = {
    zeroHz,
    lowHz: zeroHz - marginBins / slotSeconds,
    highHz: zeroHz + (TOP_TONE * spacing + marginBins) / slotSeconds,
  };
  const size = Math.min(slotSamples, 2 ** Math.ceil(Math.log2(1.25 * (band.highHz - band.lowHz) * slotSeconds)));
  const basebands = periods.map(({ audio }) => downconvert(audio, slotSamples / slotSeconds, band, slotSamples / size));
  const powersAt = (track: Track, count = periods.length): Powers =>
    powersOf(
      basebands.slice(0, count).map((baseband, i) => slotSpectra(baseband, periods[i].spectrogram, layout, track)),
      guardBins,
    );

  const { likely } = candidate;
  const likelyTones = likely ? tonesOf(likely) : null;
  const meritOf = ({ evidence, probabilities }: Demodulation): number =>
    evidence + (likely ? scoreOf(probabilities, likely) : 0);
  const modelSnr = (line: Line, slotSnr: number): number =>
    clamp(slotSnr, MIN_SLOT_SNR, MAX_PEAK_SNR / Math.max(...line.shares));
  const unlikeliness = ({ widthBins }: Line): number =>
    spreadHz === undefined
      ? 0
      : 0.4 * Math.abs(Math.log((widthBins + 0.3) / ((spreadHz * slotSeconds) / SPREAD_OVER_HALF_POWER_WIDTH + 0.3)));
  const fitLines = (powers: Powers): (Demodulation & { line: Line; slotSnr: number; merit: number })[] =>
    widths
      .map(lineOf)
      .map((line) => {
        const slotSnr = modelSnr(line, strengthOf(powers, line, likelyTones));
        const demodulation = demodulate(powers, line, slotSnr);
        return { ...demodulation, line, slotSnr, merit: meritOf(demodulation) - unlikeliness(line) };
      })
      .sort((a, b) => b.merit - a.merit);

  const [coarse] = fitLines(powersAt(candidate));
  if (!(coarse.merit > MIN_EVIDENCE_NATS)) return null;
  const stepHz = (0.25 + coarse.line.widthBins / 4) / slotSeconds;
  const step = {
    startSeconds: slotSeconds / 8,
    frequencyHz: stepHz,
    driftHzPerSecond: (4 * stepHz) / (SLOT_COUNT * slotSeconds),
  };
  // Drift is free to fit noise, so it has to earn its place.
  const driftCost = ({ driftHzPerSecond }: Track): number =>
    Math.min(2, (2 * Math.abs(driftHzPerSecond)) / step.driftHzPerSecond);
  const found = refineTrack(
    candidate,
    step,
    (track) => meritOf(demodulate(powersAt(track), coarse.line, coarse.slotSnr)) - driftCost(track),
    0,
    1,
  );
  const powers = powersAt(found);
  const [best, second] = fitLines(powers);
  const nudged = (axis: keyof Track, steps: number): Float64Array =>
    demodulate(powersAt({ ...found, [axis]: found[axis] + steps * step[axis] }), best.line, best.slotSnr).probabilities;
  const copy = scene.findCodeword(
    [
      best.probabilities,
      second.probabilities,
      demodulate(powers, best.line, 2 * best.slotSnr).probabilities,
      ...[0.5, -0.5].flatMap((steps) => [nudged('frequencyHz', steps), nudged('startSeconds', steps)]),
    ],
    best.evidence,
  );
  if (!copy) return null;
  if (
    periods.length > 1 &&
    scoreOf(demodulate(powersAt(found, 1), best.line, best.slotSnr).probabilities, copy.codeword) < MIN_PRESENT_NATS
  )
    return null;

  // With every tone known the track can be fitted much more closely, which subtraction needs.
  const tones = tonesOf(copy.codeword);
  const track = refineTrack(
    found,
    step,
    (trial) => strengthOf(powersAt(trial), best.line, tones),
    1,
    best.slotSnr > 10 ? 4 : 1,
  );
  const final = powersAt(track);
  const fits = widths.map(lineOf).map((line) => ({ line, slotSnr: strengthOf(final, line, tones) }));
  const { line, slotSnr } = fits.reduce((a, b) =>
    b.slotSnr * Math.hypot(...b.line.shares) > a.slotSnr * Math.hypot(...a.line.shares) ? b : a,
  );
  // One tone held throughout is a carrier, whatever it spells.
  if (new Set(DATA_SLOTS.map((slot) => tones[slot])).size < 4) return null;
  return { ...copy, track, halfPowerHz: line.widthBins / slotSeconds, slotSnr: Math.max(slotSnr, MIN_SLOT_SNR) };
}
