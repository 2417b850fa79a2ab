/** The echo test's accuracy, and the planner's speed. Usage: instruments.ts [TESTS] */
import { placeOf } from '../src/shared/amateur/locator.ts';
import { presetOf } from '../src/shared/budget/presets.ts';
import { mean } from '../src/shared/dsp/numbers.ts';
import { lookAtMoon } from '../src/shared/moon/position.ts';
import { Almanac } from '../src/shared/plan/almanac.ts';
import { DAY_MS } from '../src/shared/plan/prediction.ts';
import { findWindows } from '../src/shared/plan/windows.ts';
import { averageEchoes } from '../test/support/echoes.ts';

const count = Number(process.argv[2]) || 100;
const FIRST_SEED = 5000;
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2))).toFixed(2);
const found = (how) => Array.from({ length: count }, (_, i) => averageEchoes(FIRST_SEED + i, how)).filter(Boolean);

function secondsOf(work) {
  const startMs = performance.now();
  work();
  return (performance.now() - startMs) / 1000;
}

const { terminal } = presetOf('2m');
const ownPlace = placeOf('FN42');
const dxPlace = placeOf('JO62');
const fromUtcMs = Date.UTC(2027, 0);
const pair = {
  frequencyHz: 144e6,
  own: terminal,
  dx: terminal,
  solarFlux: [],
  mode: 'Q65-60A',
  ownPlace,
  dxPlace,
  keepOut: { horizon: [], sectors: [] },
  horizonDeg: 0,
  dxHorizonDeg: 0,
};
const planned = secondsOf(() => findWindows(new Almanac(), pair, fromUtcMs, fromUtcMs + 365 * DAY_MS));
const exact = secondsOf(() => {
  for (let utcMs = fromUtcMs; utcMs < fromUtcMs + 365 * DAY_MS; utcMs += 300_000)
    for (const place of [ownPlace, dxPlace]) lookAtMoon(place, utcMs);
});
console.log(
  `A year of windows: ${planned.toFixed(2)} s, ${(planned / exact).toFixed(2)} of the time of exact elevations every five minutes`,
);

for (const [snrDb, widthHz] of [
  [-30, 0.2],
  [-34, 0.2],
  [-24, 60],
]) {
  const echoes = found({ snrDb, widthHz });
  console.log(
    `${snrDb} dB, ${widthHz} Hz wide: found in ${echoes.length} of ${count} tests of 50 pulses, ` +
      `${rms(echoes.map((echo) => echo.snrDb - snrDb))} dB rms off, and stated as ±${rms(echoes.map((echo) => echo.uncertaintyDb))}`,
  );
}
console.log(
  `Noise alone: an echo in ${found({}).length} of ${count}. With a carrier at −32 dB: ${found({ carrierDb: -32 }).length}`,
);
