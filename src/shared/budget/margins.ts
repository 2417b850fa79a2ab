/** The SNR that each mode needs at a given libration spread, and a link's margin over it. */
import { decibels, powerRatioOf } from '../dsp/numbers.ts';
import { REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';
import { SLOT_SECONDS, toneSpacingHz } from '../modes/jt65/modulation.ts';
import { isCw, isQ65, MODES, type OperatingMode } from '../modes/modes.ts';
import { submodeOf } from '../modes/q65/modulation.ts';

export interface Margin {
  readonly mode: string;
  /** This and `neededWatts` are null where the spread is too wide for the mode's tone spacing. */
  readonly marginDb: number | null;
  /** The transmitter power that gives zero margin (equation 9 of the ARRL Handbook 2010, chapter 30). */
  readonly neededWatts: number | null;
}

/** What a good CW operator needs, according to the Handbook. */
const CW = { snrDb: 3, bandwidthHz: 50 };
// The next four are fitted to WSJT-X's thresholds without a priori decoding, which are in docs/measurements.md.
// They are WSJT-X's and not Libration's, because the partner must copy too.
const NO_SPREAD_THRESHOLD_DB = { JT65: -24.75, Q65: -27.1 };
const Q65_60_SYMBOL_SECONDS = 0.6;
const DB_PER_DECADE = { symbolLength: 9, spread: 4.2 };
const SPREAD_KNEE_SYMBOL_RATES = 3;
/**
 * The widest spread measured was 4.5 tone spacings. Past that the loss is a guess, and past 10 no threshold is
 * given.
 */
const SPREAD_IN_TONE_SPACINGS = { measured: 4.5, widest: 10 };

/** A typical libration spread, for use when no time and place are given. */
export function typicalSpreadHz(frequencyHz: number): number {
  return 7e-9 * frequencyHz;
}

/** The SNR in 2500 Hz at which half of the messages are copied. Null where the echo is too wide for the mode. */
export function thresholdDb(mode: OperatingMode, spreadHz: number): number | null {
  if (isCw(mode)) return CW.snrDb + decibels(Math.max(CW.bandwidthHz, spreadHz) / REFERENCE_BANDWIDTH_HZ);
  const tones = isQ65(mode) ? submodeOf(mode) : { slotSeconds: SLOT_SECONDS, toneSpacingHz: toneSpacingHz(mode) };
  if (spreadHz > SPREAD_IN_TONE_SPACINGS.widest * tones.toneSpacingHz) return null;
  const noSpreadDb = isQ65(mode)
    ? NO_SPREAD_THRESHOLD_DB.Q65 + DB_PER_DECADE.symbolLength * Math.log10(Q65_60_SYMBOL_SECONDS / tones.slotSeconds)
    : NO_SPREAD_THRESHOLD_DB.JT65;
  const overlapDb = decibels(Math.max(1, spreadHz / tones.toneSpacingHz / SPREAD_IN_TONE_SPACINGS.measured));
  const spreadLossDb = DB_PER_DECADE.spread * Math.log10(1 + (spreadHz * tones.slotSeconds) / SPREAD_KNEE_SYMBOL_RATES);
  return noSpreadDb + overlapDb + spreadLossDb;
}

export function marginsOf(snrDb: number, powerWatts: number, spreadHz: number): Margin[] {
  return (['CW-60', ...MODES] as const).map((mode) => {
    const neededDb = thresholdDb(mode, spreadHz);
    return {
      mode: isCw(mode) ? 'CW' : mode,
      marginDb: neededDb === null ? null : snrDb - neededDb,
      neededWatts: neededDb === null ? null : powerWatts * powerRatioOf(neededDb - snrDb),
    };
  });
}
