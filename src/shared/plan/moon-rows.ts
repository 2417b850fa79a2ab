/** The Moon panel as text, for the console and the command line. */
import { utcTimeOfDay } from '../base/text.ts';
import { roundTo, signed } from '../dsp/numbers.ts';
import type { LinkPrediction, MoonFigures } from '../moon/schemas.ts';

type Figures = MoonFigures & LinkPrediction;

export interface MoonRow {
  readonly label: string;
  readonly needsDx?: boolean;
  /** The first cell is for our station or our own echo. The second is for the partner or the path between us. */
  readonly values: (moon: Figures) => [own: string, dx: string];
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

export function skyText({ skyTemperatureK, degradationDb }: LinkPrediction): string {
  return `Tsky ${skyTemperatureK.toFixed(0)} K, Dgrd ${signed(degradationDb, 1)} dB`;
}
