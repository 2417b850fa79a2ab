/** The modes on offer, and the periods in which stations take turns. */
import type { Jt65Mode } from './jt65/modulation.ts';
import { Q65_MODES, type Q65Mode } from './q65/modulation.ts';

export const JT65_MODES = ['JT65A', 'JT65B', 'JT65C'] as const satisfies Jt65Mode[];
export const MODES = [...JT65_MODES, ...Q65_MODES] as const;
export type Mode = (typeof MODES)[number];

/** The period of JT65, and of Q65 as it is mostly used. */
export const PERIOD_MS = 60_000;
/** Periods are kept, decoded and saved at this sample rate. */
export const PERIOD_RATE_HZ = 12_000;

export const isQ65 = (mode: string): mode is Q65Mode => mode.startsWith('Q65');

export function periodStartOf(utcMs: number, periodMs: number): number {
  return Math.floor(utcMs / periodMs) * periodMs;
}

/** Periods are counted from midnight, and the even ones are first. */
export function isFirstPeriod(utcMs: number, periodMs: number): boolean {
  return Math.floor(utcMs / periodMs) % 2 === 0;
}
