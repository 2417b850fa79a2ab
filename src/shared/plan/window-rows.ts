/** Windows as text, for the console and the command line. */
import { utcDate, utcTimeOfDay } from '../base/text.ts';
import { signed } from '../dsp/numbers.ts';
import type { Window } from './windows.ts';

/** The times of a station's two strongest ground-gain lobes, the earlier first. */
function lobeTimes({ groundGain }: Window, station: 'own' | 'dx'): string {
  const lobes = groundGain.filter((lobe) => lobe.station === station);
  const strongest = lobes.toSorted((a, b) => b.gainDb - a.gainDb).slice(0, 2);
  const times = strongest.toSorted((a, b) => a.utcMs - b.utcMs).map(({ utcMs }) => utcTimeOfDay(utcMs));
  return times.join(' ') || '–';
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
  const span = days === 1 ? 'this day' : `these ${days} days`;
  return `${myGrid} and ${dxGrid} have no mutual window above their horizons in ${span}.`;
}
