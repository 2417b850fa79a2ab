/** What the decoder needs to know of a mode. JT65 and Q65 both send 63 symbols of 64 tones among slots of sync tone. */
import type { SearchArea, Track } from '../dsp/pattern-search.ts';
import type { Spectrogram } from '../dsp/spectrogram.ts';
import type { Stations } from './decode.ts';

export const SYMBOLS = 64;
export const PLACES = 63;

/** Which slots carry what. The sync slots are called pilots, since they show the channel's phase. */
export interface Layout {
  readonly pilotSlots: readonly number[];
  /** The slot of each place in the codeword. */
  readonly dataSlots: readonly number[];
  readonly ooo: boolean;
}

/** The bits of a payload that `mask` selects are those of `value`. */
export interface KnownBits {
  readonly mask: bigint;
  readonly value: bigint;
}

/** `scores` holds ln(64·P) at 64 · symbol + place. Guess or none, `guide` gets those sharpened by what the code says. */
export type Guesser = (scores: Float32Array, known: KnownBits, guide: Float32Array) => bigint | null;

/** A payload's codeword is its symbols as they go on the air. It must be linear in the payload's bits. */
export interface Code {
  readonly bits: number;
  readonly encode: (payload: bigint) => number[];
  readonly payloadOf: (codeword: readonly number[]) => bigint;

  /** What nearly every message has in common. */
  readonly usual: KnownBits;
  /** The bits that name the addressee, and both stations, with the message's type. */
  readonly addresseeMask: bigint;
  readonly callsMask: bigint;
  /** Null for text that would not arrive as written. */
  readonly pack: (text: string) => bigint | null;
  /** Null for bits that are no message. `calls` resolves hashes. */
  readonly read: (payload: bigint, ooo: boolean, calls?: Stations) => string | null;
  /** A call as it is written in a message with a report. */
  readonly inField: (call: string) => string;
  /** What the partner may send, apart from CQ. */
  readonly likelyMessages: (stations: Stations) => string[];
  /** A decoder that uses this code's own structure. */
  readonly guess?: Guesser;
}

export interface FoundTones extends Track {
  readonly message: string;
  readonly slotSnr: number;
}

export interface Format {
  readonly slotSeconds: number;
  readonly slotCount: number;
  readonly startSeconds: number;
  /** No signal lasts beyond this, and one that has not reached `shortestSeconds` holds no message. */
  readonly usefulSeconds: number;
  readonly shortestSeconds: number;
  /** Tone spacing, in multiples of the slot rate. */
  readonly spacing: number;
  /** Symbol 0 is sent on this tone. */
  readonly firstTone: number;
  readonly layouts: readonly Layout[];
  readonly code: Code;
  /** Shorthands that look like carriers are found before those are notched, and others in what is left at the end. */
  readonly findSteadyTones?: (whole: Spectrogram) => FoundTones[];
  readonly findKeyedTones?: (rest: Spectrogram, area: SearchArea) => FoundTones[];
}

export function bandwidthHzOf({ firstTone, spacing, slotSeconds }: Format): number {
  return ((firstTone + SYMBOLS - 1) * spacing) / slotSeconds;
}

/** Where a signal lies, closely enough to keep phase. */
export interface Path extends Track {
  /** How much longer its slots are than ours, as a fraction. They are stretched about the middle. */
  readonly clockError: number;
}

export function slotStartSeconds({ slotSeconds, slotCount }: Format, path: Path, slot: number): number {
  return path.startSeconds + slotSeconds * (slot + path.clockError * (slot - slotCount / 2));
}

export function tonesOf({ slotCount, firstTone }: Format, layout: Layout, codeword: readonly number[]): number[] {
  const tones = new Array<number>(slotCount).fill(0);
  for (const [place, slot] of layout.dataSlots.entries()) tones[slot] = firstTone + codeword[place];
  return tones;
}
