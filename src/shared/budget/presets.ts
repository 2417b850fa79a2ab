/** The typical stations of the ARRL Handbook 2010, Tables 30.2 and 30.3. The bands that it leaves out are scaled. */
import { type Band, BANDS } from '../amateur/bands.ts';
import { bestOf, decibels, roundTo } from '../dsp/numbers.ts';
import { AMBIENT_K } from './equations.ts';
import type { Terminal } from './terminal.ts';

type Row = [mhz: number, antenna: string, gainDbi: number, beamwidthDeg: number, powerWatts: number, receiverK: number];

/** Each frequency is where EME activity is found on that band. */
const TYPICAL_STATIONS: Record<Band, Row> = {
  '6m': [50.19, '4 × 12 m Yagis', 19.7, 18.8, 1200, 50],
  '2m': [144.12, '4 × 6 m Yagis', 21, 15.4, 500, 50],
  '1.25m': [222.065, '4 × 6 m Yagis', 22.5, 13, 500, 50],
  '70cm': [432.065, '4 × 6 m Yagis', 25, 10.5, 250, 40],
  '33cm': [902.065, '3 m dish', 26.4, 7.9, 200, 35],
  '23cm': [1296.065, '3 m dish', 29.5, 5.5, 160, 35],
  '13cm': [2304.1, '3 m dish', 34.5, 3.1, 60, 40],
  '9cm': [3400.1, '2 m dish', 34.8, 3, 120, 50],
  '6cm': [5760.1, '2 m dish', 39.2, 1.8, 60, 60],
  '3cm': [10_368.1, '2 m dish', 44.3, 1, 25, 75],
  '1.25cm': [24_048.1, '2 m dish', 51.6, 0.44, 25, 100],
  '6mm': [47_088.1, '2 m dish', 57.4, 0.22, 25, 250],
};

export function presetOf(band: Band): { mhz: number; antenna: string; terminal: Terminal } {
  const [mhz, antenna, gainDbi, beamwidthDeg, powerWatts, receiverK] = TYPICAL_STATIONS[band];
  const receiverStages = [{ gainDb: 30, noiseFigureDb: roundTo(decibels(1 + receiverK / AMBIENT_K), 2) }];
  const heightMetres = mhz < 500 ? 8 : 0;
  return {
    mhz,
    antenna,
    terminal: { gainDbi, beamwidthDeg, powerWatts, txFeedLossDb: 0, rxFeedLossDb: 0, receiverStages, heightMetres },
  };
}

/** The band whose EME frequency is nearest, by ratio. */
export function nearestBand(frequencyHz: number): Band {
  return bestOf(BANDS, (band) => -Math.abs(Math.log(frequencyHz / 1e6 / TYPICAL_STATIONS[band][0])));
}
