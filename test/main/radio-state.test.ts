/** What the engine believes of the radio, on a simulated clock, where times are exact. */
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { skyOver } from '../../src/main/station/common/sky.ts';
import { volatileStateStore } from '../../src/main/station/common/state-store.ts';
import { parseSettings, patchSettings } from '../../src/shared/contract/settings.ts';
import { mayBeKeyed, stepPtt } from '../../src/shared/station/ptt-state.ts';
import { MOON_UP_UTC_MS, simulatedEngine } from '../support/engine.ts';

const STAGES = { '2m': { stages: [{ name: 'Amplifier', output: 'lcus', path: 'board', energisedOn: 'transmit' }] } };

/** `radio` is the simulated radio's front panel. `alter` may replace what the engine's link to it does. */
async function station(context, patch = {}, { alter = () => ({}), ...parts } = {}) {
  const cable = { isPulled: false };
  const relay = { isEnergised: null };
  const { promise: panel, resolve } = Promise.withResolvers();
  const devices = {
    async openRig() {
      const radio = await panel;
      const guarded = (method) => (argument) =>
        cable.isPulled ? Promise.reject(new Error('No answer')) : method(argument);
      await guarded(() => {})();
      const entries = Object.entries({ ...radio, ...alter(radio) });
      return Object.fromEntries(
        entries.map(([name, value]) => [name, /^(read|set)/.test(name) ? guarded(value) : value]),
      );
    },
    async openSwitch({ path }) {
      const set = async (isEnergised) => void (path === 'board' && (relay.isEnergised = isEnergised));
      return { name: path, set, close: () => set(false) };
    },
  };
  const engine = simulatedEngine(context, { audio: { input: '' }, ...patch }, { devices, ...parts });
  resolve(Object.getPrototypeOf(engine.site).openRig.call(engine.site));
  await engine.wait(2);
  const tune = () => engine.do('tune', { on: true }).then(() => engine.wait(2));
  return Object.assign(engine, { radio: await panel, cable, relay, tune, tx: () => engine.station.state.tx });
}

describe('a radio that was keyed and cannot be read', () => {
  test.for([
    [{ driver: 'none' }],
    [{ driver: 'none', ptt: 'vox' }],
    [{ driver: 'none', ptt: 'rts', pttPath: 'line' }],
    [{ ptt: 'rts', pttPath: 'line', confirmPtt: false }],
  ])('stays keyed for us across a change to %j', async ([rig], context) => {
    const engine = await station(context, { profiles: STAGES });
    await engine.tune();
    engine.cable.isPulled = true;
    await engine.wait(2);
    await engine.change({ rig });
    await engine.wait(10);
    expect([engine.relay.isEnergised, engine.tx().needsUnkeyConfirmation]).toEqual([true, true]);
    await expect(engine.do('tune', { on: true })).rejects.toThrow('Cannot tune');
    await engine.do('confirmUnkeyed');
    await engine.wait(3);
    expect([engine.relay.isEnergised, engine.tx().phase]).toEqual([false, 'receiving']);
  });

  test('is unkeyed by CAT when that returns, though PTT is now by a line', async (context) => {
    const engine = await station(context, { profiles: STAGES });
    await engine.tune();
    engine.cable.isPulled = true;
    await engine.wait(2);
    await engine.change({ rig: { ptt: 'rts', pttPath: 'line', confirmPtt: false } });
    engine.cable.isPulled = false;
    await engine.wait(4);
    expect([await engine.radio.readPtt(), engine.relay.isEnergised]).toEqual([false, false]);
  });

  test('is remembered after a quit, and forgotten once it has been read in receive', async (context) => {
    const stateStore = volatileStateStore();
    const first = await station(context, { profiles: STAGES }, { stateStore });
    await first.tune();
    first.cable.isPulled = true;
    expect([await first.station.close(), first.relay.isEnergised]).toEqual([
      expect.stringContaining('may still'),
      true,
    ]);
    expect(stateStore.read('radio')).toMatchObject({ version: 1, mayBeKeyed: true });
    const second = await station(context, { profiles: STAGES }, { stateStore });
    expect([second.relay.isEnergised, second.notices()]).toEqual([false, expect.stringContaining('last stopped')]);
    expect([await second.station.close(), stateStore.read('radio').mayBeKeyed]).toEqual([null, false]);
  });

  test.for([
    ['the released record', JSON.parse(readFileSync('test/released/radio-1.json', 'utf8')), null],
    ['a damaged record', null, null],
    ['a record of a clean stop', { version: 1, mayBeKeyed: false, keying: null }, false],
  ])('at a start with no radio and %s', async ([, record, isEnergised], context) => {
    const stateStore = volatileStateStore();
    await stateStore.write('radio', record);
    const engine = await station(context, { rig: { driver: 'none' }, profiles: STAGES }, { stateStore });
    expect([engine.relay.isEnergised, engine.tx().needsUnkeyConfirmation]).toEqual([isEnergised, isEnergised === null]);
    await engine.do('confirmUnkeyed');
  });
});

test('the operator cannot overrule a radio that reports transmit, and Tx does not resume after it', async (context) => {
  let isStuck = true;
  const alter = (radio) => ({ setPtt: async (keyed) => (keyed || !isStuck) && radio.setPtt(keyed) });
  const engine = await station(context, { profiles: STAGES }, { alter });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(56);
  await expect(engine.do('confirmUnkeyed')).rejects.toThrow('reports that it is transmitting');
  expect([engine.relay.isEnergised, engine.tx().enabled]).toEqual([true, false]);
  isStuck = false;
});

test('no sequence of events ends "may be keyed" except a reading, the operator, or the wiring that keyed it', async () => {
  const wiring = fc.constantFrom('a', 'b');
  const event = fc.oneof(
    wiring.map((each) => ({ type: 'keyOrdered', keying: { wiring: each, isByCat: true } })),
    fc.record({ type: fc.constantFrom('readInReceive', 'readWhileUnkeying'), isKeyed: fc.boolean() }),
    fc.record({ type: fc.constant('unkeyedWithoutReading'), wiring }),
    fc.record({ type: fc.constantFrom('unreachable', 'operatorConfirmed') }),
  );
  const property = fc.property(fc.array(event, { maxLength: 12 }), (events) => {
    let state = { phase: 'unread' };
    let keyedBy = null;
    for (const each of events) {
      const next = stepPtt(state, each);
      if (each.type === 'keyOrdered') keyedBy = each.keying.wiring;
      if (each.type === 'keyOrdered' || each.isKeyed) expect(mayBeKeyed(next)).toBe(true);
      const isEvidence = each.isKeyed === false || each.type === 'operatorConfirmed' || each.wiring === keyedBy;
      if (mayBeKeyed(state) && !isEvidence) expect(mayBeKeyed(next)).toBe(true);
      state = next;
    }
  });
  await fc.assert(property, { numRuns: 500 });
});

describe('the dial', () => {
  test.for([0, 100, 200, 300, 400])('that leaves the band %i ms into a second of Tx ends it', async (ms, context) => {
    const engine = await station(context);
    await engine.tune();
    await engine.wait(ms / 1000);
    await engine.radio.setFrequencyHz(432_100_000);
    await engine.wait(0.8);
    expect([await engine.radio.readPtt(), engine.notices()]).toEqual([
      false,
      expect.stringContaining('moved to 432.1'),
    ]);
    await engine.wait(2);
    expect([await engine.radio.readFrequencyHz(), engine.tx().hold]).toEqual([
      432_100_000,
      expect.stringContaining('outside'),
    ]);
  });

  test('that is knocked within the band in Tx ends it, and goes back to the sked', async (context) => {
    const engine = await station(context);
    await engine.tune();
    await engine.radio.setFrequencyHz(144_123_000);
    await engine.wait(3);
    expect([engine.isRadiating(), await engine.radio.readFrequencyHz(), engine.tx().hold]).toEqual([
      false,
      144_120_000,
      null,
    ]);
    expect(engine.station.settings.profiles['2m'].frequencyHz).toBe(144_120_000);
  });

  test('split that is turned on in Tx ends it', async (context) => {
    const engine = await station(context);
    await engine.tune();
    await engine.radio.setSplit(true);
    await engine.wait(0.8);
    expect([engine.isRadiating(), engine.notices()]).toEqual([false, expect.stringContaining('split was turned on')]);
  });

  /** Our echo is 8 kHz high, and falls by 3 Hz a second. */
  const fastSky = (...grids) => ({
    ...skyOver(...grids),
    ratios: (utcMs) => ({ self: (8000 - (3 * (utcMs - MOON_UP_UTC_MS)) / 1000) / 10_368.1e6, mutual: null }),
  });

  /** Four transmissions at 10 GHz. Returns how far each began from its mid-period dial. */
  async function fourTransmissions(context, tunes) {
    const starts = [];
    const alter = (radio) => ({
      setFrequencyHz: (dialHz) => tunes(radio, dialHz),
      setPtt: async (keyed) => (keyed && starts.push(await radio.readFrequencyHz()), radio.setPtt(keyed)),
    });
    const profiles = { '3cm': { transverterOffsetHz: -10_224e6, dopplerMethod: 'callDx' } };
    const engine = await station(context, { band: '3cm', profiles }, { alter, skyOver: fastSky });
    await engine.do('enableTx', { enabled: true });
    const middles = [];
    for (let count = 0; count < 4; count++) {
      await engine.runTo(120 * count + 24.4);
      middles.push(engine.station.state.tuning.txDialHz);
    }
    await engine.runTo(420);
    expect(engine.station.activity.lines.map(({ cutShort }) => cutShort)).toEqual([false, false, false, false]);
    expect(engine.station.settings.profiles['3cm'].frequencyHz).toBe(10_368_100_000);
    return starts.map((dialHz, i) => Math.abs(dialHz - middles[i]));
  }

  test('of a radio that ignores retunes while keyed is held at the mid-period value, and the sked stays', async (context) => {
    const missesHz = await fourTransmissions(
      context,
      async (radio, hz) => (await radio.readPtt()) || radio.setFrequencyHz(hz),
    );
    expect(missesHz[0]).toBeGreaterThan(20);
    expect(missesHz.slice(1)).toEqual([0, 0, 0]);
  });

  test('of a radio that only rounds to 10 Hz goes on following Doppler', async (context) => {
    const missesHz = await fourTransmissions(context, (radio, hz) => radio.setFrequencyHz(hz - (hz % 10)));
    expect(Math.min(...missesHz)).toBeGreaterThan(20);
  });
});

describe('a transverter offset', () => {
  const withOffset = (band, offsetMhz, key = 'transverterOffsetHz') => ({
    profiles: { [band]: { [key]: 1e6 * offsetMhz } },
  });

  test.for([
    ['3cm', 10_224],
    ['3cm', 9936],
    ['23cm', 1152],
    ['13cm', 2160],
    ['70cm', 404],
    ['2m', 116],
    ['6m', 22],
    ['1.25cm', 23_904],
  ])('on %s of %i MHz is taken with a minus sign, and refused without', ([band, offsetMhz]) => {
    for (const key of ['transverterOffsetHz', 'txTransverterOffsetHz']) {
      const settings = patchSettings(parseSettings({}), withOffset(band, -offsetMhz, key));
      expect(() => patchSettings(settings, withOffset(band, offsetMhz, key))).toThrow('With a minus sign');
    }
  });

  test('may convert downwards or correct an oscillator, but not reach below zero', () => {
    const patched = (...how) => patchSettings(parseSettings({}), withOffset(...how));
    expect(patched('6m', 94).profiles['6m'].transverterOffsetHz).toBe(94e6);
    expect(patched('1.25cm', 0.003).profiles['1.25cm'].transverterOffsetHz).toBe(3000);
    expect(() => patched('23cm', -10_224)).toThrow('would put the radio on -8927');
  });

  test('that was stored wrong still opens, holds Tx, and never reaches the radio', async (context) => {
    const stored = { myCall: 'K1ABC', myGrid: 'FN42', band: '3cm', rig: { driver: 'rigctld' } };
    const settings = parseSettings({ ...stored, ...withOffset('3cm', 10_224) });
    const engine = await station(context, {}, { settings, startUtcMs: MOON_UP_UTC_MS });
    await engine.change({ watchdogMinutes: 10 });
    await engine.do('retuneRig');
    await engine.wait(2);
    expect([await engine.radio.readFrequencyHz(), engine.tx().hold]).toEqual([
      144_120_000,
      expect.stringContaining('20592.1'),
    ]);
  });
});
