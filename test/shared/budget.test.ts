/** Tables 30.1 to 30.4 of the ARRL Handbook 2010, the sky model and the planner. */
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import {
  dish,
  groundGainDb,
  meanOverDisc,
  pointingLossDb,
  polarisationLossDb,
  yagiArray,
} from '../../src/shared/budget/antenna.ts';
import { budgetOf } from '../../src/shared/budget/budget.ts';
import { cascadeTemperatureK, gOverTsDb, pathLossDb } from '../../src/shared/budget/equations.ts';
import { conditionsOf, linkOf, typicalScene } from '../../src/shared/budget/link.ts';
import { thresholdDb } from '../../src/shared/budget/margins.ts';
import { nearestBand, presetOf } from '../../src/shared/budget/presets.ts';
import { skyTemperatureK } from '../../src/shared/budget/sky-noise.ts';
import { solarFluxSfu, sourceNoiseK, sunSource } from '../../src/shared/budget/sources.ts';
import { moonFigures } from '../../src/shared/moon/figures.ts';
import { lookAtMoon } from '../../src/shared/moon/position.ts';
import { Almanac, spreadHzOf } from '../../src/shared/plan/almanac.ts';
import { DAY_MS, moonConditionsAt } from '../../src/shared/plan/prediction.ts';
import { findWindows } from '../../src/shared/plan/windows.ts';
import { needShared } from '../support/counterparts.ts';

const endOn = (mhz, more = {}, scene = {}) => ({
  terminal: { ...presetOf(nearestBand(1e6 * mhz)).terminal, ...more },
  scene: { ...typicalScene(1e6 * mhz), ...scene },
});
const echoOn = (...how) => linkOf(endOn(...how), endOn(...how));
const db = (ratio) => 10 * Math.log10(ratio);
const expectWithin = (value, expected, slack) => expect(Math.abs(value - expected)).toBeLessThanOrEqual(slack);

describe("the Handbook's EME chapter", () => {
  // The last row is printed as 293.5.
  test.for([
    [50, 242.9],
    [144, 252.1],
    [222, 255.8],
    [432, 261.6],
    [902, 268],
    [1296, 271.2],
    [2304, 276.2],
    [3456, 279.7],
    [5760, 284.1],
    [10_368, 289.2],
    [24_048, 296.5],
  ])('Table 30.1 at %d MHz', ([mhz, lossDb]) => expectWithin(pathLossDb(1e6 * mhz), lossDb, 0.1));

  // Atm, Moon, Gal, Side, Tr and Ts. At 50 MHz the parts add up to 3553 K, which is printed as 3500.
  test.for([
    [50, 0, 0, 2400, 1100, 50, 3553],
    [144, 0, 0, 160, 100, 50, 310],
    [222, 0, 0, 50, 50, 50, 150],
    [432, 0, 0, 9, 33, 40, 85],
    [902, 0, 1, 1, 30, 35, 70],
    [1296, 0, 2, 0, 30, 35, 70],
    [2304, 0, 4, 0, 30, 40, 77],
    [3456, 1, 5, 0, 30, 50, 90],
    [5760, 3, 13, 0, 30, 60, 110],
    [10_368, 10, 42, 0, 30, 75, 160],
    [24_048, 70, 170, 0, 36, 100, 360],
  ])('Table 30.2 at %d MHz', ([mhz, atmosphere, moon, galaxy, sidelobes, receiver, systemK]) => {
    // The table names no antenna at 24 GHz. Its 170 K of Moon needs a beam narrower than the disc.
    const { noiseK, systemTemperatureK } = echoOn(mhz, mhz > 20_000 ? { beamwidthDeg: 0.25 } : {});
    for (const [part, k] of Object.entries({ cosmic: 3, atmosphere, galaxy, sidelobes, receiver }))
      expectWithin(noiseK[part], k, 1 + 0.05 * k);
    expectWithin(noiseK.moon, moon, 1 + 0.16 * moon);
    expectWithin(systemTemperatureK, systemK, 0.06 * systemK);
  });

  // 432 MHz is printed as 250 W.
  test.for([
    [50, 12, 19.7, 18.8, 1200],
    [144, 6, 21, 15.4, 500],
    [432, 6, 25, 10.5, 171],
    [1296, 3, 29.5, 5.5, 160],
    [2304, 3, 34.5, 3.1, 60],
    [3456, 2, 34.8, 3, 120],
    [5760, 2, 39.2, 1.8, 60],
    [10_368, 2, 44.3, 1, 25],
  ])('Table 30.3 at %d MHz', ([mhz, metres, gainDbi, beamwidthDeg, watts]) => {
    const beam = mhz < 1000 ? yagiArray(4, metres, 1e6 * mhz) : dish(metres, 1e6 * mhz);
    // The table's 2 m dishes have 0.2 dB more than Equation 11 gives.
    expectWithin(beam.gainDbi + (metres === 2 ? 0.2 : 0), gainDbi, 0.15);
    expectWithin(beam.beamwidthDeg, beamwidthDeg, 0.05 * beamwidthDeg);
    const { margins, lossesDb } = budgetOf(endOn(mhz), endOn(mhz), 0, 0).ownEcho;
    // Equation 9 has none of the further losses.
    const extraDb = Object.values(lossesDb).reduce((sum, each) => sum + each);
    expectWithin(db(margins.find(({ mode }) => mode === 'CW').neededWatts) - extraDb, db(watts), 0.65);
  });

  test.for([
    [144, -3.8, 4],
    [432, 5.8, 12],
    [1296, 11.1, 11],
    [2304, 15.6, 11],
    [3456, 15.3, 9],
    [5760, 18.8, 9],
    [10_368, 22.4, 11],
  ])('Table 30.4 at %d MHz', ([mhz, meritDb, yDb]) => {
    const link = echoOn(mhz);
    expectWithin(link.gOverTsDb, meritDb, 0.2);
    const fluxSfu = solarFluxSfu([], 1e6 * mhz);
    const y =
      1 + sourceNoiseK({ fluxSfu, diameterDeg: 1e-3 }, endOn(mhz).terminal, 0, 1e6 * mhz) / link.systemTemperatureK;
    expectWithin(db(y), yDb, 0.5);
    expectWithin(gOverTsDb(y, fluxSfu, 1e6 * mhz), db((3.47 * (y - 1)) / (fluxSfu * (299.79 / mhz) ** 2)), 0.01);
  });

  test('gives the same figures in its text', () => {
    // 0.1 dB ahead of the preamplifier adds 7 K, and distance moves the loss by ±1.1 dB.
    expectWithin(echoOn(1296, { rxFeedLossDb: 0.1 }).systemTemperatureK - echoOn(1296).systemTemperatureK, 7.5, 0.5);
    expectWithin(pathLossDb(1e9, 384_400 * 1.068) - pathLossDb(1e9), 1.1, 0.06);
    expect([0, 45, 60].map((angleDeg) => polarisationLossDb(angleDeg).toFixed(1))).toEqual(['0.0', '3.0', '6.0']);
    expectWithin(polarisationLossDb(90, -15), 15, 0.01);
    expectWithin(pointingLossDb(2.5, 5), 3.01, 0.01);
    expectWithin(
      cascadeTemperatureK([
        { gainDb: 20, noiseFigureDb: 0.3 },
        { gainDb: -3, noiseFigureDb: 3 },
        { gainDb: 0, noiseFigureDb: 6 },
      ]),
      20.7 + 2.9 + 17.2,
      0.2,
    );
  });
});

test('ground gain peaks near 6 dB where the rays are in phase, and has a null between', () => {
  const lobeDeg = (Math.asin(2.08 / 4 / 10) * 180) / Math.PI;
  expectWithin(groundGainDb(lobeDeg, 10, 40, 144e6), 5.6, 0.4);
  expect(groundGainDb(2 * lobeDeg, 10, 40, 144e6)).toBeLessThan(-10);
  expectWithin(groundGainDb(45, 10, 15, 144e6), 0, 0.01);
});

test('with a beam narrower than the Moon, a larger dish adds its gain once, not twice', () => {
  const snrDb = (metres) => echoOn(10_368, dish(metres, 10_368e6)).snrDb;
  expectWithin(snrDb(60) - snrDb(30), 6, 0.1);
  expectWithin(meanOverDisc(0.5, 50), 1, 1e-4);
});

test('thresholds are those measured for jt9, and a narrow mode is refused a wide echo', () => {
  for (const [mode, spreadHz, measuredDb] of [
    ['Q65-60A', 0.2, -27],
    ['Q65-60C', 8, -25.3],
    ['Q65-60D', 60, -22.4],
    ['JT65B', 0.2, -24.8],
    ['JT65C', 8, -23.3],
  ])
    expectWithin(thresholdDb(mode, spreadHz), measuredDb, 0.3);
  expect(thresholdDb('Q65-60A', 60)).toBeNull();
});

test('exposure follows the limit of each range of frequencies', () => {
  const exposure = (mhz) => budgetOf(endOn(mhz, { gainDbi: 20, powerWatts: 1000 }), endOn(mhz), 0, 0).exposure;
  expect([144, 432, 2304].map((mhz) => Math.round(exposure(mhz).distanceMetres))).toEqual([63, 53, 28]);
});

test('solar flux passes through its readings, and stays positive', async () => {
  await fc.assert(
    fc.property(
      fc.uniqueArray(
        fc.record({ frequencyMhz: fc.integer({ min: 20, max: 50_000 }), fluxSfu: fc.integer({ min: 1, max: 5000 }) }),
        { selector: (each) => each.frequencyMhz, minLength: 1, maxLength: 5 },
      ),
      fc.integer({ min: 50, max: 47_000 }),
      (readings, mhz) => {
        for (const { frequencyMhz, fluxSfu } of readings)
          expect(solarFluxSfu(readings, 1e6 * frequencyMhz)).toBeCloseTo(fluxSfu, 6);
        expect(solarFluxSfu(readings, 1e6 * mhz)).toBeGreaterThan(0);
      },
    ),
  );
});

test('the sky model follows the survey: within 8% at 15° and 30°, and 30% at 5°', (context) => {
  const rows = readFileSync(needShared(context, 'ephemeris/sky-408mhz.csv'), 'utf8').trim().split('\n').slice(1);
  expect(rows).toHaveLength(360);
  for (const row of rows) {
    const [longitudeDeg, latitudeDeg, ...surveyK] = row.split(',').map(Number);
    for (const [i, [beamDeg, slack]] of [
      [5, 0.3],
      [15, 0.08],
      [30, 0.08],
    ].entries())
      expectWithin(skyTemperatureK({ longitudeDeg, latitudeDeg }, 408e6, beamDeg) / surveyK[i], 1, slack);
  }
});

test('the Sun degrades the Moon only when it is near the beam', () => {
  const at = (sunSeparationDeg) =>
    conditionsOf(
      endOn(
        1296,
        {},
        { backdrop: { longitudeDeg: 140, latitudeDeg: 0, sunSeparationDeg, sun: sunSource([], 1296e6) } },
      ),
    ).degradationDb;
  expectWithin(at(90) - at(0), 11, 0.7);
  expectWithin(at(90) - at(30), 0, 0.05);
});

describe('the planner', () => {
  const FROM_MS = Date.UTC(2027, 0, 1);
  const { terminal } = presetOf('2m');
  const equipment = { frequencyHz: 144e6, own: terminal, dx: terminal, solarFlux: [] };
  const pairOf = (own, dx, more = {}) => ({
    ...equipment,
    mode: 'Q65-60A',
    ownPlace: placeOf(own),
    dxPlace: placeOf(dx),
    keepOut: { horizon: [], sectors: [] },
    horizonDeg: 0,
    dxHorizonDeg: 0,
    ...more,
  });

  test('has a quick ephemeris that agrees with the exact one', async () => {
    const place = fc.record({
      latitudeDeg: fc.integer({ min: -89, max: 89 }),
      longitudeDeg: fc.integer({ min: -180, max: 180 }),
    });
    await fc.assert(
      fc.property(place, place, fc.integer({ min: 0, max: 3e8 }), (own, dx, seconds) => {
        const almanac = new Almanac();
        const utcMs = FROM_MS + 1000 * seconds;
        const ours = almanac.viewFrom(own, utcMs);
        const theirs = almanac.viewFrom(dx, utcMs);
        const exact = moonFigures(own, dx, 1296e6, utcMs, () => ({}));
        expectWithin(ours.elevationDeg, exact.elevationDeg, 0.02);
        expectWithin(
          Math.sin(((ours.azimuthDeg - exact.azimuthDeg) * Math.PI) / 360) *
            Math.cos((exact.elevationDeg * Math.PI) / 180),
          0,
          3e-4,
        );
        expectWithin(1296e6 * (ours.dopplerRatio + theirs.dopplerRatio), exact.dxDopplerHz, 2);
        expectWithin(spreadHzOf(ours, theirs, 1296e6), exact.dxSpreadHz, 0.1);
      }),
    );
  });

  test('finds the galactic centre each month, and the Sun at a known eclipse', () => {
    const days = Array.from({ length: 28 }, (_, day) =>
      moonConditionsAt(new Almanac(), equipment, FROM_MS + 9 * DAY_MS + day * DAY_MS),
    );
    const worst = days.reduce((a, b) => (b.skyTemperatureK > a.skyTemperatureK ? b : a));
    expect([worst.skyTemperatureK > 2000, worst.declinationDeg < -24, worst.degradationDb < -7]).toEqual([
      true,
      true,
      true,
    ]);
    expect(moonConditionsAt(new Almanac(), equipment, Date.UTC(2027, 7, 2, 10, 7)).sunSeparationDeg).toBeLessThan(0.2);
  });

  test.for([
    ['FN42', 'JO62', 0],
    ['QE37', 'CN87', 5],
    ['JQ78', 'KP20', 2],
  ])('gives %s and %s just the times when both see the Moon', ([own, dx, horizonDeg]) => {
    const windows = findWindows(new Almanac(), pairOf(own, dx, { horizonDeg }), FROM_MS, FROM_MS + 30 * DAY_MS);
    const margins = windows.map(({ marginDb }) => marginDb);
    expect(margins).toEqual(margins.toSorted((a, b) => b - a));
    for (let utcMs = FROM_MS; utcMs < FROM_MS + 30 * DAY_MS; utcMs += 37 * 60_000) {
      const clearDeg = Math.min(
        lookAtMoon(placeOf(own), utcMs).elevationDeg - horizonDeg,
        lookAtMoon(placeOf(dx), utcMs).elevationDeg,
      );
      const isListed = windows.some(({ startUtcMs, endUtcMs }) => utcMs >= startUtcMs && utcMs <= endUtcMs);
      if (Math.abs(clearDeg) > 0.7) expect(isListed).toBe(clearDeg > 0);
    }
  });

  test('keeps to the skyline, marks ground gain low down, and finds nothing for the antipodes', () => {
    const find = (...pair) => findWindows(new Almanac(), pairOf(...pair), FROM_MS, FROM_MS + 5 * DAY_MS);
    const masked = find('FN42', 'JO62', { keepOut: { horizon: [{ azimuthDeg: 0, elevationDeg: 8 }], sectors: [] } });
    expect(masked.length).toBeGreaterThan(0);
    for (const { startUtcMs } of masked)
      expect(lookAtMoon(placeOf('FN42'), startUtcMs).elevationDeg).toBeGreaterThan(7.9);
    const lobe = find('FN42', 'JO62')[0].groundGain.find(({ station }) => station === 'own');
    expectWithin(lookAtMoon(placeOf('FN42'), lobe.utcMs).elevationDeg, 3.5, 0.5);
    expect(find('JJ00', 'AI09')).toEqual([]);
  });
});
