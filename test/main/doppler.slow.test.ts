/** Two real engines and the real decoder at 10 GHz, where the Doppler shift moves tens of hertz in a period. */
import { expect, test } from 'vitest';
import { MoonPath } from '../../src/main/practice/moon-path.ts';
import { SimulatedClock } from '../../src/main/practice/simulated-clock.ts';
import { SimulatedSite } from '../../src/main/practice/simulated-site.ts';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { dopplerCorrections } from '../../src/shared/moon/doppler-methods.ts';
import { dopplerRatio } from '../../src/shared/moon/path.ts';
import { MOON_UP_UTC_MS, settingsWith, startEngine } from '../support/engine.ts';

const SKED_HZ = 10_368_100_000;
const GRIDS = ['FN42', 'JO62'];

/** The frequency and drift of the sender's sync tone, as the listener's decoder gets it. */
async function hear(sender, listener) {
  const clock = new SimulatedClock(MOON_UP_UTC_MS - 5000, Infinity);
  const decoder = { decode: async ({ samples, mode, band }) => decodePeriod(samples, { mode, band }) };
  const ends = [sender, listener].map(({ method, rig = {} }, i) => {
    const profile = { dopplerMethod: method, rxAudioHz: 1270, toleranceHz: 100 };
    const settings = settingsWith(
      { myGrid: GRIDS[i], band: '3cm', searchPassband: false, profiles: { '3cm': profile } },
      { audio: { input: 'in', output: 'out' }, rig: { driver: 'rigctld', ...rig } },
    );
    const site = new SimulatedSite(clock, SKED_HZ, { azimuthDeg: 0, elevationDeg: 0 });
    return { site, settings: () => settings, engine: startEngine({ clock, devices: site, settings, decoder }) };
  });
  Object.assign(new MoonPath(clock, ends[0], ends[1], -10, 1), { fades: false });
  for (const [i, { engine }] of ends.entries()) await engine.do('choosePartner', { call: '', grid: GRIDS[1 - i] });
  await ends[0].engine.do('enableTx', { enabled: true });
  await ends[1].engine.runTo(54);
  await Promise.all(ends.map(({ engine }) => engine.station.close()));
  clock.stop();
  return ends[1].engine.station.activity.lines;
}

const CFOM = { method: 'constantOnMoon' };
const STILL = { retuneWhileKeyed: false, dopplerInAudio: true };

test.for([
  ['both on constant frequency on the Moon', CFOM, CFOM],
  ['the sender on full Doppler, by split', { method: 'fullToDx', rig: { split: 'rig' } }, { method: 'none' }],
  ['the listener on full Doppler', { method: 'none' }, { method: 'fullToDx' }],
  ['a sender that cannot retune, correcting in the audio', { method: 'fullToDx', rig: STILL }, { method: 'none' }],
  ['a listener correcting in the audio', { method: 'none' }, { method: 'fullToDx', rig: STILL }],
  ['steps of 100 Hz at both ends', { ...CFOM, rig: { stepHz: 100 } }, { ...CFOM, rig: { stepHz: 100 } }],
])('a signal holds still with %s', async ([, sender, listener]) => {
  const [line] = await hear(sender, listener);
  expect(line.message).toBe('CQ K1ABC FN42');
  expect(Math.abs(line.frequencyHz - 1270)).toBeLessThan(2);
  expect(Math.abs(line.driftHzPerMinute)).toBeLessThan(1.5);
});

test('uncorrected, that signal would move far', () => {
  const shiftHz = (seconds) =>
    SKED_HZ * dopplerRatio(placeOf(GRIDS[0]), placeOf(GRIDS[1]), MOON_UP_UTC_MS + 1000 * seconds);
  expect(Math.abs(shiftHz(60) - shiftHz(0))).toBeGreaterThan(50);
});

test('each method does what its table promises', () => {
  const [own, dx] = [700, -300];
  const of = (method) => dopplerCorrections(method, { self: 2 * own, mutual: own + dx });
  const onMoon = (method) => of(method).tx + own;
  const echo = (method) => onMoon(method) + own;
  expect(of('none')).toEqual({ rx: 0, tx: 0 });
  expect([onMoon('constantOnMoon'), of('constantOnMoon').rx]).toEqual([0, own]);
  expect([onMoon('fullToDx') + dx, of('fullToDx').rx]).toEqual([0, own + dx]);
  expect([of('ownEcho').tx, of('ownEcho').rx]).toEqual([0, echo('ownEcho')]);
  expect([onMoon('onDxEcho') + dx, of('onDxEcho').rx]).toEqual([2 * dx, own + dx]);
  expect([echo('callDx'), of('callDx').rx]).toEqual([0, 0]);
});
