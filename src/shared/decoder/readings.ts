/** The ways of reading one candidate: with phase at its likeliest timings, and by power at its likeliest widths. */
import { climb } from '../dsp/climb.ts';
import { kernels, withScratch } from '../dsp/kernels.ts';
import { bestOf, clamp } from '../dsp/numbers.ts';
import type { Spectrogram } from '../dsp/spectrogram.ts';
import type { Format, Path } from '../modes/format.ts';
import type { Reading } from './acceptance.ts';
import {
  alignTones,
  demodulateByPower,
  demodulateWithPhase,
  type Demodulation,
  isKeyed,
  type Match,
  matchChannel,
  observeCodeword,
  pilotsOf,
  strengthOf,
} from './demodulator.ts';
import { evidenceOf, type Fading, predictChannel } from './fading.ts';
import { LEAST_DATA_NATS, TIMINGS_NATS } from './find-codeword.ts';
import { type Line, LINE_WIDTHS_BINS, lineOf, reachOf } from './line-shape.ts';
import type { Recording } from './period.ts';
import type { Candidate } from './pilot-search.ts';
import type { MessageList } from './prior-knowledge.ts';
import { bestListed, scoreOf, scoreReading } from './scores.ts';
import { type SlotSpectra, spectraNear } from './slot-spectra.ts';
import {
  searchListTiming,
  searchTiming,
  slantErrorOf,
  stepSecondsOf,
  type Timing,
  usualClockErrors,
} from './timing.ts';

export interface SignalReading extends Reading {
  readonly path: Path;
  readonly line: Line;
  /** Null for a reading by power. */
  readonly fading: Fading | null;
}

const MIN_SLOT_SNR = 0.8;
/** Above this the probabilities are as good as certain, and a larger figure only magnifies what the model leaves out. */
const MAX_PEAK_SNR = 20;

/** What a climb gains by suiting the path to a listed message. */
const CLIMB_NATS = 2;

/** Lives in scratch memory, as do the readings that it gives. */
export class Signal {
  readonly format: Format;
  readonly candidate: Candidate;
  readonly lines: readonly Line[];
  readonly spectraAt: (path: Path) => SlotSpectra;
  readonly #spectra: SlotSpectra;
  readonly #expectedWidthBins: number | undefined;

  constructor(recording: Recording, view: Spectrogram, candidate: Candidate, expectedWidthBins: number | undefined) {
    this.format = recording.format;
    this.candidate = candidate;
    this.#expectedWidthBins = expectedWidthBins;
    const { window, layout } = candidate;
    this.lines = LINE_WIDTHS_BINS.filter((bins) => bins <= Math.max(1.6, window) && bins >= (window - 5) / 12).map(
      lineOf,
    );
    this.spectraAt = spectraNear(recording, view, layout, candidate, reachOf(this.lines.at(-1)!.widthBins));
    this.#spectra = this.spectraAt(candidate);
  }

  get isKeyed(): boolean {
    return isKeyed(this.#spectra, this.candidate.window >> 2);
  }

  /** Of the pilots as they are now, which a signal subtracted since the search may have changed. */
  get pilotEvidence(): number {
    return evidenceOf(this.candidate.fading!, pilotsOf(this.#spectra));
  }

  /** Of a signal whose pilots keep their phase, but whose data tones do not. */
  get phaselessEvidence(): number {
    return (
      this.pilotEvidence +
      withScratch(() => demodulateByPower(this.#spectra, lineOf(0), this.candidate.fading!.slotSnr).dataEvidence)
    );
  }

  /** Half the spacing of the search's grid. */
  stepsFor({ widthBins }: Line): Record<'startSeconds' | 'frequencyHz' | 'driftHzPerSecond', number> {
    const { slotSeconds, slotCount } = this.format;
    const frequencyHz = (0.25 + widthBins / 4) / slotSeconds;
    return {
      startSeconds: slotSeconds / 8,
      frequencyHz,
      driftHzPerSecond: (4 * frequencyHz) / (slotCount * slotSeconds),
    };
  }

  /** The best first, of those that seem to reach `minNats` of evidence. `prior` is what other periods say of the symbols. */
  withPhase(count: number, minNats: number, prior?: Float32Array): SignalReading[] {
    const timings = withScratch(() => {
      const match = this.#matchAt(this.candidate);
      if (prior) kernels.addScaled(match.steady, prior, 1, prior.length);
      return searchTiming(this.format, this.candidate.layout, this.candidate, match, count);
    });
    return timings
      .filter(({ merit }) => this.candidate.evidence + merit - TIMINGS_NATS > minNats)
      .map((timing) => this.#readWithPhase(timing, prior))
      .sort((a, b) => b.evidence + b.support - a.evidence - a.support);
  }

  /** At the timing that suits a listed message best, if its merit and the pilots' evidence together reach `minNats`. */
  withPhaseFor({ codewords, costs }: MessageList, minNats: number, isThorough: boolean): SignalReading[] {
    const { format, candidate } = this;
    const timings = (isThorough ? usualClockErrors(format) : [0]).map((clockError) => {
      const path = { ...candidate, clockError };
      return withScratch(() => searchListTiming(format, candidate.layout, path, this.#matchAt(path), codewords, costs));
    });
    const timing = bestOf(timings, ({ merit }) => merit);
    if (timing.merit + candidate.evidence < minNats) return [];
    return [{ ...this.#readWithPhase(timing), pickedNats: TIMINGS_NATS + timing.cost }];
  }

  /** The best first, and none if the evidence, with a listed message's merit if there is a list, falls short of `minNats`. */
  byPower(minNats: number, list?: MessageList): SignalReading[] {
    const meritOf = (demodulation: Demodulation): number =>
      demodulation.evidence + (list ? bestListed(scoreReading(demodulation).scores, list).merit : 0);
    const fitLines = (spectra: SlotSpectra): { line: Line; slotSnr: number; merit: number; dataEvidence: number }[] =>
      this.lines
        .map((line) => {
          const slotSnr = clamp(
            strengthOf(spectra, line),
            (list ? 1 : 1.7) * MIN_SLOT_SNR * Math.sqrt(1 + 1.5 * line.widthBins),
            MAX_PEAK_SNR / Math.max(...line.shares),
          );
          // A submode is chosen to suit the spread. Too narrow a line loses more than too wide, and a search favours it.
          const gap = Math.log((line.widthBins + 0.3) / ((this.#expectedWidthBins ?? this.format.spacing) + 0.3));
          const unlikeliness = gap < 0 ? -2 * gap : -0.3 * gap;
          return withScratch(() => {
            const demodulation = demodulateByPower(spectra, line, slotSnr);
            return {
              line,
              slotSnr,
              merit: meritOf(demodulation) - unlikeliness,
              dataEvidence: demodulation.dataEvidence,
            };
          });
        })
        .sort((a, b) => b.merit - a.merit);
    const [coarse] = fitLines(this.#spectra);
    if (!(coarse.merit > minNats) || (minNats > -Infinity && coarse.dataEvidence < LEAST_DATA_NATS - 2)) return [];

    const steps = this.stepsFor(coarse.line);

    const meritAt = (path: Path): number =>
      withScratch(
        () =>
          meritOf(demodulateByPower(this.spectraAt(path), coarse.line, coarse.slotSnr)) -
          this.#driftCost(path, coarse.line),
      );
    const found = climb(
      bestOf<Path>([this.candidate, { ...this.candidate, driftHzPerSecond: 0 }], meritAt),
      steps,
      2,
      meritAt,
    );
    const spectra = this.spectraAt(found);
    const fits = fitLines(spectra);
    const [best] = fits;
    const second = fits.find(({ line }) => line.widthBins > best.line.widthBins) ?? fits[1];
    const read = (path: Path, { line, slotSnr }: typeof best): SignalReading => {
      const { logs, evidence, dataEvidence } = demodulateByPower(
        path === found ? spectra : this.spectraAt(path),
        line,
        slotSnr,
      );
      return {
        ...{
          logs,
          dataEvidence,
          path,
          line,
          fading: null,
          evidence: evidence - this.#driftCost(path, line),
          pickedNats: list ? CLIMB_NATS : 0,
        },
        bestLikelihoodOf: (codeword) => this.#bestLikelihoodByPower(path, line, slotSnr, codeword),
      };
    };
    if (list) return [read(found, best)];
    const nudged = (axis: keyof typeof steps): Path[] =>
      [0.5, -0.5].map((by) => ({ ...found, [axis]: found[axis] + by * steps[axis] }));
    return [
      read(found, best),
      read(found, second),
      ...[...nudged('frequencyHz'), ...nudged('startSeconds')].map((path) => read(path, best)),
    ];
  }

  #bestLikelihoodByPower(start: Path, line: Line, slotSnr: number, codeword: readonly number[]): number {
    const meritOf = (path: Path, tried = line): number =>
      withScratch(() => {
        const demodulation = demodulateByPower(
          this.spectraAt(path),
          tried,
          slotSnr * Math.sqrt(line.shares[line.reach] / tried.shares[tried.reach]),
        );
        return (
          demodulation.evidence + scoreOf(scoreReading(demodulation).scores, codeword) - this.#driftCost(path, line)
        );
      });
    const path = climb(
      bestOf([start, { ...start, driftHzPerSecond: 0 }], (each) => meritOf(each)),
      this.stepsFor(line),
      2,
      meritOf,
    );
    return Math.max(...this.lines.map((each) => meritOf(path, each)));
  }

  /** What the pilots' fit paid for its drift and fading. */
  get #fitCost(): number {
    return clamp(this.pilotEvidence - this.candidate.evidence, 0, 4);
  }

  /** Drift is free to fit noise, so it has to earn its place. */
  #driftCost({ driftHzPerSecond }: Path, line: Line): number {
    const steps = Math.abs(driftHzPerSecond) / this.stepsFor(line).driftHzPerSecond;
    return Math.min(4 * steps, 2.5 + 0.2 * steps);
  }

  #matchAt(path: Path): Match {
    return matchChannel(
      this.#spectra,
      alignTones(this.#spectra, path),
      predictChannel(this.candidate.fading!, pilotsOf(this.#spectra)),
    );
  }

  #readWithPhase({ path, cost }: Timing, prior?: Float32Array): SignalReading & { support: number } {
    const fading = this.candidate.fading!;
    const spectra = this.spectraAt(path);
    const { logs, evidence, dataEvidence, support } = demodulateWithPhase(spectra, path, fading, prior);
    const pathCost = TIMINGS_NATS + cost + this.#fitCost;
    const likelihoodAt = (
      point: Path & Fading,
      codeword: readonly number[],
      leftOut: readonly number[] = [],
    ): number =>
      point.rate > 0 ? evidenceOf(point, observeCodeword(spectra, point, codeword, leftOut)) - pathCost : -Infinity;
    const steps = {
      startSeconds: 0.4 * stepSecondsOf(this.format),
      clockError: slantErrorOf(this.format),
      rate: 0.4 * fading.rate,
    };
    const start = { ...path, ...fading };
    return {
      ...{ logs, dataEvidence, support, path, fading, line: lineOf(0), evidence: evidence - pathCost },
      again: (beliefs) => demodulateWithPhase(spectra, path, fading, beliefs),
      likelihoodOf: (codeword, leftOut) => likelihoodAt(start, codeword, leftOut),
      bestLikelihoodOf: (codeword) =>
        likelihoodAt(
          climb(start, steps, 2, (point) => likelihoodAt(point, codeword)),
          codeword,
        ),
    };
  }
}
