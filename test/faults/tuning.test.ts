import { describe, expect, test } from 'vitest';
import { formatAdif } from '../../src/main/log/adif.ts';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { dopplerRatio } from '../../src/shared/moon/path.ts';
import { icom, kenwood, yaesu } from '../simulators/radios.ts';
import { MOON_UP_UTC_MS } from '../support/engine.ts';
import { until } from '../support/processes.ts';
import { openShack } from './shack.ts';

/** Half the Doppler shift of our own echo, which is what "constant frequency on Moon" corrects each way. */
const oneWayHz = (frequencyHz, seconds) =>
  (frequencyHz * dopplerRatio(placeOf('FN42'), placeOf('FN42'), MOON_UP_UTC_MS + 1000 * seconds)) / 2;
const TRANSVERTER_3CM = { '3cm': { transverterOffsetHz: -10_224e6 } };

describe.concurrent('tuning', () => {
  test.for([
    ['refuses split commands while keyed', 'rig', 0, 'FT-991', yaesu],
    ['takes 800 ms to unkey and refuses tuning meanwhile', 'fake', 800, 'TS-2000', kenwood],
  ])('at 10 GHz, no period is lost to a radio that %s', async ([, split, unkeyTakesMs, model, speaks], context) => {
    const traits = { refusesTuningWhileKeyed: true, unkeyTakesMs };
    const patch = { rig: { split, model }, profiles: TRANSVERTER_3CM };
    const shack = await openShack(context, { band: '3cm', speaks, traits, patch, startSeconds: -3 });
    const { radio } = shack;
    await shack.do('enableTx', { enabled: true });
    await shack.runTo(2);
    await shack.hurryTo(47);
    await shack.when(({ tx }) => tx.phase === 'receiving');
    await until(() => Math.abs(radio.hz.A - 144.1e6 - oneWayHz(10_368.1e6, 50)) < 10);
    expect(radio.refusals).toBeGreaterThan(0);

    await shack.hurryTo(118.5);
    await shack.runTo(122);
    const refusals = radio.refusals;
    await shack.hurryTo(167);
    await shack.when(({ tx }) => tx.phase === 'receiving');
    expect(shack.station.activity.lines).toMatchObject([{ cutShort: false }, { cutShort: false }]);
    expect([shack.notices(), radio.refusals]).toEqual(['', refusals]);
    // Having been refused once, it holds the value for the middle of the period.
    expect(Math.abs(radio.keyedOnHz[1] - 144.1e6 + oneWayHz(10_368.1e6, 120 + 26.9))).toBeLessThan(1);
  });

  test.for([
    ['6cm', 5_760_100_000, 0, 'IC-905', '5760.100000'],
    ['3cm', 10_368_100_001, 0, 'IC-905', '10368.100001'],
    ['3cm', 10_368_099_999, -9936e6, 'IC-9700', '10368.099999'],
    ['1.25cm', 24_048_100_007, -23_904e6, 'IC-9700', '24048.100007'],
  ])(
    '%s, %i Hz with offset %i, reaches the dial and the log exactly',
    async ([band, frequencyHz, transverterOffsetHz, model, mhz], context) => {
      const dialHz = frequencyHz + transverterOffsetHz;
      const shack = await openShack(context, {
        ...{ band, startSeconds: -3, traits: { hz: { A: dialHz + 5000, B: dialHz } } },
        speaks: (radio) => icom(radio, { address: model === 'IC-905' ? 0xac : 0xa2, echo: true, transceive: true }),
        patch: { rig: { model }, profiles: { [band]: { frequencyHz, transverterOffsetHz } } },
      });
      await shack.do('choosePartner', { call: 'DL7UAE', grid: 'JO62' });
      await shack.do('enableTx', { enabled: true });
      await shack.runTo(1.5);
      expect(Math.abs(shack.radio.keyedOnHz[0] - dialHz + oneWayHz(frequencyHz, 3.5))).toBeLessThan(0.6);
      await shack.hurryTo(11);
      await shack.do('logContact');
      const [contact] = shack.log.values();
      expect(contact.frequencyHz).toBe(frequencyHz);
      expect(formatAdif([contact], '')).toContain(`<BAND:${band.length}>${band} <FREQ:${mhz.length}>${mhz} `);
    },
  );

  test('a radio that reads out of band blocks Tx, keeps its link and is left alone until the operator says', async (context) => {
    const shack = await openShack(context, { traits: { hz: { A: 14_074_000, B: 14_074_000 } }, startSeconds: -2 });
    await shack.do('enableTx', { enabled: true });
    await shack.runTo(1.5);
    const { tx, health } = shack.station.state;
    expect([tx.hold, health.rig.state]).toEqual(['The radio reads 14.074000 MHz, which is outside the 2m band', 'ok']);
    expect(shack.radio).toMatchObject({ hz: { A: 14_074_000 }, keyedOnHz: [] });
    await shack.do('retuneRig');
    await until(() => shack.radio.keyed);
    expect(shack.radio).toMatchObject({ keyedOnHz: [144_120_000], mode: 'USB' });
  });

  test("the radio's knob moves the sked frequency, and its mode switch holds Tx", async (context) => {
    const shack = await openShack(context);
    await shack.ready();
    shack.radio.hz.A = 144_131_500;
    await until(() => shack.station.settings.profiles['2m'].frequencyHz === 144_131_500);
    shack.radio.mode = 'FM';
    await shack.when(({ tx }) => tx.hold === 'The radio is in FM, not USB');
  });

  test('13 cm listens on 2304 and sends on 2320 through a second transverter', async (context) => {
    const profile = {
      txShiftHz: 16e6,
      transverterOffsetHz: -2160e6,
      txTransverterOffsetHz: -1888e6,
      dopplerMethod: 'none',
    };
    const shack = await openShack(context, { band: '13cm', patch: { profiles: { '13cm': profile } } });
    await shack.tune();
    await shack.do('halt');
    await until(() => shack.radio.hz.A === 144_100_000);
    await shack.ready();
    expect([shack.radio.keyedOnHz, shack.station.settings.profiles['13cm'].frequencyHz]).toEqual([
      [432_100_000],
      2_304_100_000,
    ]);
  });
});
