import { describe, expect, test } from 'vitest';
import { sleep } from '../../src/main/device/clock.ts';
import { formatAdif } from '../../src/main/log/adif.ts';
import { Practice } from '../../src/main/practice/practice.ts';
import { DEFAULT_KEYING, modulate } from '../../src/shared/modes/cw/morse.ts';
import { MOON_UP_UTC_MS, settingsWith, simulatedEngine } from '../support/engine.ts';

const inCw = (mode = 'CW-60') => ({ profiles: { '2m': { mode, frequencyHz: 144_050_000 } } });

test('a contact is copied by ear, step by step, and logged as CW', async (context) => {
  const engine = simulatedEngine(context, inCw());
  const copy = (step, report = 'O') => engine.do('copyByEar', { step, report });
  await engine.do('choosePartner', { call: 'W6XYZ', grid: 'CN87' });
  await engine.do('chooseCwReport', { report: '559' });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(100);
  for (const step of ['rogerReport', 'roger', 'bye']) await expect(copy(step)).rejects.toThrow('not yet sent');
  await copy('report', 'M');
  await engine.runTo(230);
  expect(engine.log.size).toBe(0);
  await copy('roger');
  await engine.runTo(420);
  expect(engine.sent()).toEqual(['W6XYZ DE K1ABC K1ABC', 'W6XYZ DE K1ABC R559 R559 R559', 'W6XYZ DE K1ABC TNX 73']);
  expect([...engine.log.values()]).toMatchObject([
    { call: 'W6XYZ', mode: 'CW', reportSent: '559', reportReceived: 'M', complete: true, frequencyHz: 144_050_000 },
  ]);
  expect(formatAdif([...engine.log.values()], '')).toMatch(/<MODE:2>CW <PROP_MODE/);
  expect(engine.station.state.tx.enabled).toBe(false);
});

test.for([
  ['CW-60', 60],
  ['CW-120', 120],
  ['CW-150', 150],
])('%s fills its own period, with the carrier on the sked frequency', async ([mode, seconds], context) => {
  const startUtcMs = Math.ceil(MOON_UP_UTC_MS / 1_200_000) * 1_200_000;
  const engine = simulatedEngine(context, inCw(mode), { startUtcMs: startUtcMs - 10_000 });
  await engine.do('enableTx', { enabled: true });
  const [times, carriers] = [[], new Set()];
  while (engine.clock.utcMs() < startUtcMs + 2000 * seconds) {
    await engine.wait(0.05);
    if (!engine.isRadiating()) continue;
    times.push((engine.clock.utcMs() - startUtcMs) / 1000);
    carriers.add(engine.site.radiatedHz(engine.clock.monotonicMs()));
  }
  expect([...carriers]).toEqual([144_050_000]);
  expect(times[0]).toBeCloseTo(1.1, 0);
  expect(times.at(-1) > seconds - 10 && times.at(-1) < seconds - 3).toBe(true);
});

test('a late change begins the new text afresh, and it counts only once it has all been sent', async (context) => {
  const engine = simulatedEngine(context, inCw());
  await engine.do('choosePartner', { call: 'W6XYZ', grid: '' });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(12);
  await engine.do('copyByEar', { step: 'calls', report: 'O' });
  await engine.runTo(30);
  expect([engine.station.state.tx.message, engine.station.state.qso.sent]).toEqual(['W6XYZ DE K1ABC OOO OOO', {}]);
  await engine.runTo(58);
  expect([engine.station.state.tx.phase, engine.station.state.qso.sent]).toEqual([
    'receiving',
    { report: 'W6XYZ DE K1ABC OOO OOO' },
  ]);
});

test('text that is too long for the period is refused, not cut', async (context) => {
  const engine = simulatedEngine(context, { ...inCw(), cw: { wordsPerMinute: 5, letterGapDots: 12 } });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(30);
  expect([engine.sent(), engine.notices()]).toEqual([[], expect.stringContaining('does not fit')]);
});

describe('a key line', () => {
  async function keyed(context, radioMode = 'CW') {
    const edges = [];
    const fault = { isLost: false };
    const engine = simulatedEngine(context, {
      ...inCw(),
      audio: { output: '' },
      cw: { keyLine: 'dtr', keyPath: 'key' },
    });
    const [openRig, { site, clock }] = [engine.site.openRig.bind(engine.site), engine];
    site.openRig = async () => ({ ...(await openRig()), readMode: async () => radioMode });
    const set = async (isDown) => {
      if (fault.isLost) throw new Error('The port has gone');
      if (isDown !== (edges.at(-1)?.isDown ?? false))
        edges.push({
          isDown,
          seconds: (clock.utcMs() - MOON_UP_UTC_MS) / 1000,
          hasPtt: site.listeningHz(clock.monotonicMs()) === null,
        });
    };
    site.openSwitch = async () => ({ name: 'key', set, close: async () => undefined });
    await engine.change({ rig: { port: 1 }, cw: { keyPath: 'another' } });
    await engine.do('enableTx', { enabled: true });
    return Object.assign(engine, { edges, fault });
  }

  test('keys the same Morse as the audio would, inside PTT, with the dial on the sked frequency', async (context) => {
    const engine = await keyed(context);
    await engine.runTo(59);
    const expected = modulate('CQ CQ CQ DE K1ABC K1ABC', 0, 56, DEFAULT_KEYING).keyDown.flat();
    const [{ seconds: first }] = engine.edges;
    expect(engine.edges.map(({ seconds }) => seconds - first)).toEqual(
      expected.map((seconds) => expect.closeTo(seconds, 2)),
    );
    expect(engine.edges.every(({ hasPtt }) => hasPtt)).toBe(true);
    expect(engine.station.state.tuning.txDialHz).toBe(144_050_000);
  });

  test('is lifted by Halt before PTT is', async (context) => {
    const engine = await keyed(context);
    await engine.runTo(1.2);
    expect(engine.edges.at(-1).isDown).toBe(true);
    await engine.do('halt');
    await engine.runTo(20);
    expect(engine.edges.slice(1)).toMatchObject([{ isDown: false, hasPtt: true }]);
  });

  test('that is lost ends the transmission', async (context) => {
    const engine = await keyed(context);
    await engine.runTo(5);
    engine.fault.isLost = true;
    await engine.runTo(8);
    expect(engine.station.state.tx.phase).toBe('receiving');
    expect(engine.station.activity.lines).toMatchObject([{ cutShort: true }]);
  });

  test('is never keyed with the radio in USB', async (context) => {
    const engine = await keyed(context, 'USB');
    await engine.runTo(20);
    expect([engine.edges, engine.station.state.tx.hold]).toEqual([[], 'The radio is in USB, not CW']);
  });

  test.for([
    [{ rig: { ptt: 'vox' } }, 'needs PTT'],
    [{ rig: { ptt: 'dtr', pttPath: 'key' } }, 'PTT line'],
    [{ rig: { driver: 'serial', path: 'key', holdHigh: 'both' } }, 'held high'],
    [{ profiles: { '2m': { stages: [{ name: 'Amplifier', output: 'dtr', path: 'key' }] } } }, 'uses the CW key line'],
    [{ audio: { output: 'codec', monitor: 'codec' } }, 'feeds the radio'],
  ])('cannot be wired as %j', ([patch, reason]) => {
    expect(() => settingsWith({ cw: { keyLine: 'dtr', keyPath: 'key' } }, patch)).toThrow(reason);
  });
});

test('the practice partner sends CW that the monitor plays, and answers each step', async () => {
  const [log, peaks] = [[], []];
  const practice = new Practice({
    ...{
      settings: settingsWith(inCw(), { txFirst: false, profiles: { '2m': { dopplerMethod: 'constantOnMoon' } } }),
      seed: 1,
      snrDb: 0,
      speed: Infinity,
      fromUtcMs: MOON_UP_UTC_MS,
    },
    ...{
      decoder: {},
      emit: () => undefined,
      savePeriod: async () => undefined,
      saveContact: (contact) => log.push(contact),
    },
    onMonitor: (samples) => peaks.push(Math.max(...samples)),
  });
  const perform = (type, more) => practice.station.perform({ type, ...more });
  await sleep(practice.clock, 55_000);
  // Dashes stand well over the gaps between words.
  const heard = peaks.slice(75).toSorted((a, b) => a - b);
  expect(heard.at(-20) / heard[20]).toBeGreaterThan(3);
  await perform('choosePartner', { call: practice.view.partnerCall, grid: '' });
  await perform('enableTx', { enabled: true });
  for (const [step, theirs] of [
    ['report', 'OOO OOO'],
    ['roger', 'RRR RRR'],
  ]) {
    await sleep(practice.clock, 120_000);
    expect(practice.view.partnerMessage).toBe(`K1ABC DE ${practice.view.partnerCall} ${theirs}`);
    await perform('copyByEar', { step, report: 'O' });
  }
  expect(log.at(-1)).toMatchObject({ mode: 'CW', complete: true });
  await practice.close();
});
