/** What every decoder takes and gives. */
import { isCallsign, isSameStation } from '../amateur/callsign.ts';
import { LOCATOR_PATTERN, type Place } from '../amateur/locator.ts';
import { decibels, roundTo } from '../dsp/numbers.ts';
import type { Track } from '../dsp/pattern-search.ts';
import { REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';

export interface AudioBand {
  readonly lowHz: number;
  readonly highHz: number;
}

export const PASSBAND_HZ = { lowHz: 100, highHz: 4000 } as const;
/** A spread is a full width, which for a Lorentzian line is taken 10 dB down. */
export const SPREAD_OVER_HALF_POWER_WIDTH = 3;

export const DEPTHS = ['fast', 'deep'] as const;
export type Depth = (typeof DEPTHS)[number];

export interface KnownStation {
  readonly call: string;
  /** It may be empty. */
  readonly grid: string;
}

/** A station that has called us lately, and the audio frequency that it called on. */
export interface Caller extends KnownStation {
  readonly frequencyHz: number;
}

/** Where the Moon is during a period. */
export interface MoonGeometry {
  /** The place that has the Moon overhead. */
  readonly sublunarPoint: Place;
  /** Of an echo. It differs by less than 0.05 s from one pair of stations to another. */
  readonly delaySeconds: number;
}

/** Any of these may be empty. */
export interface Stations {
  readonly myCall: string;
  readonly dxCall: string;
  readonly dxGrid: string;
  /** Calls copied in full, the latest first. */
  readonly heard: readonly string[];
  /** Other stations that may be on, for deep search. */
  readonly known?: readonly KnownStation[];
  /** Stations that are waiting for us, the latest first. Their messages are expected on their own frequencies. */
  readonly callers?: readonly Caller[];
}

export interface Decode {
  readonly message: string;
  /** In a 2500 Hz reference bandwidth. */
  readonly snrDb: number;
  /** Arrival after the nominal start. The Moon's delay is not removed. */
  readonly dtSeconds: number;
  /** Audio frequency of the lowest tone, in the middle of the transmission. */
  readonly frequencyHz: number;
  readonly driftHzPerMinute: number;
  /** The spread that fits best. Null for a shorthand. */
  readonly widthHz: number | null;
  /** One or two plain tones, which name no station. */
  readonly shorthand: boolean;
  /** What the decoder assumed. Null for an unaided decode. */
  readonly assist: string | null;
  /** It only just passed. It is shown, but does not advance a contact. */
  readonly doubtful: boolean;
  /** How many periods were averaged. */
  readonly periods: number;
  /** With two receivers: the angle of arrival, from 0 up to 180, and the phase that is left between the channels. */
  readonly polarisationDeg?: number;
  readonly channelPhaseDeg?: number;
  /** From 0 for a signal in one channel alone, which shows no phase, to 1 for one that is equal in both. */
  readonly channelCorrelation?: number;
}

const SAME_SIGNAL_HZ = 50;

export function isSameSignal(a: Decode, b: Decode): boolean {
  return a.message === b.message && Math.abs(a.frequencyHz - b.frequencyHz) < SAME_SIGNAL_HZ;
}

/** A sure decode beats a doubtful one, then an unaided one beats an assisted one, and then the stronger wins. */
export function isBetterDecode(a: Decode, b: Decode): boolean {
  if (a.doubtful !== b.doubtful) return b.doubtful;
  if (!a.assist !== !b.assist) return !a.assist;
  return a.snrDb > b.snrDb;
}

/** Whether `call` sent the message. The sender's is the last call in it. */
export function isSentBy(message: string, call: string): boolean {
  const words = message.replace(/[<>]/g, '').split(' ');
  const sender = words.findLast((word) => isCallsign(word) && !LOCATOR_PATTERN.test(word));
  return sender !== undefined && isSameStation(sender, call);
}

export function bandAround(frequencyHz: number, toleranceHz: number): AudioBand {
  return { lowHz: frequencyHz - toleranceHz, highHz: frequencyHz + toleranceHz };
}

export function isWithin({ lowHz, highHz }: AudioBand, { frequencyHz }: { frequencyHz: number }): boolean {
  return frequencyHz >= lowHz && frequencyHz <= highHz;
}

/** A decode as it would be if unaided. `halfPowerHz` is the line's width, and null for a shorthand. */
export function describeSignal(
  message: string,
  track: Track,
  slotSnr: number,
  halfPowerHz: number | null,
  timing: { slotSeconds: number; startSeconds: number },
): Decode {
  return {
    message,
    snrDb: roundTo(decibels(slotSnr / timing.slotSeconds / REFERENCE_BANDWIDTH_HZ), 0),
    dtSeconds: roundTo(track.startSeconds - timing.startSeconds, 2),
    frequencyHz: roundTo(track.frequencyHz, 1),
    driftHzPerMinute: roundTo(60 * track.driftHzPerSecond, 1),
    widthHz: halfPowerHz && roundTo(SPREAD_OVER_HALF_POWER_WIDTH * halfPowerHz, 1),
    shorthand: halfPowerHz === null,
    assist: null,
    doubtful: false,
    periods: 1,
  };
}

/** What a decode assumed, in words. Empty for an unaided one. */
export function assistNote({ assist, periods, doubtful }: Pick<Decode, 'assist' | 'periods' | 'doubtful'>): string {
  const basis = assist === 'deep search' ? assist : `assumed ${assist}`;
  return [doubtful && 'doubtful', assist && assist !== 'average' && basis, periods > 1 && `${periods} periods`]
    .filter(Boolean)
    .join(', ');
}
