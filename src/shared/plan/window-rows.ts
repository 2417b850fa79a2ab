/** Windows as text, for the console and the command line. */
import { utcDate, utcTimeOfDay } from '../base/text.ts';
import { signed } from '../dsp/numbers.ts';
import type { Window } from './windows.ts';

function lobeTimes({ groundGain }: Window, station: 'own' | 'dx'): string {
  const lobes = groundGain.filter((lobe) => lobe.station === station).toSorted((a, b) => b.gainDb - a.gainDb);
  return (
    lobes
      .slice(0, 2)
      .toSorted((a, b) => a.utcMs - b.utcMs)
      .map(({ utcMs }) => utcTimeOfDay(utcMs))
      .join(' ') || '–'
  );
}

export const WINDOW_COLUMNS: readonly (readonly [heading: string, textOf: (window: Window) => string])[] = [
  ['Date', ({ startUtcMs }) => utcDate(startUtcMs)],
  ['UTC', ({ startUtcMs, endUtcMs }) => `${utcTimeOfDay(startUtcMs)}–${utcTimeOfDay(endUtcMs)}`],
  [
    'Margin dB',
    ({ marginDb, bestUtcMs }) =>
      marginDb === null ? 'mode too narrow' : `${signed(marginDb, 1)} at ${utcTimeOfDay(bestUtcMs)}`,
  ],
  ['Doppler Hz', ({ startDopplerHz, endDopplerHz }) => `${signed(startDopplerHz)} to ${signed(endDopplerHz)}`],
  [
    'Least spread Hz',
    ({ leastSpreadHz, leastSpreadUtcMs }) => `${leastSpreadHz.toFixed(1)} at ${utcTimeOfDay(leastSpreadUtcMs)}`,
  ],
  ['Pol °', ({ polarisationOffsetDeg }) => signed(polarisationOffsetDeg)],
  ['Ground gain', (window) => lobeTimes(window, 'own')],
  ['DX ground gain', (window) => lobeTimes(window, 'dx')],
];

export function noWindowText(myGrid: string, dxGrid: string, days: number): string {
  return `${myGrid} and ${dxGrid} have no mutual window above their horizons in ${days === 1 ? 'this day' : `these ${days} days`}.`;
}
