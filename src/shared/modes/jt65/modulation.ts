/** JT65 on the air: which tone goes in which slot. */
import type { TonePattern } from '../../dsp/tone-synthesizer.ts';
import { type PackedMessage, packMessage, type Shorthand } from './message.ts';
import { encodeReedSolomon, toChannelSymbols } from './reed-solomon.ts';

/** Tone spacing, in multiples of the slot rate. */
export const SPACING = { JT65A: 1, JT65B: 2, JT65C: 4 } as const;
export type Jt65Mode = keyof typeof SPACING;

/** The one rate at which a slot is a whole power of two of samples. */
export const NATIVE_RATE_HZ = 11_025;
export const SLOT_SAMPLES = 4096;
export const SLOT_SECONDS = SLOT_SAMPLES / NATIVE_RATE_HZ;
export const SLOT_RATE_HZ = 1 / SLOT_SECONDS;
export const SLOT_COUNT = 126;
export const START_SECONDS = 1;
export const FIRST_DATA_TONE = 2;
export const TOP_TONE = 65;
export const SHORTHAND_TONE: Record<Shorthand, number> = { RO: 20, RRR: 30, '73': 40 };
export const SHORTHAND_RUN_SLOTS = 4;

export const SYNC_VECTOR: readonly boolean[] = [
  ...'100110001111110101000101100100011100111101',
  ...'101111000110101011001101010100100000011000',
  ...'000011010010110101010011001001000011111111',
].map((bit) => bit === '1');

/** True in the slots where a shorthand sends its lower tone. */
export const SHORTHAND_VECTOR = SYNC_VECTOR.map((_, slot) => Math.floor(slot / SHORTHAND_RUN_SLOTS) % 2 === 0);

export function toneSpacingHz(mode: Jt65Mode): number {
  return SPACING[mode] * SLOT_RATE_HZ;
}

export function bandwidthHz(mode: Jt65Mode): number {
  return TOP_TONE * toneSpacingHz(mode);
}

/** OOO is sent by swapping the sync and data slots. */
export function isSyncSlot(slot: number, ooo: boolean): boolean {
  return SYNC_VECTOR[slot] !== ooo;
}

export function toneNumbers(message: PackedMessage): number[] {
  if (message.kind === 'shorthand') return SHORTHAND_VECTOR.map((low) => (low ? 0 : SHORTHAND_TONE[message.shorthand]));
  const symbols = toChannelSymbols(encodeReedSolomon(message.symbols));
  let next = 0;
  return SYNC_VECTOR.map((_, slot) => (isSyncSlot(slot, message.ooo) ? 0 : symbols[next++] + FIRST_DATA_TONE));
}

export function modulate(text: string, mode: Jt65Mode, syncFrequencyHz: number): TonePattern {
  return {
    slotSeconds: SLOT_SECONDS,
    frequenciesHz: toneNumbers(packMessage(text)).map((tone) => syncFrequencyHz + tone * toneSpacingHz(mode)),
  };
}
