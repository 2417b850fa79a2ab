/** Q65 on the air: its periods and submodes, and which tone goes in which slot. */
import { tidyText } from '../../base/text.ts';
import type { TonePattern } from '../../dsp/tone-synthesizer.ts';
import { encode, toSymbols } from './code.ts';
import { isSingleTone, packMessage } from './message.ts';

export const Q65_MODES = [
  ...(['Q65-15A', 'Q65-15B', 'Q65-15C', 'Q65-30A', 'Q65-30B', 'Q65-30C', 'Q65-30D'] as const),
  ...(['Q65-60A', 'Q65-60B', 'Q65-60C', 'Q65-60D', 'Q65-60E'] as const),
  ...(['Q65-120A', 'Q65-120B', 'Q65-120C', 'Q65-120D', 'Q65-120E', 'Q65-120F'] as const),
  ...(['Q65-300A', 'Q65-300B', 'Q65-300C', 'Q65-300D', 'Q65-300E'] as const),
] as const;
export type Q65Mode = (typeof Q65_MODES)[number];

export const SLOT_COUNT = 85;
export const TOP_TONE = 64;
export const SYNC_SLOTS = [0, 8, 11, 12, 14, 21, 22, 25, 26, 32, 34, 37, 45, 49, 54, 59, 61, 65, 68, 73, 75, 84];
export const DATA_SLOTS = Array.from({ length: SLOT_COUNT }, (_, slot) => slot).filter(
  (slot) => !SYNC_SLOTS.includes(slot),
);
const SLOT_SAMPLES_AT_12_KHZ: Record<number, number> = { 15: 1800, 30: 3600, 60: 7200, 120: 16_000, 300: 41_472 };

export interface Submode {
  readonly periodSeconds: number;
  readonly startSeconds: number;
  readonly slotSeconds: number;
  /** Tone spacing, in multiples of the slot rate. */
  readonly spacing: number;
  readonly toneSpacingHz: number;
}

export function submodeOf(mode: Q65Mode): Submode {
  const periodSeconds = Number(mode.slice(4, -1));
  const slotSeconds = SLOT_SAMPLES_AT_12_KHZ[periodSeconds] / 12_000;
  const spacing = 2 ** 'ABCDEF'.indexOf(mode.at(-1)!);
  return {
    periodSeconds,
    startSeconds: periodSeconds < 60 ? 0.5 : 1,
    slotSeconds,
    spacing,
    toneSpacingHz: spacing / slotSeconds,
  };
}

export function tonesOf(codeword: readonly number[]): number[] {
  const tones = new Array<number>(SLOT_COUNT).fill(0);
  for (const [position, slot] of DATA_SLOTS.entries()) tones[slot] = codeword[position] + 1;
  return tones;
}

export function modulate(text: string, mode: Q65Mode, syncFrequencyHz: number): TonePattern {
  const { slotSeconds, toneSpacingHz } = submodeOf(mode);
  const tidy = tidyText(text);
  if (isSingleTone(tidy))
    return { slotSeconds, frequenciesHz: new Array<number>(SLOT_COUNT).fill(Number(tidy.slice(1))) };
  return {
    slotSeconds,
    frequenciesHz: tonesOf(encode(toSymbols(packMessage(tidy)))).map((tone) => syncFrequencyHz + tone * toneSpacingHz),
  };
}
