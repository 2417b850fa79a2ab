/** The built program is signalled in mid-transmission. */
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { nowMs, relayBoard } from '../simulators/pty.ts';
import { icom, Radio } from '../simulators/radios.ts';
import { CODEC_SETTING, soundCards } from '../simulators/sound-cards.ts';
import { needPrograms } from '../support/counterparts.ts';
import { start, startDaemon, until } from '../support/processes.ts';
import { connectTo, startServe } from '../support/serve.ts';
import { workbench } from './shack.ts';

const UNKEYED_WITHIN_MS = 2000;

async function radioBy(context, driver, plug) {
  if (driver === 'rigctld') {
    needPrograms(context, 'rigctld');
    const daemon = await startDaemon('rigctld');
    context.onTestFinished(() => daemon.stop());
    return { rig: { driver, port: daemon.port }, isKeyed: daemon.isKeyed };
  }
  const radio = new Radio();
  return { rig: { driver, path: (await plug('cat', icom(radio))).path }, isKeyed: async () => radio.keyed };
}

describe.concurrent('the guard', () => {
  const CASES = ['rigctld', 'serial'].flatMap((driver) =>
    ['SIGKILL', 'SIGSTOP', 'SIGTERM'].map((signal) => [signal, driver]),
  );

  test.for(CASES)('%s in mid-transmission leaves the radio unkeyed, by %s', async ([signal, driver], context) => {
    const { dir, plug } = workbench(context);
    const [{ rig, isKeyed }, sound, board] = [
      await radioBy(context, driver, plug),
      soundCards(dir),
      relayBoard('lcus'),
    ];
    const stages = [{ name: 'Preamplifier', output: 'lcus', path: (await plug('relays', board)).path }];
    const settings = {
      myCall: 'K1ABC',
      myGrid: 'FN42',
      rig,
      audio: { output: CODEC_SETTING },
      profiles: { '2m': { stages } },
    };
    const engine = await startServe(dir, { settings, env: sound.env });
    context.onTestFinished(() => engine.stop());
    const client = await connectTo(engine.url);
    await until(
      async () => (await delay(100), await client.send({ type: 'tune', on: true })).ok,
      'Tune to be accepted',
      30_000,
    );
    await until(() => sound.played().length > 0);
    expect(await isKeyed()).toBe(true);

    const signalledMs = nowMs();
    engine.child.kill(signal);
    await until(async () => !(await isKeyed()));
    const unkeyedMs = nowMs();
    expect(unkeyedMs - signalledMs).toBeLessThan(UNKEYED_WITHIN_MS);
    await delay(300);
    if (signal === 'SIGTERM') expect(await engine.exited).toEqual([0, null]);
    expect(board.energised[1]).toBe(false);
    if (signal !== 'SIGKILL') expect(sound.played().at(-1).toMs).toBeLessThan(unkeyedMs);
    if (signal !== 'SIGSTOP') return;

    engine.child.kill('SIGCONT');
    await client.until(({ tx }) => tx.phase === 'receiving');
    expect([await isKeyed(), client.state.notices.map(({ text }) => text)]).toEqual([
      false,
      [expect.stringContaining('Transmission stopped')],
    ]);
  });

  test.for([
    ['PTT', "{ ptt: 'rts', driver: 'none' }"],
    [
      'CW key',
      "{ ptt: 'cat', driver: 'serial', model: 'IC-9700', path: process.argv[2], baudRate: 19200, civAddress: null, holdHigh: 'none' }, true",
    ],
  ])(
    'a hung engine whose %s is a control line is killed, so that the system drops the line',
    async ([, armedWith], context) => {
      const radio = Object.assign(new Radio(), { keyed: true });
      const { path } = await workbench(context).plug('cat', icom(radio));
      const script = `
      const { openGuard } = await import(process.argv[1]);
      await (await openGuard(() => {})).arm(${armedWith});
      for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;
      const engine = start(process.execPath, [
        '--input-type=module',
        '-e',
        script,
        import.meta.resolve('../../src/main/guard/guard.ts'),
        path,
      ]);
      context.onTestFinished(() => engine.stop());
      expect(await engine.exited).toEqual([null, 'SIGKILL']);
      if (armedWith.includes("'cat'")) await until(() => !radio.keyed);
    },
  );
});
