/** What each mode needs, and so what is to spare. */
import { decibels, powerRatioOf } from '../dsp/numbers.ts';
import { REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';
import { SLOT_SECONDS, toneSpacingHz } from '../modes/jt65/modulation.ts';
import { isCw, isQ65, MODES, type OperatingMode } from '../modes/modes.ts';
import { submodeOf } from '../modes/q65/modulation.ts';

export interface Margin {
  readonly mode: string;
  /** These are null where the echo is too wide for the mode's tones. */
  readonly marginDb: number | null;
  /** Equation 9: the power that leaves no margin. */
  readonly neededWatts: number | null;
}

/** A good operator, by the Handbook. */
const CW = { snrDb: 3, bandwidthHz: 50 };
/* Fitted to the unaided thresholds of WSJT-X in docs/measurements.md, since the partner must copy too. */
const STILL_DB = { JT65: -24.75, Q65: -27.1 };
const Q65_60_SLOT_SECONDS = 0.6;
const DB_PER_DECADE = { slot: 9, spread: 4.2 };
const HARMLESS_SLOT_RATES = 3;
/** The widest echo measured was 4.5 tone spacings. Past that, the loss is a guess. */
const TONE_SPACINGS = { measured: 4.5, widest: 10 };

/** A libration spread that is usual, for when no time and place are given. */
export function typicalSpreadHz(frequencyHz: number): number {
  return 7e-9 * frequencyHz;
}

/** The SNR in 2500 Hz at which half of the messages are copied. Null where the echo is too wide for the mode. */
export function thresholdDb(mode: OperatingMode, spreadHz: number): number | null {
  if (isCw(mode)) return CW.snrDb + decibels(Math.max(CW.bandwidthHz, spreadHz) / REFERENCE_BANDWIDTH_HZ);
  const tones = isQ65(mode) ? submodeOf(mode) : { slotSeconds: SLOT_SECONDS, toneSpacingHz: toneSpacingHz(mode) };
  if (spreadHz > TONE_SPACINGS.widest * tones.toneSpacingHz) return null;
  const stillDb = isQ65(mode)
    ? STILL_DB.Q65 + DB_PER_DECADE.slot * Math.log10(Q65_60_SLOT_SECONDS / tones.slotSeconds)
    : STILL_DB.JT65;
  const overlapDb = decibels(Math.max(1, spreadHz / tones.toneSpacingHz / TONE_SPACINGS.measured));
  return (
    stillDb + overlapDb + DB_PER_DECADE.spread * Math.log10(1 + (spreadHz * tones.slotSeconds) / HARMLESS_SLOT_RATES)
  );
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
