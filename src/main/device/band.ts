/** The SDR and the search of the whole band, as the engine is given them. It only passes data between the two. */
import type { WideRow } from '../../shared/contract/band.ts';
import type { SdrSettings, SdrTuning } from '../../shared/iq/settings.ts';
import type { IqBlock } from '../../shared/iq/block.ts';
import type { Mode } from '../../shared/modes/modes.ts';
import type { BandDecode, BandKnowledge, BandSearchSettings } from '../../shared/wideband/index.ts';
import type { AudioBlock } from './audio.ts';
import type { IqStatus, LiveIqBlock } from './iq-source.ts';

/** The on-air frequency that 0 Hz of audio stands for, as a straight line in time. */
export interface ChannelTuning {
  readonly monotonicMs: number;
  readonly baseHz: number;
  readonly hzPerSecond: number;
}

export function baseHzAt({ monotonicMs, baseHz, hzPerSecond }: ChannelTuning, atMonotonicMs: number): number {
  return baseHz + (hzPerSecond * (atMonotonicMs - monotonicMs)) / 1000;
}

export interface SdrConfiguration {
  readonly settings: SdrSettings;
  readonly tuning: SdrTuning;
  readonly clockOffsetMs: number;
}

export interface SdrStatus extends IqStatus {
  readonly recording: { readonly file: string | null; readonly usedBytes: number; readonly problem: string | null };
}

export interface SdrListener {
  /** `audio` is the contact's channel, cut from this block, if one is tuned. */
  onBlock(iq: LiveIqBlock, audio: AudioBlock | null): void;
  onStatus(status: SdrStatus): void;
}

/** It reconnects by itself. */
export interface Sdr {
  configure(configuration: SdrConfiguration): void;
  /** Null for no channel. */
  tuneChannel(tuning: ChannelTuning | null): void;
  close(): Promise<void>;
}

export interface SearchInput {
  /** Its samples may be handed over, so the caller must not use them again. */
  readonly block: IqBlock;
  readonly settings: BandSearchSettings;
  /** We are transmitting. */
  readonly isMuted: boolean;
}

/** A likely signal, on its way from the search to a decoder thread. */
export interface PackedJob {
  readonly mode: Mode;
  readonly startUtcMs: number;
  /** Where on the air its signal is expected. */
  readonly rfHz: number;
  readonly isSecondLook: boolean;
  /** All that it has to decode is weak enough to be made of the tones of a signal in another mode. */
  readonly mayBeOtherMode: boolean;
  readonly bytes: Uint8Array;
}

export interface JobResult {
  readonly decodes: readonly BandDecode[];
  /** The slow part of the job, if its first look has left one. */
  readonly secondLook: PackedJob | null;
}

export interface SearchOutput {
  readonly rows: readonly WideRow[];
  /** The likeliest first. */
  readonly jobs: readonly PackedJob[];
}

export interface BandSearchService {
  push(input: SearchInput): Promise<SearchOutput>;
  /** Resolves with null if the job's turn did not come within `waitMs`. */
  decode(job: PackedJob, knowledge: BandKnowledge, waitMs: number): Promise<JobResult | null>;
  /** For averaging. */
  remember(decodes: readonly BandDecode[]): Promise<void>;
  close(): Promise<void>;
}

/** Nothing is opened, and nothing costs anything, until the settings name an SDR. */
export interface BandDevices {
  openSdr(listener: SdrListener): Sdr;
  openSearch(): BandSearchService;
}
