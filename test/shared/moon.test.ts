import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { skyOver } from '../../src/main/station/common/sky.ts';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { moonFigures } from '../../src/shared/moon/figures.ts';
import { angleBetweenDeg, lookAtMoon, nextRiseAndSet } from '../../src/shared/moon/position.ts';
import { needShared } from '../support/counterparts.ts';

const AT_MS = Date.UTC(2026, 11, 21, 22);

test('position and Doppler agree with JPL DE405', (context) => {
  const rows = readFileSync(needShared(context, 'ephemeris/moon-de405.csv'), 'utf8').trim().split('\n').slice(1);
  const worst = { positionDeg: 0, rangeKm: 0, delayMs: 0, dopplerHz: 0 };
  for (const row of rows) {
    const [utc, grid, dxGrid, ...figures] = row.split(',');
    const [azimuthDeg, elevationDeg, rangeKm, delaySeconds, selfHz, dxHz] = figures.map(Number);
    const ours = moonFigures(placeOf(grid), placeOf(dxGrid), 10_368e6, Date.parse(utc));
    worst.positionDeg = Math.max(worst.positionDeg, angleBetweenDeg(ours, { azimuthDeg, elevationDeg }));
    worst.rangeKm = Math.max(worst.rangeKm, Math.abs(ours.rangeKm - rangeKm));
    worst.delayMs = Math.max(worst.delayMs, 1000 * Math.abs(ours.echoDelaySeconds - delaySeconds));
    worst.dopplerHz = Math.max(
      worst.dopplerHz,
      Math.abs(ours.selfDopplerHz - selfHz),
      Math.abs(ours.dxDopplerHz - dxHz),
    );
  }
  console.log(`Worst of ${rows.length} rows against DE405:`, worst);
  expect(rows).toHaveLength(200);
  for (const [name, limit] of Object.entries({ positionDeg: 0.02, rangeKm: 20, delayMs: 1, dopplerHz: 2 }))
    expect(worst[name], name).toBeLessThan(limit);
});

test('the Moon is on the horizon at the times of rise and set', () => {
  for (const grid of ['FN42', 'QE37', 'KP20']) {
    const { riseUtcMs, setUtcMs } = nextRiseAndSet(placeOf(grid), AT_MS);
    const sides = (utcMs) => [-10_000, 10_000].map((ms) => lookAtMoon(placeOf(grid), utcMs + ms).elevationDeg > 0);
    expect([...sides(riseUtcMs), ...sides(setUtcMs)]).toEqual([false, true, true, false]);
  }
  expect(nextRiseAndSet(placeOf('JR09'), AT_MS)).toEqual({ riseUtcMs: null, setUtcMs: null });
});

test('the two ends of a path agree on spread, and see opposite polarisation offsets', () => {
  const here = moonFigures(placeOf('FN42'), placeOf('JO62'), 1296e6, AT_MS);
  const there = moonFigures(placeOf('JO62'), placeOf('FN42'), 1296e6, AT_MS);
  expect(here.dxSpreadHz).toBeCloseTo(there.dxSpreadHz);
  expect(here.polarisationOffsetDeg).toBeCloseTo(-there.polarisationOffsetDeg);
  expect(Math.abs(here.polarisationOffsetDeg)).toBeGreaterThan(10);
});

test("a day's widest spread is about what the Earth's turning gives", () => {
  // From the Moon, a station on the equator moves at up to 465 m/s: 4·R·f·v/(c·D) limb to limb.
  const expectedHz = (4 * 1737.4 * 1e9 * 0.465) / (299_792 * 365_000);
  const spreads = Array.from(
    { length: 24 },
    (_, hour) => moonFigures(placeOf('JJ00'), null, 1e9, AT_MS + hour * 3600_000).selfSpreadHz,
  );
  expect(Math.max(...spreads) / expectedHz).toBeGreaterThan(0.75);
  expect(Math.max(...spreads) / expectedHz).toBeLessThan(1.35);
});

test("the engine's interpolated Doppler is as good as the exact one", () => {
  const exact = moonFigures(placeOf('FN42'), placeOf('JO62'), 47e9, AT_MS + 4321);
  expect(47e9 * skyOver('FN42', 'JO62').ratios(AT_MS + 4321).mutual).toBeCloseTo(exact.dxDopplerHz, 0);
});

test('a locator stands for its centre', () => {
  expect(placeOf('FN42')).toEqual({ latitudeDeg: expect.closeTo(42.5), longitudeDeg: expect.closeTo(-71) });
  expect(placeOf('fn42hn')).toEqual({
    latitudeDeg: expect.closeTo(42.5625, 4),
    longitudeDeg: expect.closeTo(-71.375, 4),
  });
  for (const bad of ['', 'FN4', 'SS00', 'FN42yz', 'FN42h']) expect(() => placeOf(bad)).toThrow('not a locator');
});
