/** The built program's real processes, with a slow disk, a stopped window, and each way of being told to quit. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';
import { nowMs, relayBoard } from '../simulators/pty.ts';
import { icom, Radio } from '../simulators/radios.ts';
import { CODEC_SETTING, soundCards } from '../simulators/sound-cards.ts';
import { needPrograms } from '../support/counterparts.ts';
import { childrenOf, isRunning, startWindow } from '../support/desktop.ts';
import { QSO } from '../support/logs.ts';
import { start, until } from '../support/processes.ts';
import { BIN, connectTo, gridsUnderMoon, startServe } from '../support/serve.ts';
import { workbench } from './shack.ts';

const MODE = 'Q65-15A';
const { periodMs, startMs, lengthMs } = PROTOCOLS[MODE];
const TONE_WITHIN_MS = 200;
const RELEASED_WITHIN_MS = 1000;
const IN_ORDER = ['relay 1 on', 'keyed', 'unkeyed', 'relay 1 off'];

/** A radio, an amplifier's relay and a sound card, and the settings for them. */
async function equipment(context) {
  const { dir, plug } = workbench(context);
  const dataDir = join(realpathSync(dir), 'data');
  mkdirSync(dataDir);
  const radio = new Radio();
  const sound = soundCards(dir);
  const cat = await plug('cat', icom(radio));
  const relays = await plug('relays', relayBoard('lcus', radio.timeline));
  const stages = [{ name: 'Amplifier', output: 'lcus', path: relays.path, energisedOn: 'transmit' }];
  const settings = {
    myCall: 'K1ABC',
    myGrid: gridsUnderMoon()[0],
    txFirst: true,
    rig: { driver: 'serial', path: cat.path },
    audio: { input: CODEC_SETTING, output: CODEC_SETTING },
    neighbours: { allTxt: true, azelDat: true },
    profiles: { '2m': { mode: MODE, stages } },
  };
  const moves = () => radio.timeline.map(({ what }) => what);
  return { dir, dataDir, radio, sound, settings, moves, env: sound.env };
}

const ready = (client) => client.until(({ tx }) => tx.phase === 'receiving' && tx.hold === null, 45_000);

/** Offsets the station's clock so that our period starts shortly. Resolves with when the tone is due. */
async function scheduleMessage(client, beforeEnabling = () => undefined) {
  await ready(client);
  await client.ask({ type: 'choosePartner', call: 'W6XYZ', grid: '' });
  const periodUtcMs = Date.now() + 5000;
  const toneAtMs = nowMs() + 5000 + startMs;
  const clockOffsetMs = periodMs * Math.round(periodUtcMs / periodMs) - periodUtcMs;
  const txFirst = Math.round(periodUtcMs / periodMs) % 2 === 0;
  await client.ask({ type: 'changeSettings', patch: { clockOffsetMs, txFirst } });
  beforeEnabling();
  await client.ask({ type: 'enableTx', enabled: true });
  return toneAtMs;
}

/** Judged at the equipment: one unbroken tone, on time, within one keying, within one movement of the relay. */
async function expectWholeMessage({ radio, sound, moves }, toneAtMs) {
  const endMs = toneAtMs + lengthMs;
  await delay(endMs + RELEASED_WITHIN_MS - nowMs());
  expect(moves()).toEqual(IN_ORDER);
  const played = sound.played();
  const [, keyed, unkeyed] = radio.timeline;
  expect(Math.abs(played[0].fromMs - toneAtMs)).toBeLessThan(TONE_WITHIN_MS);
  expect(Math.abs(played.at(-1).toMs - endMs)).toBeLessThan(TONE_WITHIN_MS);
  const soundedMs = played.reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
  expect(Math.abs(soundedMs - lengthMs)).toBeLessThan(TONE_WITHIN_MS);
  expect([keyed.atMs < played[0].fromMs, unkeyed.atMs > played.at(-1).toMs]).toEqual([true, true]);
}

async function tune(client, { sound }) {
  await ready(client);
  await client.ask({ type: 'tune', on: true });
  await until(() => sound.played().length > 0);
}

/** The switch file, while it exists, makes the data folder slow, and gets a line for each slow write. */
function slowDisk(context, { dir, dataDir }) {
  needPrograms(context, 'cc');
  const library = join(dir, 'slow-disk.so');
  const switchPath = join(dir, 'slow');
  execFileSync('cc', ['-shared', '-fPIC', '-o', library, join(import.meta.dirname, '../support/slow-disk.c'), '-ldl']);
  return {
    env: { LD_PRELOAD: library, SLOW_DISK_DIR: `${dataDir}/`, SLOW_DISK_SWITCH: switchPath },
    slowDown: () => writeFileSync(switchPath, ''),
    recover: () => rmSync(switchPath, { force: true }),
    slowWrites: () => readFileSync(switchPath, 'utf8'),
  };
}

describe
  .runIf(process.platform === 'linux')
  .concurrent('a transmission runs to its end on time', { timeout: 120_000 }, () => {
    test('with every disk write delayed by 3 s, and nothing is lost', async (context) => {
      const shack = await equipment(context);
      const disk = slowDisk(context, shack);
      const server = await startServe(shack.dataDir, { settings: shack.settings, env: { ...shack.env, ...disk.env } });
      context.onTestFinished(() => server.stop());
      const client = await connectTo(server.url);
      const toneAtMs = await scheduleMessage(client, disk.slowDown);

      await delay(toneAtMs + 0.25 * lengthMs - nowMs());
      const replies = [
        { type: 'logContact' },
        { type: 'changeSettings', patch: { depth: 'fast' } },
        { type: 'editContact', practice: true, id: null, fields: QSO },
        { type: 'enterY', source: 'sun', y: 4 },
        { type: 'lookUpGrid', call: 'G4ABC' },
      ].map((command) => client.send(command));
      await expectWholeMessage(shack, toneAtMs);

      const slowWrites = disk.slowWrites();
      expect(slowWrites).not.toMatch(/^main/m);
      for (const file of ['settings.json', 'log.sqlite', 'practice-log.sqlite', 'ALL.TXT', 'azel.dat'])
        expect(slowWrites).toContain(`other ${file}`);

      // The contact is still being written when the program is told to quit.
      const exited = server.stop('SIGTERM');
      await delay(1000);
      disk.recover();
      expect(await exited).toEqual([0, null]);
      expect((await Promise.all(replies)).filter(({ ok }) => !ok)).toEqual([]);
      const restarted = await startServe(shack.dataDir, { env: shack.env });
      context.onTestFinished(() => restarted.stop('SIGTERM'));
      const again = await connectTo(restarted.url);
      expect([
        again.settings.depth,
        (await again.ask({ type: 'listContacts', practice: false })).contacts,
        (await again.ask({ type: 'readNotebook' })).measurements,
      ]).toMatchObject(['fast', [{ call: 'W6XYZ' }], [{ kind: 'sun' }]]);
    });

    test("with the window's process stopped for 5 s, and the window then catches up", async (context) => {
      const shack = await equipment(context);
      const window = await startWindow(context, shack.dataDir, shack);
      const page = await window.openPage();
      const toneAtMs = await scheduleMessage(page);

      // The release, too, falls in the time that it is stopped.
      await delay(toneAtMs + lengthMs + RELEASED_WITHIN_MS - 5000 - nowMs());
      window.child.kill('SIGSTOP');
      await expectWholeMessage(shack, toneAtMs);
      window.child.kill('SIGCONT');
      await page.until(({ tx }) => tx.phase === 'receiving');
      expect([page.state.notices, page.lines]).toMatchObject([[], [{ kind: 'sent', cutShort: false }]]);
    });
  });

describe.runIf(process.platform === 'linux')(
  'the transmitter is released in the usual order',
  { timeout: 90_000 },
  () => {
    const emit =
      (target, event) =>
      ({ page }) =>
        page.ask({ type: 'emit', target, event });
    const delayedBy = (target, event) => async (parts) =>
      expect(await emit(target, event)(parts)).toEqual({ isPrevented: true });
    const WAYS = {
      'the window is closed': [emit('app', 'window-all-closed'), 0],
      'Windows asks to log off': [delayedBy('window', 'query-session-end'), 0],
      'Windows ends the session': [emit('window', 'session-end'), 0],
      'Linux or macOS shuts down': [delayedBy('powerMonitor', 'shutdown'), 0],
      'the launcher gets Ctrl+C': [({ launcher }) => launcher.kill('SIGINT'), 0],
      'the launcher gets a quit message': [({ launcher }) => launcher.send({ type: 'quit' }), 0],
      'the launcher is killed': [({ launcher }) => launcher.kill('SIGKILL'), null],
      "the window's process is killed": [({ windowPid }) => process.kill(windowPid, 'SIGKILL'), 1],
      'the launcher gets Ctrl+C with the window hung': [
        ({ launcher, windowPid }) => (process.kill(windowPid, 'SIGSTOP'), launcher.kill('SIGINT')),
        1,
      ],
    };

    test.for(Object.keys(WAYS))('when %s', async (way, context) => {
      const [quit, status] = WAYS[way];
      const shack = await equipment(context);
      const launcher = await startWindow(context, shack.dataDir, { ...shack, byLauncher: true });
      const page = await launcher.openPage();
      const { pid: windowPid } = await page.ask({ type: 'inspect' });
      const [enginePid] = childrenOf(windowPid);
      await tune(page, shack);

      await quit({ page, windowPid, launcher: launcher.child });
      await launcher.allEnded;
      // The guard could unkey the radio, but only the engine moves the relay back.
      await until(() => shack.moves().length >= IN_ORDER.length && !isRunning(enginePid), shack.moves);
      expect([shack.moves(), (await launcher.exited)[0]]).toEqual([IN_ORDER, status]);
      expect(shack.sound.played().at(-1).toMs).toBeLessThan(shack.radio.timeline[2].atMs);
    });

    test.for([
      ['a quit message', (child) => child.send({ type: 'quit' })],
      ['the loss of its parent', (child) => child.disconnect()],
    ])('by serve, on %s', async ([, quit], context) => {
      const shack = await equipment(context);
      writeFileSync(join(shack.dataDir, 'settings.json'), JSON.stringify(shack.settings));
      const server = start(process.execPath, [BIN, 'serve', '--port', 0, '--data-dir', shack.dataDir], {
        env: { ...process.env, ...shack.env },
        stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
      });
      context.onTestFinished(() => server.stop());
      const url = await new Promise((resolve) => server.child.stdout.once('data', (text) => resolve(`${text}`.trim())));
      await tune(await connectTo(url), shack);
      quit(server.child);
      expect(await server.exited).toEqual([0, null]);
      await until(() => shack.moves().length >= IN_ORDER.length);
      expect(shack.moves()).toEqual(IN_ORDER);
    });
  },
);

describe.runIf(process.platform === 'linux').concurrent('a radio that will not unkey', { timeout: 90_000 }, () => {
  const HOSTS = {
    async serve(context, { dataDir, settings, env }) {
      const server = await startServe(dataDir, { settings, env });
      context.onTestFinished(() => server.stop());
      return { host: server, client: await connectTo(server.url), shown: /libration: .*transmitting/ };
    },
    async 'the desktop'(context, shack) {
      const launcher = await startWindow(context, shack.dataDir, { ...shack, byLauncher: true });
      return { host: launcher, client: await launcher.openPage(), shown: /Dialog: .*transmitting/ };
    },
  };

  test.for(Object.keys(HOSTS))(
    'is reported by %s as it quits, with a status that is not zero',
    async (name, context) => {
      const shack = await equipment(context);
      const { host, client, shown } = await HOSTS[name](context, shack);
      await tune(client, shack);
      shack.radio.refusesUnkey = Infinity;
      expect(await host.stop('SIGINT')).toEqual([1, null]);
      await until(() => shown.test(host.stderr()), host.stderr);

      // The guard is still trying, and ends once it has succeeded.
      shack.radio.refusesUnkey = 0;
      await until(() => !shack.radio.keyed);
    },
  );
});
