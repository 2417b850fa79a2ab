/** Mishaps that leave the radio somewhere other than where it was told to be, against the real drivers. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { bindingWithLines } from '../simulators/control-lines.ts';
import { relayBoard } from '../simulators/pty.ts';
import { icom, kenwood, Radio, yaesu } from '../simulators/radios.ts';
import { newAntenna, ROTATORS } from '../simulators/rotators.ts';
import { CODEC_SETTING, soundCards } from '../simulators/sound-cards.ts';
import { needPrograms } from '../support/counterparts.ts';
import { startDaemon, until } from '../support/processes.ts';
import { connectTo, startServe } from '../support/serve.ts';
import { openShack, RELAYS_IN_RX, RELAYS_IN_TX, workbench } from './shack.ts';

const FAMILIES = [
  ['IC-9700', icom],
  ['TS-590', kenwood],
  ['K3', kenwood],
  ['FT-991', yaesu],
];

async function daemonFor(context, name, args?) {
  needPrograms(context, name);
  const daemon = await startDaemon(name, args && { args });
  context.onTestFinished(() => daemon.stop());
  return daemon;
}

/** As another client of the daemon. */
function tell(daemon, lines) {
  return new Promise((resolve) => connect(daemon.port, '127.0.0.1').end(`${lines}\n`).resume().on('close', resolve));
}

async function serveWith(context, dir, settings, env = {}) {
  const engine = await startServe(dir, {
    settings: { myCall: 'K1ABC', myGrid: 'FN42', audio: { output: CODEC_SETTING }, ...settings },
    env: { ...soundCards(dir).env, ...env },
  });
  context.onTestFinished(() => engine.stop());
  const client = await connectTo(engine.url);
  const tune = async () => {
    await until(async () => (await delay(100), await client.send({ type: 'tune', on: true })).ok, 'Tune', 30_000);
    await client.until(({ tx }) => tx.phase === 'transmitting');
  };
  return { engine, client, tune };
}

describe.concurrent('CAT is lost in Tx', () => {
  test('and Radio is set to None: the relays wait for the operator to confirm', async (context) => {
    const shack = await openShack(context);
    await shack.tune();
    await shack.catPort.unplug();
    await shack.when(({ tx }) => tx.needsUnkeyConfirmation);
    await shack.change({ rig: { driver: 'none' } });
    await shack.when(() => shack.notices().includes('With these settings, the radio cannot be read'));
    await delay(500);
    expect(shack.relays()).toEqual(RELAYS_IN_TX);
    await shack.do('confirmUnkeyed');
    await until(() => shack.relays()[1]);
    expect([shack.relays(), shack.notices()]).toEqual([RELAYS_IN_RX, expect.not.stringContaining('alarm')]);
  });

  test('and then Ctrl+C: the board is left alone, and the next start remembers', async (context) => {
    const { dir, plug } = workbench(context);
    const board = relayBoard('lcus');
    const cat = await plug('cat', icom(new Radio()));
    const { path } = await plug('relays', board);
    const profiles = { '2m': { stages: [{ name: 'Amplifier', output: 'lcus', path, energisedOn: 'transmit' }] } };
    const first = await serveWith(context, dir, { rig: { driver: 'serial', path: cat.path }, profiles });
    await first.tune();
    await cat.unplug();
    await first.client.until(({ tx }) => tx.needsUnkeyConfirmation);
    first.engine.child.kill('SIGINT');
    const [status] = await first.engine.exited;
    expect([status > 0, board.energised[1]]).toEqual([true, true]);

    const { client } = await serveWith(context, dir, { rig: { driver: 'none' }, profiles });
    await client.until(({ notices }) => notices.some(({ text }) => text.includes('when Libration last stopped')));
    await delay(500);
    expect(board.energised[1]).toBe(true);
    await client.send({ type: 'confirmUnkeyed' });
    await until(() => !board.energised[1]);
  });
});

describe.concurrent('the radio is changed behind our back', () => {
  test.for([
    ['fake', 'F 432100000'],
    ['rig', 'I 432100000'],
    ['rig', 'F 432100000'],
  ])('with split %s, another client of rigctld sends %s in Tx', async ([split, order], context) => {
    const daemon = await daemonFor(context, 'rigctld');
    const shack = await openShack(context, { patch: { rig: { driver: 'rigctld', port: daemon.port, split } } });
    await shack.tune();
    await tell(daemon, order);
    await shack.when(({ tx }) => tx.phase === 'receiving', 10_000);
    expect(await daemon.isKeyed()).toBe(false);
    expect(shack.notices()).toContain('Transmission stopped. The radio was moved to 432.100000 MHz');
  });

  test.for(FAMILIES)('the %s is in split already, with VFO B in FM', async ([model, speaks], context) => {
    const traits = { split: true, mode: 'USB', modeB: { mode: 'FM', data: false } };
    const shack = await openShack(context, { speaks, traits, patch: { rig: { model, split: 'rig' } } });
    await shack.when(({ tx }) => tx.hold === "The radio's Tx VFO is in FM, not USB");
    await expect(shack.do('tune', { on: true })).rejects.toThrow('Tx VFO is in FM');
    shack.radio.modeB.mode = 'USB';
    await shack.tune();
    expect(shack.radio).toMatchObject({ vfo: 'A', split: true, keyedOnHz: [144_120_000] });
  });

  test('so is the radio behind rigctld, until Set the radio', async (context) => {
    const daemon = await daemonFor(context, 'rigctld');
    await tell(daemon, 'S 1 VFOB\nX FM 0');
    const shack = await openShack(context, { patch: { rig: { driver: 'rigctld', port: daemon.port, split: 'rig' } } });
    await shack.when(({ tx, tuning }) => tx.hold === "The radio's Tx VFO is in FM, not USB" && tuning.rigAstray);
    await shack.do('retuneRig');
    await shack.tune();
  });

  test('a Kenwood whose VFO B goes to FM later is caught just before keying', async (context) => {
    const shack = await openShack(context, { speaks: kenwood, patch: { rig: { model: 'TS-2000', split: 'rig' } } });
    await shack.ready();
    shack.radio.modeB = { mode: 'FM', data: false };
    await shack.do('tune', { on: true });
    await shack.when(({ tx }) => tx.phase === 'receiving' && tx.hold === "The radio's Tx VFO is in FM, not USB");
    expect(shack.radio.keyedOnHz).toEqual([]);
    await shack.do('retuneRig');
    await shack.tune();
  });

  test.for(FAMILIES)('the %s leaves Data USB for USB', async ([model, speaks], context) => {
    const shack = await openShack(context, { speaks, patch: { rig: { model, mode: 'dataUsb' } } });
    await shack.ready();
    Object.assign(shack.radio, { mode: 'USB', data: false });
    await shack.when(({ tx }) => tx.hold === 'The radio is in USB, not Data USB');
    await shack.do('retuneRig');
    await shack.tune();
  });

  test('so does the radio behind rigctld', async (context) => {
    const daemon = await daemonFor(context, 'rigctld');
    const patch = { rig: { driver: 'rigctld', port: daemon.port, mode: 'dataUsb' } };
    const shack = await openShack(context, { patch });
    await shack.ready();
    await tell(daemon, 'M USB 0');
    await shack.when(({ tx }) => tx.hold === 'The radio is in USB, not Data USB');
  });
});

describe.concurrent('a port that has no break', () => {
  test("has its lines driven past serialport's own set()", async (context) => {
    needPrograms(context, 'gcc');
    const { dir, plug } = workbench(context);
    const env = { LD_PRELOAD: join(dir, 'lines.so'), LINES_LOG: join(dir, 'lines.txt') };
    const source = join(import.meta.dirname, '../simulators/modem-lines.c');
    execFileSync('gcc', ['-shared', '-fPIC', '-o', env.LD_PRELOAD, source, '-ldl']);
    writeFileSync(env.LINES_LOG, '');
    const { path } = await plug('ptt', relayBoard('lcus'));
    const { client, tune } = await serveWith(context, dir, { rig: { ptt: 'rts', pttPath: path } }, env);
    await tune();
    await client.send({ type: 'halt' });
    await client.until(({ tx }) => tx.phase === 'receiving');
    const settings = readFileSync(env.LINES_LOG, 'utf8').trim().split('\n');
    expect(settings.filter((each, i) => each !== settings[i - 1])).toEqual([
      'rts 0 dtr 0',
      'rts 1 dtr 0',
      'rts 0 dtr 0',
    ]);
  });

  test.for(['cat', 'ptt'])(
    'and no other way to its lines (PTT on the %s port) is closed for good, with the fault named',
    async (name, context) => {
      const bench = workbench(context);
      const { binding, lines } = bindingWithLines({ dropsOnClose: true });
      const path = join(bench.dir, name);
      if (name === 'ptt') await bench.plug(name, relayBoard('lcus'));
      let openings = 0;
      const set = () => Promise.reject(new Error('Error: Inappropriate ioctl for device, cannot set'));
      const open = async (options) => {
        if (options.path !== path) return bindingWithLines().binding.open(options);
        openings++;
        return { ...(await binding.open(options)), set };
      };
      const shack = await openShack(context, {
        bench,
        binding: { open },
        patch: { rig: { ptt: 'rts', pttPath: path } },
      });
      await shack.when(({ tx }) => tx.hold?.includes(`RTS and DTR cannot be set on ${path} (Inappropriate ioctl`));
      await delay(3500);
      expect([openings, lines.rts, lines.dtr]).toEqual([1, false, false]);
    },
  );
});

describe.concurrent('an azimuth-only mount keeps its elevation', () => {
  test.for(['spid', 'rotctld'])('through %s', async (driver, context) => {
    const bench = workbench(context);
    const antenna = newAntenna(10, 25);
    const { path } = await bench.plug('rotator', ROTATORS[driver === 'spid' ? 'spid' : 'gs232b'](antenna));
    const daemonArgs = ['-m', 603, '-r', path, '-C', 'serial_handshake=None'];
    const where = driver === 'spid' ? { path } : { port: (await daemonFor(context, 'rotctld', daemonArgs)).port };
    const rotator = { driver, ...where, azimuthOnly: true, minElevationDeg: 10 };
    const shack = await openShack(context, { bench, patch: { rotator } });
    await shack.do('point', { target: 'moon' });
    await until(() => antenna.azimuthDeg > 60);
    expect(antenna.elevationDeg).toBe(25);
  });
});
