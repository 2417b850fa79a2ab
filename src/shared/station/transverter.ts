/** Where a band's transverter offsets put the radio's dial, and whether any radio could be there. */
import { bandOf, formatMhz } from '../amateur/bands.ts';
import type { Profile } from './profile.ts';

type Conversion = Pick<Profile, 'frequencyHz' | 'txShiftHz' | 'transverterOffsetHz' | 'txTransverterOffsetHz'>;

const LOWEST_DIAL_HZ = 1e6;
/** The top of the 3 cm band, which is the highest that a radio reaches by itself. */
const HIGHEST_DIAL_HZ = 10.5e9;
/** A smaller offset is no transverter's. It corrects an oscillator that is off frequency. */
const MAX_CALIBRATION_HZ = 1e6;
/** A transverter that converts downwards, such as one for 50 MHz, is driven from the 2 m or 70 cm band. */
const HIGHEST_DOWN_CONVERTED_HZ = 450e6;

/** Without Doppler correction. */
export function nominalDialsHz(profile: Conversion): { rxHz: number; txHz: number } {
  const { frequencyHz, txShiftHz, transverterOffsetHz, txTransverterOffsetHz } = profile;
  return {
    rxHz: frequencyHz + transverterOffsetHz,
    txHz: frequencyHz + txShiftHz + (txTransverterOffsetHz ?? transverterOffsetHz),
  };
}

function isPossible(dialHz: number, offsetHz: number): boolean {
  if (Math.abs(offsetHz) <= MAX_CALIBRATION_HZ) return true;
  if (offsetHz > 0) return dialHz <= HIGHEST_DOWN_CONVERTED_HZ && bandOf(dialHz) !== null;
  return dialHz >= LOWEST_DIAL_HZ && dialHz <= HIGHEST_DIAL_HZ;
}

function mistakeIn(name: string, dialHz: number, offsetHz: number): string | null {
  if (isPossible(dialHz, offsetHz)) return null;
  const reversedHz = dialHz - 2 * offsetHz;
  const advice = isPossible(reversedHz, -offsetHz)
    ? `With a minus sign it gives ${formatMhz(reversedHz)} MHz`
    : "It is the radio's dial minus the on-air frequency";
  return `The ${name} would put the radio on ${formatMhz(dialHz)} MHz. ${advice}`;
}

/** Null if both dials are possible. */
export function transverterMistake(profile: Conversion): string | null {
  const { transverterOffsetHz, txTransverterOffsetHz } = profile;
  const { rxHz, txHz } = nominalDialsHz(profile);
  return (
    mistakeIn('transverter offset', rxHz, transverterOffsetHz) ??
    mistakeIn('Tx transverter offset', txHz, txTransverterOffsetHz ?? transverterOffsetHz)
  );
}
