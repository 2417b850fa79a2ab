/** What the station needs to know of a mode, whichever it is. */
import type { TonePattern } from '../dsp/tone-synthesizer.ts';
import * as morse from './cw/morse.ts';
import * as jt65Message from './jt65/message.ts';
import * as jt65 from './jt65/modulation.ts';
import { isCw, isQ65, OPERATING_MODES, type OperatingMode, PERIOD_MS } from './modes.ts';
import * as q65Message from './q65/message.ts';
import * as q65 from './q65/modulation.ts';

export interface Protocol {
  readonly family: 'JT65' | 'Q65' | 'CW';
  readonly periodMs: number;
  /** When in the period the tones begin, and how long they last. */
  readonly startMs: number;
  readonly lengthMs: number;
  /** When in the period to decode: once a signal off the Moon has ended, or as late as the period allows. */
  readonly decodeAtMs: number;
  readonly bandwidthHz: number;
  readonly reportRangeDb: readonly [min: number, max: number];
  readonly modulate: (text: string, syncFrequencyHz: number) => TonePattern;
  /** The text that the other station will read. Empty if it would read nothing. */
  readonly textAsSent: (text: string) => string;
}

const Q65_DECODE_AT_MS: Record<number, number> = { 15: 13_600, 30: 28_600, 60: 55_000, 120: 117_200, 300: 297_600 };

/** CW ends early enough for its echo to arrive before the partner begins. */
const CW = { startMs: 1000, restMs: 4000, closeMs: 500, bandwidthHz: 25 };

function protocolOf(mode: OperatingMode): Protocol {
  if (isCw(mode)) {
    const periodMs = 1000 * Number(mode.slice('CW-'.length));
    const lengthMs = periodMs - CW.restMs;
    return {
      family: 'CW',
      periodMs,
      startMs: CW.startMs,
      lengthMs,
      bandwidthHz: CW.bandwidthHz,
      reportRangeDb: [-50, 49],
      decodeAtMs: periodMs - CW.closeMs,
      modulate: (text, hz) => morse.modulate(text, hz, lengthMs / 1000, morse.DEFAULT_KEYING),
      textAsSent: morse.textAsSent,
    };
  }
  if (!isQ65(mode)) {
    return {
      family: 'JT65',
      periodMs: PERIOD_MS,
      decodeAtMs: 50_900,
      reportRangeDb: [-30, -1],
      textAsSent: jt65Message.textAsSent,
      startMs: 1000 * jt65.START_SECONDS,
      lengthMs: 1000 * jt65.SLOT_COUNT * jt65.SLOT_SECONDS,
      bandwidthHz: jt65.bandwidthHz(mode),
      modulate: (text, hz) => jt65.modulate(text, mode, hz),
    };
  }
  const { periodSeconds, startSeconds, slotSeconds, toneSpacingHz } = q65.submodeOf(mode);
  return {
    family: 'Q65',
    periodMs: 1000 * periodSeconds,
    decodeAtMs: Q65_DECODE_AT_MS[periodSeconds],
    reportRangeDb: [-50, 49],
    startMs: 1000 * startSeconds,
    lengthMs: 1000 * q65.SLOT_COUNT * slotSeconds,
    bandwidthHz: q65.TOP_TONE * toneSpacingHz,
    modulate: (text, hz) => q65.modulate(text, mode, hz),
    textAsSent: q65Message.textAsSent,
  };
}

export const PROTOCOLS = Object.fromEntries(OPERATING_MODES.map((mode) => [mode, protocolOf(mode)])) as Record<
  OperatingMode,
  Protocol
>;
