/** One candidate's share of a period: its slot spectra, and the line shapes that it may have. */
import { withScratch } from '../../dsp/kernels.ts';
import type { Track } from '../../dsp/pattern-search.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import type { Format, Path } from '../../modes/format.ts';
import { evidenceOf, type Fading } from '../channel/fading.ts';
import { LINE_WIDTHS_BINS, type LineShape, lineShapeOf } from '../channel/line-shape.ts';
import { OffsetTable, REACH_SLOT_RATES } from '../channel/offset-table.ts';
import type { FittedCandidate } from '../channel/pilot-fit.ts';
import { SlotAnalyser, type SlotSpectra } from '../channel/slot-spectra.ts';
import { observePilots } from '../channel/tone-match.ts';
import type { CleanPeriod } from '../clean/clean-period.ts';
import { detectNoncoherently, isSyncKeyed } from './noncoherent-detector.ts';

/**
 * The line shapes that a window could have found. A wider range is surer (bench/sensitivity.ts) and slower
 * (bench/crowd.ts).
 */
function lineShapesFor(windowBins: number): LineShape[] {
  const narrowest = (windowBins - 5) / 12;
  const widest = Math.max(1.6, windowBins);
  return LINE_WIDTHS_BINS.filter((widthBins) => widthBins >= narrowest && widthBins <= widest).map(lineShapeOf);
}

/** Lives in scratch memory, as does every demodulation of it. */
export class CandidateSignal {
  readonly format: Format;
  readonly candidate: FittedCandidate;
  /** The half-power width that libration should give, in slot rates, if that is known. */
  readonly expectedWidthBins: number | undefined;
  /** Narrowest first. */
  readonly lines: readonly LineShape[];
  /** Along the candidate's own path. */
  readonly spectra: SlotSpectra;
  readonly #period: CleanPeriod;
  readonly #spectrogram: Spectrogram;
  readonly #analyser: SlotAnalyser;

  constructor(
    period: CleanPeriod,
    spectrogram: Spectrogram,
    candidate: FittedCandidate,
    expectedWidthBins: number | undefined,
    analyser?: SlotAnalyser,
  ) {
    this.format = period.format;
    this.candidate = candidate;
    this.expectedWidthBins = expectedWidthBins;
    this.lines = lineShapesFor(candidate.windowBins);
    this.#period = period;
    this.#spectrogram = spectrogram;
    this.#analyser =
      analyser ?? new SlotAnalyser(period, spectrogram, candidate.layout, candidate, this.lines.at(-1)!.reachBins);
    this.spectra = this.spectraAlong(candidate);
  }

  /** False for a carrier or a shorthand. */
  get isSyncKeyed(): boolean {
    return isSyncKeyed(this.spectra, this.candidate.windowBins >> 2);
  }

  /** When our own receiver was retuned, in seconds from the start of the period. */
  get retuneSeconds(): readonly number[] {
    return this.#period.retuneSeconds;
  }

  /** The same signal with a band that is wide enough for `offsetTableFrom`. */
  widened(): CandidateSignal {
    const { candidate } = this;
    const guardBins = Math.max(REACH_SLOT_RATES, this.lines.at(-1)!.reachBins);
    const analyser = new SlotAnalyser(this.#period, this.#spectrogram, candidate.layout, candidate, guardBins);
    return new CandidateSignal(this.#period, this.#spectrogram, candidate, this.expectedWidthBins, analyser);
  }

  /** The same signal as another candidate has it. That must lie close by, and have no wider a window. */
  refitted(candidate: FittedCandidate): CandidateSignal {
    return new CandidateSignal(this.#period, this.#spectrogram, candidate, this.expectedWidthBins, this.#analyser);
  }

  /** Around the candidate's line, moved to begin at `startSeconds`. The signal must have been `widened`. */
  offsetTableFrom(startSeconds: number): OffsetTable {
    const { layout, frequencyHz, driftHzPerSecond } = this.candidate;
    const line = { startSeconds, frequencyHz, driftHzPerSecond, clockError: 0 };
    return new OffsetTable(this.#analyser, this.format, layout, line);
  }

  spectraAlong(path: Path): SlotSpectra {
    return this.#analyser.spectraAlong(path);
  }

  /**
   * The coherent evidence of the pilots as they are now. A signal that was subtracted since the search may have changed
   * it.
   */
  pilotEvidence(fading: Fading): number {
    return evidenceOf(fading, observePilots(this.spectra));
  }

  /** The evidence for a transmitter whose sync tone keeps its phase, but whose data tones do not. */
  discontinuousPhaseEvidence(fading: Fading): number {
    const { dataEvidence } = withScratch(() => detectNoncoherently(this.spectra, lineShapeOf(0), fading.slotSnr));
    return this.pilotEvidence(fading) + dataEvidence;
  }

  /** The first steps of a hill climb from the candidate: about half the spacing of the search's grid. */
  climbStepsFor({ widthBins }: LineShape): Record<Exclude<keyof Track, 'curve'>, number> {
    const { slotSeconds, slotCount } = this.format;
    const frequencyHz = (0.25 + widthBins / 4) / slotSeconds;
    return {
      startSeconds: slotSeconds / 8,
      frequencyHz,
      driftHzPerSecond: (4 * frequencyHz) / (slotCount * slotSeconds),
    };
  }
}
