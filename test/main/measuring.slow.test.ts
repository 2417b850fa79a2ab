/** The echo test and noise measurements, in the real engine. */
import { describe, expect, test } from 'vitest';
import { MoonPath } from '../../src/main/practice/moon-path.ts';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { lookAtMoon, lookAtSun } from '../../src/shared/moon/position.ts';
import { simulatedEngine } from '../support/engine.ts';

const RADIANS = Math.PI / 180;

async function measuring(context, patch, options = {}) {
  const stored = [];
  const engine = simulatedEngine(context, patch, { saveMeasurement: (each) => stored.push(each), ...options });
  await engine.wait(3);
  const view = (kind) => engine.station.state.measure[kind];
  const runUntil = async (isOver) => {
    for (let seconds = 0; seconds < 3000 && !isOver(); seconds++) await engine.wait(1);
  };
  return Object.assign(engine, { stored, view, runUntil });
}

describe('the echo test', () => {
  async function echoing(context, patch, snrDb = -15, seed = 1) {
    const engine = await measuring(context, patch);
    const end = { site: engine.site, settings: () => engine.station.settings };
    const random = new Random(1);
    engine.site.listen = (samples, _, cross = []) => {
      for (const channel of [samples, cross]) channel.forEach((_, i) => (channel[i] = 0.02 * random.gaussian()));
    };
    new MoonPath(engine.clock, end, end, snrDb, seed);
    const run = async (pulses) => {
      await engine.do('testEcho', { pulses });
      await engine.runUntil(() => !engine.view('echo').running);
      return engine.view('echo');
    };
    return Object.assign(engine, { run });
  }

  test.for([
    ['2m', {}],
    ['3cm', { split: 'rig' }],
    ['3cm', { stepHz: 100, retuneWhileKeyed: false }],
  ])('on %s with %j hears its echo where it is predicted, and stores the result', async ([band, rig], context) => {
    const engine = await echoing(context, { band, rig });
    const { result, problem, heardSeconds } = await engine.run(25);
    expect([problem, result.pulses, heardSeconds > 1.7]).toEqual([null, 25, true]);
    expect(Math.abs(result.echo.snrDb + 15)).toBeLessThan(2);
    expect(Math.abs(result.echo.frequencyErrorHz)).toBeLessThan(band === '2m' ? 0.3 : 6);
    expect(result.predictedSnrDb).toBeCloseTo(-14, -1);
    expect(engine.stored).toEqual([result]);
    expect([engine.station.isOperating, engine.sent()]).toEqual([false, []]);
  });

  test.for([0, 45, 90, 135])(
    'with two polarisations, measures the whole of an echo turned by %d°',
    async (angleDeg, context) => {
      const seed = Array.from({ length: 500 }, (_, i) => i).find(
        (i) => Math.abs(180 * new Random(~i).uniform() - angleDeg) < 2,
      );
      const measureDb = async (inputChannel) =>
        (await (await echoing(context, { audio: { inputChannel } }, -15, seed)).run(15)).result.echo.snrDb;
      // One antenna is simulated as aligned, and the seed gives both the same fading.
      expect(Math.abs((await measureDb('dualPol')) - (await measureDb('left')))).toBeLessThan(0.6);
    },
  );

  test.for(['left', 'dualPol'])('reports no echo in noise on %s', async (inputChannel, context) => {
    const engine = await echoing(context, { audio: { inputChannel } }, -90);
    expect((await engine.run(10)).result).toMatchObject({ pulses: 10, echo: null });
  });

  test.for([
    [1400, 3],
    [2500, 0],
  ])('warns of %d ms of release', async ([releaseMs, pulses], context) => {
    const { problem, result } = await (await echoing(context, { rig: { releaseMs } })).run(3);
    expect([problem, result.pulses]).toEqual([expect.stringContaining('so long to return to receive'), pulses]);
  });

  test.for([
    ['Halt', (engine) => engine.do('halt')],
    ['Stop', (engine) => engine.do('stopMeasuring')],
    [
      'a change of band',
      (engine) =>
        engine
          .do('halt')
          .then(() => engine.wait(1))
          .then(() => engine.change({ band: '70cm' })),
    ],
    ['a change of frequency', (engine) => engine.change({ profiles: { '2m': { frequencyHz: 144_130_000 } } })],
    [
      'a no-transmit sector',
      (engine) => engine.change({ keepOut: { sectors: [{ fromDeg: 0, toDeg: 360, belowDeg: 90 }] } }),
    ],
    ['a step of the clock', (engine) => engine.clock.stepUtc(5000)],
  ])('ends for good at %s', async ([, interrupt], context) => {
    const engine = await echoing(context, {});
    await engine.do('testEcho', { pulses: 50 });
    await engine.wait(1.5);
    expect(engine.isRadiating()).toBe(true);
    await interrupt(engine);
    for (let i = 0; i < 100; i++) expect((await engine.wait(0.3), engine.isRadiating())).toBe(false);
    expect([engine.view('echo').running, engine.station.isOperating]).toEqual([false, false]);
  });

  test('obeys the watchdog, and does not begin under a hold or beside a contact', async (context) => {
    const engine = await echoing(context, { watchdogMinutes: 2 });
    expect((await engine.run(200)).result.pulses).toBeLessThan(20);
    expect(engine.notices()).toContain('watchdog');
    await engine.wait(2);
    await engine.do('enableTx', { enabled: true });
    await expect(engine.run(1)).rejects.toThrow('Halt Tx');
    await engine.do('halt');
    await engine.change({ myGrid: 'QE37' });
    await expect(engine.run(1)).rejects.toThrow('below the horizon');
  });
});

describe('noise', () => {
  const NOON_UTC_MS = Date.UTC(2027, 5, 1, 15);

  /** The truth is summed over the disc here, with none of the product's formulas. */
  async function underSun(
    context,
    { band, mhz, beamDeg, meritDb, fluxSfu, errorDeg = [0, 0], patch = {}, look = lookAtSun, startUtcMs = NOON_UTC_MS },
  ) {
    const engine = await measuring(
      context,
      { band, rotator: { driver: 'rotctld' }, solarFlux: [{ frequencyMhz: mhz, fluxSfu }], ...patch },
      { startUtcMs },
    );
    const peak = (10 ** (meritDb / 10) * fluxSfu * (299.8 / mhz) ** 2) / 3.47;
    const disc = [];
    for (let x = -0.26; x < 0.27; x += 0.04)
      for (let y = -0.26; y < 0.27; y += 0.04) if (Math.hypot(x, y) < 0.265) disc.push([x, y]);
    const random = new Random(mhz);
    engine.site.listen = (samples) => {
      const [source, { azimuthDeg, elevationDeg }] = [look(placeOf('FN42'), engine.clock.utcMs()), engine.site.antenna];
      const [across, up] = engine.handAim?.() ?? [
        (azimuthDeg - errorDeg[0] - source.azimuthDeg) * Math.cos(source.elevationDeg * RADIANS),
        elevationDeg - errorDeg[1] - source.elevationDeg,
      ];
      const share =
        disc.reduce((sum, [x, y]) => sum + Math.exp((-2.773 * ((x - across) ** 2 + (y - up) ** 2)) / beamDeg ** 2), 0) /
        disc.length;
      const rms = 0.01 * Math.sqrt(1 + peak * share);
      samples.forEach((_, i) => (samples[i] = rms * random.gaussian()));
    };
    const measure = async (method, source = 'sun') => {
      await engine.do('measureNoise', { source, method });
      await engine.runUntil(() => engine.view('noise').phase === 'ended');
      return engine.view('noise');
    };
    return Object.assign(engine, { measure });
  }

  test.for([
    { band: '70cm', mhz: 432, beamDeg: 11.5, meritDb: 5, fluxSfu: 35, errorDeg: [-4, 2] },
    { band: '23cm', mhz: 1296, beamDeg: 5, meritDb: 12, fluxSfu: 80, errorDeg: [2.5, -1.5] },
    { band: '3cm', mhz: 10_368, beamDeg: 0.9, meritDb: 23, fluxSfu: 330, errorDeg: [0.4, 0.3] },
  ])('a cross scan on $band finds G/Ts, the beamwidth and the pointing error', async (truth, context) => {
    const engine = await underSun(context, truth);
    const { result, problem } = await engine.measure('scan');
    const { beamwidthDeg, azimuthOffsetDeg, elevationOffsetDeg } = result.scan;
    expect([problem, engine.stored, engine.station.state.antenna.target]).toEqual([null, [result], 'off']);
    expect(Math.abs(result.gOverTsDb - truth.meritDb)).toBeLessThan(0.3);
    expect(Math.abs(beamwidthDeg / truth.beamDeg - 1)).toBeLessThan(0.05);
    expect(Math.hypot(azimuthOffsetDeg - truth.errorDeg[0], elevationOffsetDeg - truth.errorDeg[1])).toBeLessThan(
      truth.beamDeg / 10,
    );

    await engine.change({ rotator: { azimuthOffsetDeg, elevationOffsetDeg } });
    expect((await engine.measure('rotator')).result.yDb).toBeCloseTo(result.yDb, 0);
  });

  const DISH = { band: '23cm', mhz: 1296, beamDeg: 5.5, meritDb: 11, fluxSfu: 60 };

  test('by hand, each reading waits for the operator', async (context) => {
    const engine = await underSun(context, { ...DISH, patch: { rotator: { driver: 'none' } } });
    await expect(engine.measure('scan')).rejects.toThrow('needs a rotator');
    engine.handAim = () => (engine.view('noise')?.aim === 'sun' ? [0, 0] : [60, 0]);
    await engine.do('measureNoise', { source: 'sun', method: 'byHand' });
    for (const aim of ['coldSky', 'sun', 'coldSky']) {
      await engine.wait(10);
      expect(engine.view('noise')).toMatchObject({ phase: 'waiting', aim });
      await engine.do('takeReading');
    }
    await engine.wait(10);
    expect(engine.view('noise').result.gOverTsDb).toBeCloseTo(11, 0);
  });

  test("the Moon's noise gives G/Ts too", async (context) => {
    // 207 K over the disc at that day's range.
    const fluxSfu = (2 * 1.38e-23 * 207.3 * Math.PI * (1737.4 / 352_500) ** 2 * 1e22) / (299.8 / 10_368) ** 2;
    const truth = {
      band: '3cm',
      mhz: 10_368,
      beamDeg: 1,
      meritDb: 23,
      fluxSfu,
      look: lookAtMoon,
      startUtcMs: Date.UTC(2026, 11, 23, 3),
    };
    expect(
      Math.abs((await (await underSun(context, truth)).measure('rotator', 'moon')).result.gOverTsDb - 23),
    ).toBeLessThan(0.3);
  });

  test.for([
    ['a deaf receiver', { meritDb: -30 }, 'rotator', 'AGC'],
    ['clipping', { meritDb: 40 }, 'rotator', 'clipping'],
    ['a mount far out of true', { errorDeg: [0, 7] }, 'scan', 'did not cross the peak'],
  ])('%s gives a reason, and no figure', async ([, fault, method, reason], context) => {
    const engine = await underSun(context, { ...DISH, ...fault });
    expect(await engine.measure(method)).toMatchObject({ result: null, problem: expect.stringContaining(reason) });
    expect(engine.stored).toEqual([]);
  });

  test('ends if the station is told to transmit, and needs the Sun to be up', async (context) => {
    const engine = await underSun(context, DISH);
    await engine.do('measureNoise', { source: 'sun', method: 'scan' });
    await engine.do('enableTx', { enabled: true });
    expect([engine.view('noise').phase, engine.station.state.antenna.target]).toEqual(['ended', 'off']);
    await engine.do('halt');
    await engine.change({ myGrid: 'QE37' });
    await expect(engine.measure('rotator')).rejects.toThrow('too low');
  });
});
