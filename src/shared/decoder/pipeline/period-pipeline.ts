/** The stages of decoding one period, and what has been decoded so far. */
import { isCallsign } from '../../amateur/callsign.ts';
import { withScratch } from '../../dsp/kernels.ts';
import { binOf, type Spectrogram } from '../../dsp/spectrogram.ts';
import {
  type AudioBand,
  type Decode,
  describeSignal,
  isSentBy,
  isWithin,
  PASSBAND_HZ,
  SPREAD_OVER_HALF_POWER_WIDTH,
  type Stations,
} from '../../modes/decode.ts';
import { bandwidthHzOf, type Format, type ShorthandDetection, tonesOf } from '../../modes/format.ts';
import { mayBeNearNeighbour } from '../accept/acceptance.ts';
import type { Attempt } from '../accept/find-codeword.ts';
import { isResidueOf } from '../accept/residue.ts';
import { SearchHistory } from '../accept/search-history.ts';
import type { Transmission } from '../accept/transmission.ts';
import type { FittedCandidate } from '../channel/pilot-fit.ts';
import { CleanPeriod } from '../clean/clean-period.ts';
import { CandidateSignal } from '../demodulate/candidate-signal.ts';
import type { Candidate } from '../search/candidate.ts';
import { searchAreaOf } from '../search/search-space.ts';
import type { RepeatedCandidate } from '../search/track-search.ts';
import { decodeAverage } from './averaging.ts';
import { searchedBandFor, topHzFor } from './bands.ts';
import { findCandidates, type SearchPlan } from './candidates.ts';
import { decodeCandidate } from './decode-candidate.ts';
import { type DeferredDecode, stillStanding } from './deferred-decodes.ts';
import { periodSetsFor, shapeOf, subtractDecodes } from './earlier-periods.ts';
import { Expectations, type ExpectedCaller } from './expectations.ts';
import type { DecodeOptions } from './options.ts';
import { type CandidateOutcome, decodeInPasses, effortAfter } from './passes.ts';
import { type AveragedPeriod, findPartnerRepeats, findRepeats, followTrack, standsOut } from './repeats.ts';
import { shortlistFor } from './shortlist.ts';
import { TriedTracks } from './tried-tracks.ts';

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
/** More of either finds a few more weak signals, in more time (bench/assistance.ts). */
const CANDIDATES_PER_CALLER = 6;
const MAX_FAILED_TRACKS = 4;

const NO_STATIONS: Stations = { myCall: '', dxCall: '', dxGrid: '', heard: [] };

/** Lives in scratch memory. Its public methods are the stages, in the order in which they are to be called. */
export class PeriodPipeline {
  readonly #format: Format;
  readonly #options: DecodeOptions;
  readonly #stations: Stations;
  /** Only signals in this band are reported. The search plan's band is wider. */
  readonly #reportedBand: AudioBand;
  readonly #plan: SearchPlan;
  readonly #expectations: Expectations;
  readonly #shouldStop: () => boolean;
  readonly #period: CleanPeriod;
  readonly #transmissions: (Transmission & { readonly periods: number })[] = [];
  readonly #deferred: DeferredDecode[] = [];
  readonly #triedTracks = new TriedTracks();
  readonly #shorthands: ShorthandDetection[] = [];
  /** Since a signal was last subtracted. */
  #history: SearchHistory;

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
      partnerBand: options.isPartnerDecodedElsewhere ? null : (options.priority ?? band),
      expectedWidthBins: spreadHz && (spreadHz * format.slotSeconds) / SPREAD_OVER_HALF_POWER_WIDTH,
    };
    this.#expectations = new Expectations(format, this.#plan, options, stations);
    this.#history = new SearchHistory(format);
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
    const doubtful = stillStanding(this.#format, this.#deferred, this.#transmissions);
    for (const { transmission, spectrogram } of doubtful) this.#subtractAndKeep(transmission, spectrogram, 1);
    if (doubtful.length > 0) this.#period.updateSpectrogram();
  }

  /** Takes the place of `decodeSignals`, for a period whose own signals an earlier job has decoded. */
  subtractSignals(decodes: readonly Decode[]): void {
    subtractDecodes(this.#period, decodes);
  }

  /** Listens for each station that is waiting for us and has not been copied, on its own frequency. */
  decodeCallers(): void {
    const callers = this.#expectations.callersIn(this.#reportedBand);
    for (const each of callers) {
      if (this.#shouldStop()) return;
      const caller =
        this.#decodesFrom(each.call).length === 0 && this.#expectations.expectationOf(each, callers.length);
      if (!caller) continue;
      const { spectrogram } = this.#period;
      const { band, messages } = caller;
      const plan = { ...this.#plan, band, partnerBand: band, likelyMessages: messages, wholeBandCandidates: [] };
      const isCopied = findCandidates(this.#period, spectrogram, plan)
        .slice(0, CANDIDATES_PER_CALLER)
        .some((candidate) => this.#decode(spectrogram, candidate, 0, caller) === 'decoded');
      if (isCopied) this.#period.updateSpectrogram();
    }
  }

  /** Tries this period together with earlier ones: closely on the partner's band, and then at every frequency. */
  decodeAverages(): void {
    const { priority, earlier = [] } = this.#options;
    const band = this.#reportedBand;
    const partnerBand = this.#plan.partnerBand && priority;
    const isPartnerBandOnly = !!partnerBand && band.lowHz >= partnerBand.lowHz && band.highHz <= partnerBand.highHz;
    const isPartnerSought = !!partnerBand && !this.#hasPriorityDecode;
    // In a contact, a transmission may be waiting for the partner's band, so nobody else is followed there.
    const areOthersSought = !(isPartnerBandOnly && this.#stations.dxCall) && !this.#shouldStop();
    if (earlier.length === 0 || !(isPartnerSought || areOthersSought)) return;

    // The partner's average is tried even if the deadline has passed, so that the deadline cannot cost the contact.
    const shouldStop = isPartnerSought && this.#stations.dxCall ? (): boolean => false : this.#shouldStop;
    for (const periods of periodSetsFor(this.#period, this.#options, topHzFor(this.#format, band), shouldStop)) {
      if (isPartnerSought && !this.#hasPriorityDecode) {
        const tracks = findPartnerRepeats(periods, partnerBand, this.#plan);
        this.#decodeTracks(periods, partnerBand, tracks, () => this.#hasPriorityDecode);
      }
      if (areOthersSought && !this.#shouldStop()) {
        this.#decodeTracks(periods, band, findRepeats(periods, band, this.#plan, this.#shouldStop), this.#shouldStop);
      }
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
    return [...coded, ...shorthands]
      .filter((each) => this.#isReported(each))
      .sort((a, b) => a.frequencyHz - b.frequencyHz);
  }

  #isReported(signal: { frequencyHz: number }): boolean {
    const toneHz = this.#format.spacing / this.#format.slotSeconds;
    const { lowHz, highHz } = this.#reportedBand;
    return isWithin({ lowHz: lowHz - toneHz, highHz: highHz + toneHz }, signal);
  }

  get #hasPriorityDecode(): boolean {
    const { priority } = this.#options;
    return !!priority && this.#transmissions.some(({ path }) => isWithin(priority, path));
  }

  /** Whether the partner has sent a decode that is not doubtful. */
  get #hasPartnerDecode(): boolean {
    return this.#decodesFrom(this.#stations.dxCall).some(({ doubtful }) => !doubtful);
  }

  #decodesFrom(call: string): Transmission[] {
    const { code } = this.#format;
    return this.#transmissions.filter(({ payload, layout }) =>
      isSentBy(code.unpack(payload, layout.ooo, this.#stations)!, call),
    );
  }

  #decodeTracks(
    periods: readonly AveragedPeriod[],
    band: AudioBand,
    tracks: readonly RepeatedCandidate[],
    isDone: () => boolean,
  ): void {
    const countBefore = this.#transmissions.length;
    let failures = 0;
    for (const [rank, track] of tracks.entries()) {
      if ((rank > 0 && this.#shouldStop()) || isDone() || failures === MAX_FAILED_TRACKS) break;
      if (this.#liesOnSubtractedSignal(track) || this.#triedTracks.explains(track)) continue;
      const transmission = withScratch(() => {
        const signals = followTrack(periods, track, this.#plan);
        // A drift that several periods agree on is no sign of a false candidate.
        const candidate = { ...signals[0].candidate, evidence: track.evidence, driftHzPerSecond: 0 };
        const attempt = this.#attemptFor(candidate, standsOut(this.#format, band, track) ? effortAfter(failures) : 0);
        return decodeAverage(signals, { ...attempt, searchedNats: attempt.searchedNats + track.motionCost });
      });
      this.#triedTracks.add(track, transmission ? 'decoded' : 'failed');
      if (transmission) this.#subtractAndKeep(transmission, this.#period.spectrogram, periods.length);
      else failures++;
    }
    if (this.#transmissions.length > countBefore) this.#period.updateSpectrogram();
  }

  #search(spectrogram: Spectrogram, isFrequencyWanted?: (frequencyHz: number) => boolean): FittedCandidate[] {
    // A search that was made before the period ended holds only for its own noise floor, with nothing subtracted.
    const isUnchanged = spectrogram === this.#period.spectrogram && this.#transmissions.length === 0;
    return findCandidates(this.#period, spectrogram, {
      ...this.#plan,
      likelyMessages: this.#hasPartnerDecode ? undefined : this.#expectations.partnerMessages,
      isFrequencyWanted,
      wholeBandCandidates: isUnchanged ? this.#options.earlyCandidates : undefined,
    });
  }

  #decode(
    spectrogram: Spectrogram,
    candidate: FittedCandidate,
    effort: number,
    caller?: ExpectedCaller,
  ): CandidateOutcome {
    // A neighbour outside the band is decoded only to uncover the partner, whose decode must not then wait for it.
    if (!this.#isReported(candidate) && this.#hasPartnerDecode) return 'skipped';
    const attempt = this.#attemptFor(candidate, effort, caller);
    const { knowledge, assistance } = attempt;
    const hasLists = assistance === 'partner' && knowledge.lists.length > 0 && (!!caller || !this.#hasPartnerDecode);
    const needsLists = effort === 0 || candidate.evidence < attempt.searchedNats - LISTS_ONLY_NATS;
    if (needsLists && !hasLists) return 'skipped';
    const outcome = withScratch(() => {
      const signal = new CandidateSignal(this.#period, spectrogram, candidate, this.#plan.expectedWidthBins);
      const lists = knowledge.lists.map((list) => (list.assist === 'deep search' ? shortlistFor(signal, list) : list));
      return decodeCandidate(signal, { ...attempt, history: this.#history, knowledge: { ...knowledge, lists } });
    });
    if (typeof outcome === 'string') return outcome;
    if (!mayBeNearNeighbour(outcome)) return this.#subtractAndKeep(outcome, spectrogram, 1);
    this.#deferred.push({ transmission: outcome, spectrogram });
    return 'failed';
  }

  #attemptFor(candidate: Candidate, effort: number, caller?: ExpectedCaller): Attempt {
    const { slotCount, slotSeconds, spacing } = this.#format;
    const { trials, timings } = EFFORTS[this.#plan.depth];
    const { trialFactor = 1 } = this.#options;
    const rules = this.#expectations.rulesFor(candidate, caller);
    const driftSlotRates = Math.abs(candidate.driftHzPerSecond) * slotCount * slotSeconds ** 2;
    return {
      ...rules,
      // The residue of a subtracted signal could pass for an assumed message that is similar to its own.
      assistance: this.#liesOnSubtractedSignal(candidate) ? 'none' : rules.assistance,
      spacing,
      timings,
      trials: effort * trialFactor * trials * (driftSlotRates > FAST_DRIFT.slotRates ? FAST_DRIFT.trialShare : 1),
      shouldStop: this.#shouldStop,
    };
  }

  /** Whether it starts within a slot of a decoded signal, and is within three line widths and two slot rates of it. */
  #liesOnSubtractedSignal({ frequencyHz, startSeconds }: Candidate): boolean {
    const { slotSeconds } = this.#format;
    const decodedAlready = (this.#options.decodedAlready ?? []).map((decode) => shapeOf(this.#format, decode));
    return [...this.#transmissions, ...decodedAlready].some(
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
    this.#history = new SearchHistory(format);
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
