/** Two consoles joined by PulseAudio null sinks through naudiodon, each with its own rigctld and rotctld. */
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { start, startDaemon, until } from '../support/processes.ts';
import { connectTo, gridsUnderMoon, startServe } from '../support/serve.ts';

/** `own` is the context of a test, or anything else with an `onTestFinished`. */
export async function startCable(own, dir) {
  const socket = join(dir, 'pulse.socket');
  const env = {
    HOME: dir,
    PULSE_RUNTIME_PATH: dir,
    PULSE_STATE_PATH: dir,
    PULSE_SERVER: `unix:${socket}`,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
  };
  const modules = [
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    ...['a', 'b'].map((name) => `module-null-sink sink_name=${name} rate=48000 norewinds=1`),
  ];
  const options = [
    '-n',
    '--exit-idle-time=-1',
    '--use-pid-file=no',
    '--disable-shm',
    '--realtime=no',
    '--high-priority=no',
    ...modules.flatMap((module) => ['-L', module]),
  ];
  const pulse = start('pulseaudio', options, { env: { ...process.env, ...env } });
  own.onTestFinished(() => pulse.stop());
  await until(() => existsSync(socket));
  return env;
}

export async function twoConsoles(context) {
  needPrograms(context, 'pulseaudio', 'rigctld', 'rotctld');
  const dir = scratchDir();
  const cableEnv = await startCable(context, dir);
  const grids = gridsUnderMoon();
  const open = async (myCall, myGrid, sink, source) => {
    const [rig, rotator] = [await startDaemon('rigctld'), await startDaemon('rotctld')];
    context.onTestFinished(() => Promise.all([rig.stop(), rotator.stop()]));
    const settings = {
      ...{ myCall, myGrid, audio: { input: 'pulse', output: 'pulse' } },
      rig: { driver: 'rigctld', port: rig.port },
      rotator: { driver: 'rotctld', port: rotator.port },
      profiles: { '2m': { mode: 'JT65B', dopplerMethod: 'constantOnMoon', useShorthand: sink === 'a' } },
    };
    mkdirSync(join(dir, sink));
    const server = await startServe(join(dir, sink), {
      settings,
      env: { ...cableEnv, PULSE_SINK: sink, PULSE_SOURCE: `${source}.monitor` },
    });
    context.onTestFinished(() => server.stop('SIGTERM'));
    const client = await connectTo(server.url);
    await client.ask({ type: 'point', target: 'moon' });
    await client.until(({ tx, health }) => tx.hold === null && health.input.state === 'ok', 60_000);
    return Object.assign(client, { rig, rotator, myCall, myGrid });
  };
  return Promise.all([open('K1ABC', grids[0], 'a', 'b'), open('W6XYZ', grids.at(-1), 'b', 'a')]);
}

/** Calls CQ from the next minute on, and resolves with the line as the listener copies it. */
export async function callCq(caller, listener) {
  await until(() => Date.now() % 60_000 > 12_000 && Date.now() % 60_000 < 57_000, 'the middle of a minute', 20_000);
  await caller.ask({ type: 'changeSettings', patch: { txFirst: Math.floor(Date.now() / 60_000) % 2 === 1 } });
  await caller.ask({ type: 'enableTx', enabled: true });
  await caller.until(({ tx }) => tx.phase === 'transmitting', 60_000);
  const keyed = [await caller.rig.isKeyed(), await listener.rig.isKeyed()];
  const line = await listener.until(() => listener.lines.find(({ kind }) => kind === 'heard'), 62_000);
  return { line, keyed, decodedAtMs: Date.now() - line.periodUtcMs };
}
