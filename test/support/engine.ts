/** The real engine, with whatever clock and devices a test gives it. */
import { sleep } from '../../src/main/device/clock.ts';
import { SimulatedClock } from '../../src/main/practice/simulated-clock.ts';
import { SimulatedSite } from '../../src/main/practice/simulated-site.ts';
import { Station } from '../../src/main/station/station.ts';
import { BANDS } from '../../src/shared/amateur/bands.ts';
import { parseSettings, patchSettings, profileOf } from '../../src/shared/contract/settings.ts';

/** An even minute. The Moon is 30° up in the east from FN42, and in sight of JO62, for hours to come. */
export const MOON_UP_UTC_MS = Date.UTC(2026, 11, 21, 21, 50);

const BASE = parseSettings({
  myCall: 'K1ABC',
  myGrid: 'FN42',
  txFirst: true,
  profiles: Object.fromEntries(BANDS.map((band) => [band, { mode: band === '2m' ? 'JT65B' : 'JT65C' }])),
});
export const settingsWith = (...patches) => patches.reduce(patchSettings, BASE);

export const decodeOf = (message, more = {}) => ({
  ...{
    message,
    snrDb: -21,
    dtSeconds: 2.5,
    frequencyHz: 1300,
    driftHzPerMinute: 0,
    widthHz: 0,
    assist: null,
    doubtful: false,
    periods: 1,
  },
  shorthand: ['RO', 'RRR', '73'].includes(message),
  ...more,
});

/** Each call of the decoder takes the next entry of `script`, unless the test gives a decoder of its own. */
export function startEngine(parts) {
  const engine = { clock: parts.clock, script: [], log: new Map(), saved: [], periods: [] };
  const station = new Station({
    decoder: { decode: async () => engine.script.shift() ?? [] },
    saveSettings: (settings) => engine.saved.push(settings),
    saveContact: (contact) => engine.log.set(contact.id, contact),
    savePeriod: async (utcMs) => engine.periods.push(utcMs),
    emit: () => undefined,
    ...parts,
  });
  return Object.assign(engine, {
    station,
    do: (type, more = {}) => station.perform({ type, ...more }),
    change: (patch) => station.perform({ type: 'changeSettings', patch }),
    notices: () => station.state.notices.map(({ level, text }) => `${level}: ${text}`).join('\n'),
    sent: () => station.activity.lines.filter(({ kind }) => kind === 'sent').map(({ message }) => message),
    wait: (seconds) => sleep(parts.clock, 1000 * seconds),
    /** In seconds from MOON_UP_UTC_MS. */
    runTo: (seconds) => sleep(parts.clock, MOON_UP_UTC_MS + 1000 * seconds - parts.clock.utcMs()),
  });
}

/** A whole simulated station at full speed. `devices` may replace some of its devices. */
export function simulatedEngine(
  context,
  patch = {},
  { startSeconds = -10, startUtcMs = MOON_UP_UTC_MS + 1000 * startSeconds, devices = {}, ...parts } = {},
) {
  const settings = settingsWith({ audio: { input: 'in', output: 'out' }, rig: { driver: 'rigctld' } }, patch);
  const clock = new SimulatedClock(startUtcMs, Infinity);
  const { frequencyHz, transverterOffsetHz } = profileOf(settings);
  const site = Object.assign(
    new SimulatedSite(clock, frequencyHz + transverterOffsetHz, { azimuthDeg: 0, elevationDeg: 0 }),
    devices,
  );
  const engine = startEngine({ clock, devices: site, settings, ...parts });
  context.onTestFinished(() => engine.station.close().then(() => clock.stop()));
  return Object.assign(engine, { site, isRadiating: () => site.radiatedHz(clock.monotonicMs()) !== null });
}
