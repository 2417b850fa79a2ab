/** The stages of decoding one period, and what has been decoded so far. */
import { isCallsign } from '../../amateur/callsign.ts';
import { withScratch } from '../../dsp/kernels.ts';
import { binOf, type Spectrogram } from '../../dsp/spectrogram.ts';
import {
  type AudioBand,
  type Decode,
  describeSignal,
  isWithin,
  PASSBAND_HZ,
  SPREAD_OVER_HALF_POWER_WIDTH,
  type Stations,
} from '../../modes/decode.ts';
import { bandwidthHzOf, type Format, type ShorthandDetection, tonesOf } from '../../modes/format.ts';
import type { Attempt } from '../accept/find-codeword.ts';
import { isResidueOf } from '../accept/residue.ts';
import type { Transmission } from '../accept/transmission.ts';
import type { FittedCandidate } from '../channel/pilot-fit.ts';
import { CleanPeriod } from '../clean/clean-period.ts';
import { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { type PriorKnowledge, priorKnowledgeOf } from '../prior/prior-knowledge.ts';
import type { Candidate } from '../search/candidate.ts';
import { searchAreaOf, searchedNatsOf } from '../search/search-space.ts';
import { decodeAverage } from './averaging.ts';
import { searchedBandFor, topHzFor } from './bands.ts';
import { findCandidates, type SearchPlan } from './candidates.ts';
import { decodeCandidate } from './decode-candidate.ts';
import type { DecodeOptions } from './options.ts';
import { type CandidateOutcome, decodeInPasses, effortAfter } from './passes.ts';
import { findRepeats } from './repeats.ts';

// These trade sensitivity (bench/sensitivity.ts) against time (bench/crowd.ts).
/** For each depth: the information sets and the timings for one candidate, and the failures in one pass. */
const EFFORTS = {
  deep: { trials: 2400, timings: 16, maxFailures: 10 },
  fast: { trials: 60, timings: 3, maxFailures: 6 },
};
/** Most of what seems to drift further than this in a transmission is part of something else, and gets few trials. */
const FAST_DRIFT = { slotRates: 3.5, trialShare: 0.1 };
/** A candidate this far below the best of the noise is tried only against the lists. */
const LISTS_ONLY_NATS = 6;

const NO_STATIONS: Stations = { myCall: '', dxCall: '', dxGrid: '', heard: [] };

/** Lives in scratch memory. Its public methods are the stages, in the order in which they are to be called. */
export class PeriodPipeline {
  readonly #format: Format;
  readonly #options: DecodeOptions;
  readonly #stations: Stations;
  /** Only signals in this band are reported. The search plan's band is wider. */
  readonly #reportedBand: AudioBand;
  readonly #plan: SearchPlan;
  readonly #knowledge: PriorKnowledge;
  readonly #shouldStop: () => boolean;
  readonly #period: CleanPeriod;
  readonly #transmissions: (Transmission & { readonly periods: number })[] = [];
  readonly #shorthands: ShorthandDetection[] = [];

  /** Cleans the period. The shorthands that look like carriers are found on the way, before those are notched. */
  constructor(format: Format, samples: Float32Array, options: DecodeOptions) {
    const { band = PASSBAND_HZ, stations = NO_STATIONS, depth = 'deep', spreadHz } = options;
    this.#format = format;
    this.#options = options;
    this.#stations = stations;
    this.#reportedBand = band;
    this.#plan = {
      depth,
      band: searchedBandFor(format, band),
      partnerBand: options.isPartnerLeftOut ? null : (options.priority ?? band),
      expectedWidthBins: spreadHz && (spreadHz * format.slotSeconds) / SPREAD_OVER_HALF_POWER_WIDTH,
    };
    this.#knowledge = priorKnowledgeOf(format.code, options.assisted ? stations : null);
    this.#shouldStop = options.shouldStop ?? (() => false);
    this.#period = new CleanPeriod(format, samples, topHzFor(format, this.#plan.band), (spectrogram) => {
      this.#shorthands.push(...(format.findSteadyShorthands?.(spectrogram) ?? []));
    });
    this.#period.retuneSeconds = options.retuneSeconds ?? [];
  }

  /** Decodes and subtracts every signal that this period holds by itself. */
  decodeSignals(): void {
    decodeInPasses({
      period: this.#period,
      band: this.#plan.band,
      priority: this.#options.priority,
      maxFailures: EFFORTS[this.#plan.depth].maxFailures,
      shouldStop: this.#shouldStop,
      search: (spectrogram, isFrequencyWanted) => this.#search(spectrogram, isFrequencyWanted),
      decode: (spectrogram, candidate, effort) => this.#decode(spectrogram, candidate, effort),
    });
  }

  /** Tries this period together with earlier ones, unless the priority band has already given a decode. */
  decodeAverages(earlier: readonly Float32Array[]): void {
    if (earlier.length === 0 || this.#hasPriorityDecode) return;
    const { partnerBand, expectedWidthBins } = this.#plan;
    const topHz = topHzFor(this.#format, partnerBand ?? this.#reportedBand);
    const periods = [this.#period, ...earlier.map((samples) => new CleanPeriod(this.#format, samples, topHz))];
    for (const [rank, candidates] of findRepeats(periods, this.#plan).entries()) {
      if ((rank > 0 && this.#shouldStop()) || this.#hasPriorityDecode) break;
      const transmission = withScratch(() => {
        const signals = periods.map(
          (period, i) => new CandidateSignal(period, period.spectrogram, candidates[i], expectedWidthBins),
        );
        return decodeAverage(signals, this.#attemptFor(candidates[0], effortAfter(rank)));
      });
      if (transmission) this.#subtractAndKeep(transmission, this.#period.spectrogram, periods.length);
    }
  }

  /** Looks for two-tone shorthands in what is left. */
  findKeyedShorthands(): void {
    const { spectrogram } = this.#period;
    const area = searchAreaOf(this.#format, spectrogram, this.#plan.band);
    this.#shorthands.push(...(this.#format.findKeyedShorthands?.(spectrogram, area) ?? []));
  }

  /** What has been decoded within a tone of the band that was asked for, in order of frequency. */
  get decodes(): Decode[] {
    const format = this.#format;
    const { code, slotSeconds } = format;
    // A call that was sent in full in this period can resolve a hash in another message of it.
    const callsInFull = this.#transmissions.flatMap(({ payload, layout }) =>
      code.unpack(payload, layout.ooo)!.split(' ').filter(isCallsign),
    );
    const calls = { ...this.#stations, heard: [...callsInFull, ...this.#stations.heard] };
    const coded = this.#transmissions.map(
      ({ payload, layout, path, slotSnr, widthBins, assist, doubtful, periods }) => ({
        ...describeSignal(code.unpack(payload, layout.ooo, calls)!, path, slotSnr, widthBins / slotSeconds, format),
        assist: assist ?? (periods > 1 ? 'average' : null),
        doubtful,
        periods,
      }),
    );
    const shorthands = this.#shorthands.map((each) => describeSignal(each.message, each, each.slotSnr, null, format));
    const toneHz = format.spacing / slotSeconds;
    const band = { lowHz: this.#reportedBand.lowHz - toneHz, highHz: this.#reportedBand.highHz + toneHz };
    return [...coded, ...shorthands]
      .filter((each) => isWithin(band, each))
      .sort((a, b) => a.frequencyHz - b.frequencyHz);
  }

  get #hasPriorityDecode(): boolean {
    const { priority } = this.#options;
    return !!priority && this.#transmissions.some(({ path }) => isWithin(priority, path));
  }

  /** Whether the partner's call is in a decode that is not doubtful. */
  get #hasPartnerDecode(): boolean {
    const stations = this.#stations;
    if (stations.dxCall === '') return false;
    return this.#transmissions.some(
      ({ payload, layout, doubtful }) =>
        !doubtful && this.#format.code.unpack(payload, layout.ooo, stations)!.includes(stations.dxCall),
    );
  }

  #search(spectrogram: Spectrogram, isFrequencyWanted?: (frequencyHz: number) => boolean): FittedCandidate[] {
    const likelyMessages = this.#knowledge.lists.find(({ assist }) => assist === 'likely message');
    // A search that was made before the period ended holds only for its own noise floor, with nothing subtracted.
    const isUnchanged = spectrogram === this.#period.spectrogram && this.#transmissions.length === 0;
    return findCandidates(this.#period, spectrogram, {
      ...this.#plan,
      likelyMessages: this.#hasPartnerDecode ? undefined : likelyMessages,
      isFrequencyWanted,
      wholeBandCandidates: isUnchanged ? this.#options.sightings : undefined,
    });
  }

  #decode(spectrogram: Spectrogram, candidate: FittedCandidate, effort: number): CandidateOutcome {
    const attempt = this.#attemptFor(candidate, effort);
    const hasLists = attempt.assistance === 'partner' && !this.#hasPartnerDecode && this.#knowledge.lists.length > 0;
    const needsLists = effort === 0 || candidate.evidence < attempt.searchedNats - LISTS_ONLY_NATS;
    if (needsLists && !hasLists) return 'skipped';
    const outcome = withScratch(() => {
      const signal = new CandidateSignal(this.#period, spectrogram, candidate, this.#plan.expectedWidthBins);
      return decodeCandidate(signal, attempt);
    });
    return typeof outcome === 'string' ? outcome : this.#subtractAndKeep(outcome, spectrogram, 1);
  }

  #attemptFor(candidate: Candidate, effort: number): Attempt {
    const { slotCount, slotSeconds } = this.#format;
    const { depth, band, partnerBand } = this.#plan;
    const { trials, timings } = EFFORTS[depth];
    const isNearPartner = !!partnerBand && isWithin(partnerBand, candidate);
    const assistanceHere = isNearPartner ? 'partner' : 'general';
    const driftSlotRates = Math.abs(candidate.driftHzPerSecond) * slotCount * slotSeconds ** 2;
    return {
      knowledge: this.#knowledge,
      layout: candidate.layout,
      // The residue of a subtracted signal could pass for an assumed message that is similar to its own.
      assistance: this.#liesOnSubtractedSignal(candidate) ? 'none' : assistanceHere,
      searchedNats: searchedNatsOf(this.#format, isNearPartner ? partnerBand : band, candidate.windowBins),
      timings,
      trials: effort * trials * (driftSlotRates > FAST_DRIFT.slotRates ? FAST_DRIFT.trialShare : 1),
      shouldStop: this.#shouldStop,
    };
  }

  /** Whether it starts within a slot of a decoded signal, and is within three line widths and two slot rates of it. */
  #liesOnSubtractedSignal({ frequencyHz, startSeconds }: Candidate): boolean {
    const { slotSeconds } = this.#format;
    return this.#transmissions.some(
      ({ path, widthBins }) =>
        Math.abs(path.frequencyHz - frequencyHz) * slotSeconds < 3 * widthBins + 2 &&
        Math.abs(path.startSeconds - startSeconds) < slotSeconds,
    );
  }

  /** `spectrogram` is the one that the signal was measured against. A duplicate is subtracted, but not kept. */
  #subtractAndKeep(transmission: Transmission, spectrogram: Spectrogram, periods: number): 'decoded' | 'duplicate' {
    const format = this.#format;
    const { path, layout, codeword, widthBins, payload } = transmission;
    this.#period.subtract(path, tonesOf(format, layout, codeword), widthBins);
    const isDuplicate = this.#transmissions.some(
      (other) =>
        Math.abs(other.path.frequencyHz - path.frequencyHz) < bandwidthHzOf(format) &&
        (other.payload === payload || isResidueOf(format, transmission, other)),
    );
    if (isDuplicate) return 'duplicate';
    // The SNR is reported against the true noise, even if it was measured against a raised floor.
    const bin = binOf(spectrogram, path.frequencyHz);
    const slotSnr = (transmission.slotSnr * spectrogram.noise[bin]) / this.#period.spectrogram.noise[bin];
    this.#transmissions.push({ ...transmission, periods, slotSnr });
    return 'decoded';
  }
}
