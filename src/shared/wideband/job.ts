/** A piece of the band for a decoder thread. It is plain data, which can be sent to any thread. */
import type { Layout } from '../amateur/polarisation.ts';
import type { Candidate, PolarisedSignal } from '../decoder/index.ts';
import type { AudioBand, Decode } from '../modes/decode.ts';
import type { Format } from '../modes/format.ts';
import type { Mode } from '../modes/modes.ts';
import type { Cut } from './synthesis.ts';

export interface JobPeriod {
  readonly periodsAgo: number;
  /** One for each polarisation. */
  readonly cuts: readonly Cut[];
  /** The frequency that becomes 0 Hz in the audio, at `referenceSecondsOf`. */
  readonly zeroHz: number;
  /** What was copied in an earlier period, at its audio frequencies. */
  readonly decodes: readonly Decode[];
}

/** The decoder can `search` a job's band as it would a receiver's audio, or only `try` its candidates. */
export type Method = 'search' | 'try';

export interface JobCandidate extends Candidate {
  /** Whether it must be a signal. If it gives no message along a straight path, the decoder searches after all. */
  readonly isSure: boolean;
  /** One that is not strong may be made of the tones of a signal in another mode. */
  readonly isStrong: boolean;
  /** How far from it that signal may lie. */
  readonly reachHz: number;
}

/** The decoder is given it as audio, with the expected drift taken out. `band` and what follows are in that audio. */
export interface BandJob {
  readonly mode: Mode;
  readonly startUtcMs: number;
  /** Where on the air a signal is expected. */
  readonly rfHz: number;
  readonly isForPartner: boolean;
  readonly centreHz: number;
  /** The width of the band that its candidates are the best of. It is 0 for the partner's job. */
  readonly searchedHz: number;
  readonly slotSamples: number;
  readonly driftHzPerSecond: number;
  /** The present one, and then those that it may be averaged with, the latest first. */
  readonly periods: readonly JobPeriod[];
  readonly method: Method;
  /** A second look is the slow part of a job, which its first look has left. */
  readonly isSecondLook: boolean;
  /** Signals are reported only here. */
  readonly band: AudioBand;
  /** None for a shorthand, or for a signal that only several periods show. A search has only its loud signal's. */
  readonly candidates: readonly JobCandidate[];
  readonly crossed?: {
    readonly layout: Layout;
    readonly phaseDeg: number;
    /** Absent if the decoder has to find them. */
    readonly signals?: readonly PolarisedSignal[];
  };
}

/** The DT of an echo. */
export const REFERENCE_DT_SECONDS = 2.5;

/** The moment at which taking out the drift moves nothing: the middle of an echo, from the start of its period. */
export const referenceSecondsOf = ({ startSeconds, slotCount, slotSeconds }: Format): number =>
  startSeconds + REFERENCE_DT_SECONDS + (slotCount * slotSeconds) / 2;
