/** Passes the SDR's blocks to the search, its candidates to the decoder threads, and what they copy to the list. */
import { Emitter } from '../../../shared/base/emitter.ts';
import { messageOf } from '../../../shared/base/errors.ts';
import { asSentence } from '../../../shared/base/text.ts';
import { assistanceOf } from '../../../shared/contract/assistance.ts';
import { bandModesOf } from '../../../shared/contract/band-settings.ts';
import type { EngineEvent } from '../../../shared/contract/events.ts';
import { profileOf, type Settings } from '../../../shared/contract/settings.ts';
import type { IqBlock } from '../../../shared/iq/block.ts';
import type { Mode } from '../../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../../shared/modes/protocol.ts';
import { moonGeometryAt } from '../../../shared/moon/geometry.ts';
import { isSameBandSignal } from '../../../shared/wideband/band-decode.ts';
import type { BandDecode, BandKnowledge, BandSearchSettings } from '../../../shared/wideband/index.ts';
import type { BandSearchService, PackedJob } from '../../device/band.ts';
import type { Notices } from '../common/notices.ts';
import type { Sky } from '../common/sky.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { KnownStations } from '../contact/known-stations.ts';
import { assistOptionsOf } from '../receive/assistance.ts';
import { type HeardStations, lineOf } from './heard-stations.ts';
import { awaitsOtherModes, explains, isRecent } from './other-modes.ts';

export interface BandDecoderParts {
  readonly time: Timekeeper;
  readonly settings: () => Settings;
  readonly notices: Notices;
  readonly sky: () => Sky | null;
  readonly knownStations: KnownStations;
  readonly heardStations: HeardStations;
  readonly emit: (event: EngineEvent) => void;
}

/** A late line is better than none, but work must not pile up from period to period. */
const LATEST_START_PERIODS = 0.5;
/** The Doppler rate is taken over this long. */
const RATE_SPAN_MS = 10_000;

export class BandDecoder {
  /** `phaseDeg` is the phase between the polarisations that the search assumed. */
  readonly decoded = new Emitter<[decodes: readonly BandDecode[], phaseDeg: number]>();
  readonly #parts: BandDecoderParts;
  readonly #search: BandSearchService;
  #waitingJobs = 0;
  /** Second looks that wait until the other modes have been decoded. */
  #heldJobs: PackedJob[] = [];
  #recentDecodes: BandDecode[] = [];
  #isClosed = false;

  constructor(parts: BandDecoderParts, search: BandSearchService) {
    this.#parts = parts;
    this.#search = search;
  }

  get isDecoding(): boolean {
    return this.#waitingJobs > 0;
  }

  /** Never rejects. */
  async take(block: IqBlock, isMuted: boolean): Promise<void> {
    const settings = this.#searchSettings;
    const { startUtcMs } = block;
    try {
      const { rows, jobs } = await this.#search.push({ block, settings, isMuted });
      if (this.#isClosed) return;
      for (const row of rows) this.#parts.heardStations.addRow(row);
      const { modes, crossed } = settings;
      await this.#decodeAll(jobs, crossed.phaseDeg);
      await this.#decodeAll(this.#releaseHeldJobs(startUtcMs, modes), crossed.phaseDeg);
    } catch (error) {
      this.#warn(`Part of the band was not searched. ${asSentence(messageOf(error))}`);
    }
  }

  /** The results of any work under way will be ignored. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.#search.close();
  }

  get #searchSettings(): BandSearchSettings & Required<Pick<BandSearchSettings, 'crossed'>> {
    const settings = this.#parts.settings();
    return {
      modes: bandModesOf(settings),
      isLive: true,
      driftHzPerMinute: this.#expectedDriftHzPerMinute,
      averages: assistanceOf(settings).averaging,
      crossed: { layout: settings.audio.layout, phaseDeg: settings.wideband.channelPhaseDeg },
    };
  }

  /** A signal that is constant on the Moon drifts by our own leg of the path, which is half of our echo's. */
  get #expectedDriftHzPerMinute(): number {
    const { time, settings } = this.#parts;
    const sky = this.#parts.sky();
    if (!sky) return 0;
    const change = sky.ratios(time.utcMs).self - sky.ratios(time.utcMs - RATE_SPAN_MS).self;
    return (profileOf(settings()).frequencyHz * (change / 2) * 60_000) / RATE_SPAN_MS;
  }

  #knowledgeAt(utcMs: number): BandKnowledge {
    const { knownStations, heardStations } = this.#parts;
    const settings = this.#parts.settings();
    const narrow = knownStations.forDecoder;
    const wide = heardStations.all
      .toReversed()
      .flatMap(({ call, grid, line }) => (call && !line.doubtful ? [{ call, grid }] : []));
    const moon = this.#parts.sky()?.figures(profileOf(settings).frequencyHz, utcMs);
    const heard = [...new Set([...narrow.heard, ...wide.map(({ call }) => call)])];
    const known = [...wide.filter(({ grid }) => grid), ...(narrow.known ?? [])];
    return {
      ...assistOptionsOf(settings, { ...narrow, heard, known }),
      depth: settings.depth,
      spreadHz: moon?.selfSpreadHz,
      // With our own Moon down, whatever is heard has not come by way of it.
      moon: moon && moon.elevationDeg > 0 ? moonGeometryAt(utcMs) : undefined,
    };
  }

  /** The held jobs that are now due, without those that a signal of another mode explains. */
  #releaseHeldJobs(searchedUtcMs: number, modes: readonly Mode[]): PackedJob[] {
    if (this.isDecoding) return [];
    const due = this.#heldJobs.filter((job) => !awaitsOtherModes(job, searchedUtcMs, modes));
    this.#heldJobs = this.#heldJobs.filter((job) => !due.includes(job));
    this.#recentDecodes = this.#recentDecodes.filter((decode) => isRecent(decode, searchedUtcMs, modes));
    return due.filter((job) => !this.#recentDecodes.some((decode) => explains(decode, job)));
  }

  /** Each line is shown as soon as its own job is done. */
  async #decodeAll(jobs: readonly PackedJob[], phaseDeg: number): Promise<void> {
    if (jobs.length === 0) return;
    const knowledge = this.#knowledgeAt(this.#parts.time.utcMs);
    const copied: BandDecode[] = [];
    const decode = async (job: PackedJob): Promise<void> => {
      const result = await this.#search.decode(job, knowledge, LATEST_START_PERIODS * PROTOCOLS[job.mode].periodMs);
      if (!result) return this.#warn('The computer could not decode the whole band in time. Search fewer modes.');
      const { decodes, secondLook } = result;
      const fresh = decodes.filter((each) => this.#isNews(each));
      this.#recentDecodes.push(...fresh);
      copied.push(...fresh);
      this.#show(fresh, phaseDeg);
      if (secondLook?.mayBeOtherMode) this.#heldJobs.push(secondLook);
      else if (secondLook) await decode(secondLook);
    };

    this.#waitingJobs += jobs.length;
    const noteFailure = (error: unknown): void =>
      this.#warn(`A signal could not be decoded. ${asSentence(messageOf(error))}`);
    await Promise.all(jobs.map((job) => decode(job).catch(noteFailure)));
    this.#waitingJobs -= jobs.length;
    if (copied.length > 0) await this.#search.remember(copied);
  }

  /** Neighbouring jobs can both copy a signal, and so can both looks of one job. Only a sure copy may follow another. */
  #isNews(decode: BandDecode): boolean {
    const earlier = this.#recentDecodes.filter((other) => isSameBandSignal(decode, other));
    return earlier.every(({ doubtful }) => doubtful && !decode.doubtful);
  }

  #show(decodes: readonly BandDecode[], phaseDeg: number): void {
    const { heardStations, settings, emit } = this.#parts;
    if (this.#isClosed || decodes.length === 0) return;
    const lines = decodes.map(lineOf);
    for (const line of lines) heardStations.add(line, settings().myCall);
    emit({ type: 'bandDecodes', decodes: lines });
    this.decoded.emit(decodes, phaseDeg);
  }

  #warn(text: string): void {
    if (!this.#isClosed) this.#parts.notices.post('band', 'warning', text);
  }
}
