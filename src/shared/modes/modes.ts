/** The modes on offer, and the periods in which stations take turns. */
import type { Jt65Mode } from './jt65/modulation.ts';
import { Q65_MODES, type Q65Mode } from './q65/modulation.ts';

export const JT65_MODES = ['JT65A', 'JT65B', 'JT65C'] as const satisfies Jt65Mode[];
export const MODES = [...JT65_MODES, ...Q65_MODES] as const;
export type Mode = (typeof MODES)[number];
/** Copied by ear, so no decoder takes them. The figure is the period in seconds. */
export const CW_MODES = ['CW-60', 'CW-120', 'CW-150'] as const;
export type CwMode = (typeof CW_MODES)[number];
export const OPERATING_MODES = [...MODES, ...CW_MODES] as const;
export type OperatingMode = Mode | CwMode;

/** The period of JT65, and of Q65 as it is mostly used. */
export const PERIOD_MS = 60_000;

export const isQ65 = (mode: string): mode is Q65Mode => mode.startsWith('Q65');

export const isCw = (mode: string): mode is CwMode => mode.startsWith('CW');

export function periodStartOf(utcMs: number, periodMs: number): number {
  return Math.floor(utcMs / periodMs) * periodMs;
}

/** Periods are counted from midnight, and the even ones are first. */
export function isFirstPeriod(utcMs: number, periodMs: number): boolean {
  return Math.floor(utcMs / periodMs) % 2 === 0;
}
