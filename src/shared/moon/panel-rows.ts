/** The Moon panel as text, for the console and the command line. */
import type { MoonFigures, Outlook } from '../contract/moon.ts';
import { roundTo } from '../dsp/numbers.ts';

type Figures = MoonFigures & Outlook;

export interface MoonRow {
  readonly label: string;
  readonly needsDx?: boolean;
  /** For our station or our own echo, and for the partner or the path between us. */
  readonly values: (moon: Figures) => [own: string, dx: string];
}

/** "01:30", or with a length of 8, "01:30:15". */
export function utcTimeOfDay(utcMs: number, length: 5 | 8 = 5): string {
  return new Date(utcMs).toISOString().slice(11, 11 + length);
}

/** "2026-10-31". */
export function utcDate(utcMs: number): string {
  return new Date(utcMs).toISOString().slice(0, 10);
}

export function signed(value: number, decimals = 0): string {
  const rounded = roundTo(value, decimals);
  return `${rounded > 0 ? '+' : ''}${rounded.toFixed(decimals)}`;
}

function row(label: string, own: keyof Figures | null, dx: keyof Figures, format: (value: number) => string): MoonRow {
  const text = (value: number | null): string => (value === null ? '–' : format(value));
  return { label, needsDx: !own, values: (moon) => [own ? text(moon[own]) : '', text(moon[dx])] };
}

const fixed = (decimals: number) => (value: number) => roundTo(value, decimals).toFixed(decimals);

export const MOON_ROWS: readonly MoonRow[] = [
  row('Azimuth °', 'azimuthDeg', 'dxAzimuthDeg', fixed(1)),
  row('Elevation °', 'elevationDeg', 'dxElevationDeg', fixed(1)),
  row('Next rise UTC', 'riseUtcMs', 'dxRiseUtcMs', utcTimeOfDay),
  row('Next set UTC', 'setUtcMs', 'dxSetUtcMs', utcTimeOfDay),
  row('Range km', 'rangeKm', 'dxRangeKm', fixed(0)),
  row('Delay s', 'echoDelaySeconds', 'dxDelaySeconds', fixed(2)),
  row('Doppler Hz', 'selfDopplerHz', 'dxDopplerHz', signed),
  row('Spread Hz', 'selfSpreadHz', 'dxSpreadHz', fixed(1)),
  row('Polarisation °', null, 'polarisationOffsetDeg', signed),
  row('Predicted SNR dB', 'echoSnrDb', 'dxSnrDb', signed),
];

export function skyText({ skyTemperatureK, degradationDb }: Outlook): string {
  return `Tsky ${skyTemperatureK.toFixed(0)} K, Dgrd ${signed(degradationDb, 1)} dB`;
}
