/** Hamlib and our drivers must each make the same sense of every simulator. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../src/main/device/device.ts';
import { SerialPorts } from '../../src/main/device/serial/ports.ts';
import { openSwitch } from '../../src/main/relays/switches.ts';
import { openRig } from '../../src/main/rig/open-rig.ts';
import { openRotator } from '../../src/main/rotator/open-rotator.ts';
import { rigSettingsSchema, rotatorSettingsSchema } from '../../src/shared/station/hardware.ts';
import { RIG_MODEL_IDS, RIG_MODELS } from '../../src/shared/station/rig-models.ts';
import { relayBoard } from '../simulators/pty.ts';
import { icom, kenwood, Radio, yaesu } from '../simulators/radios.ts';
import { newAntenna, ROTATORS } from '../simulators/rotators.ts';
import { needPrograms } from '../support/counterparts.ts';
import { startDaemon, until } from '../support/processes.ts';
import { workbench } from './shack.ts';

const hamlib = async (program, model, path, commands) =>
  (
    await promisify(execFile)(program, [
      '-m',
      String(model),
      '-r',
      path,
      '-C',
      'serial_handshake=None',
      ...commands.split(' '),
    ])
  ).stdout
    .trim()
    .split('\n');

async function opened(context, opening) {
  const device = await opening;
  context.onTestFinished(() => device.close());
  return device;
}
const ourRig = (context, settings) =>
  opened(
    context,
    openRig(new SerialPorts(), rigSettingsSchema.parse({ driver: 'serial', ...settings }), () => {}),
  );
const ourRotator = (context, settings) =>
  opened(
    context,
    openRotator(new SerialPorts(), rotatorSettingsSchema.parse(settings), () => {}),
  );

async function exercise(rig, { canSplit = true } = {}) {
  await rig.setFrequencyHz(50_190_123);
  await rig.setMode('usb');
  expect([await rig.readFrequencyHz(), await rig.readMode(), await rig.readPtt()]).toEqual([50_190_123, 'USB', false]);
  if (canSplit) {
    await rig.setSplit(true);
    await rig.setSplit(true);
    await rig.setTxFrequencyHz(50_189_877);
    expect([await rig.readTxFrequencyHz(), await rig.readTxMode(), await rig.readSplit()]).toEqual([
      50_189_877,
      'USB',
      true,
    ]);
  } else await expect(rig.setSplit(true)).rejects.toThrow(Refusal);
  await rig.setPtt(true);
  expect(await rig.readPtt()).toBe(true);
  await rig.setPtt(false);
  await rig.setSplit(false);
  expect([await rig.readPtt(), await rig.readFrequencyHz()]).toEqual([false, 50_190_123]);
}

describe.concurrent('radios', () => {
  test.for([
    ['IC-9700', 3081, icom],
    ['TS-2000', 2014, kenwood],
    ['FT-991', 1035, yaesu],
  ])('rigctl drives the simulated %s', async ([, model, speaks], context) => {
    needPrograms(context, 'rigctl');
    const radio = new Radio({ hz: { A: 144_123_456, B: 144_200_000 }, mode: 'CW' });
    const { path } = await workbench(context).plug('cat', speaks(radio));
    const [hz, mode, , ptt] = await hamlib('rigctl', model, path, 'f m t F 144065000 M USB -1 S 1 VFOB T 1');
    expect([hz, mode, ptt]).toEqual(['144123456', 'CW', '0']);
    await until(() => radio.keyed);
    expect(radio).toMatchObject({ hz: { A: 144_065_000 }, mode: 'USB', split: true });
    expect(await hamlib('rigctl', model, path, 't T 0')).toEqual(['1']);
    await until(() => !radio.keyed);
  });

  test.for(RIG_MODEL_IDS)(
    'our driver works the %s, with answers in pieces and unasked reports',
    async (id, context) => {
      const { protocol, address, frequencyDigits, reachesOtherVfo = true } = RIG_MODELS[id];
      const radio = new Radio({ hz: { A: 50_100_000, B: 50_100_000 } });
      const device = {
        icom: () => icom(radio, { address, echo: true, transceive: true }),
        kenwood: () => kenwood(radio, { chatter: 'SM00003;' }),
        yaesu: () =>
          yaesu(radio, { digits: frequencyDigits, id: id === 'FT-450' ? '0241' : '0570', chatter: 'SM0003;' }),
      }[protocol]();
      const { path } = await workbench(context).plug('cat', device, { dribble: true });
      const rig = await ourRig(context, { model: id, path });
      await exercise(rig, { canSplit: reachesOtherVfo });
      await rig.setMode('dataUsb');
      expect(await rig.readMode()).toMatch(/^(Data )?USB$/);
      expect(radio.data || radio.mode === 'DATA').toBe(!rig.capabilities.lacksDataMode);
      expect(radio).toMatchObject({ keyedOnHz: [reachesOtherVfo ? 50_189_877 : 50_190_123], split: false });
    },
  );

  test.for([[[]], [['--vfo']]])('our driver works rigctld %s', async ([more], context) => {
    needPrograms(context, 'rigctld');
    const daemon = await startDaemon('rigctld', { args: ['-m', 1, '-P', 'RIG', ...more] });
    context.onTestFinished(() => daemon.stop());
    await exercise(await ourRig(context, { driver: 'rigctld', port: daemon.port }));
  });

  test.for([
    [1_296_065_000, '0050069612'],
    [5_760_100_000, '0000106057'],
    [10_368_100_000, '000010680301'],
  ])('CI-V carries %i Hz', async ([frequencyHz, bcd], context) => {
    const port = await workbench(context).plug('cat', icom(new Radio(), { address: 0xac }));
    const rig = await ourRig(context, { model: 'IC-905', path: port.path });
    await rig.setFrequencyHz(frequencyHz);
    expect(Buffer.from(port.heard.at(-1), 'latin1').toString('hex')).toBe(`fefeace005${bcd}fd`);
    expect(await rig.readFrequencyHz()).toBe(frequencyHz);
  });

  test('a Kenwood that is set up as a Yaesu is never keyed', async (context) => {
    const port = await workbench(context).plug('cat', kenwood(new Radio()));
    await expect(ourRig(context, { model: 'FT-991', path: port.path })).rejects.toThrow('is no Yaesu FT-991');
    expect(port.heard).toEqual(['ID;']);
  });

  test('a port that is missing, silent or taken is named as such', async (context) => {
    const { dir, plug } = workbench(context);
    await expect(ourRig(context, { path: `${dir}/none` })).rejects.toThrow('is not there');
    const { path } = await plug('cat', icom(new Radio()));
    await expect(ourRig(context, { path, civAddress: 0x60 })).rejects.toThrow(`No answer from ${path}`);
    await ourRig(context, { path });
    await expect(ourRig(context, { path })).rejects.toThrow('in use by another program');
  });
});

describe.concurrent('rotators', () => {
  const MODELS = { gs232a: 601, gs232b: 603, easycomm: 202, spid: 901 };

  test.for(Object.keys(MODELS))('rotctl drives the simulated %s', async (driver, context) => {
    needPrograms(context, 'rotctl');
    const antenna = newAntenna(12, 34);
    const { path } = await workbench(context).plug('rotator', ROTATORS[driver](antenna));
    expect(await hamlib('rotctl', MODELS[driver], path, 'p P 123 56 S')).toEqual(['12.00', '34.00']);
    await until(() => antenna.stops);
    expect(antenna).toEqual({ azimuthDeg: 123, elevationDeg: 56, stops: 1 });
  });

  test.for(Object.keys(MODELS))(
    'our driver reads %s through banners, blank lines and ?>, in pieces',
    async (driver, context) => {
      const antenna = newAntenna(412, 134);
      const noise = 'W1 Rotator V2.1 READY\r\n\r\n?>\rALJAM\n';
      const { path } = await workbench(context).plug('rotator', ROTATORS[driver](antenna, noise), { dribble: true });
      const rotator = await ourRotator(context, { driver, path });
      expect(await rotator.readPointing()).toEqual({ azimuthDeg: 412, elevationDeg: 134 });
      await rotator.moveTo({ azimuthDeg: 7, elevationDeg: 89 });
      expect(await rotator.readPointing()).toEqual({ azimuthDeg: 7, elevationDeg: 89 });
      await rotator.stop();
      await until(() => antenna.stops);
    },
  );

  test.for(['gs232a', 'gs232b', 'easycomm'])('an azimuth-only %s is told no elevation', async (driver, context) => {
    const antenna = newAntenna(10, 3);
    const { path } = await workbench(context).plug('rotator', ROTATORS[driver](antenna));
    const rotator = await ourRotator(context, { driver, path, azimuthOnly: true });
    await rotator.moveTo({ azimuthDeg: 200, elevationDeg: 45 });
    expect((await rotator.readPointing()).azimuthDeg).toBe(200);
    expect([antenna.elevationDeg, rotator.capabilities.elevationRangeDeg]).toEqual([3, null]);
  });

  test("rotctld's limits are read, and a refusal keeps the link", async (context) => {
    needPrograms(context, 'rotctld');
    const daemon = await startDaemon('rotctld');
    context.onTestFinished(() => daemon.stop());
    const rotator = await ourRotator(context, { driver: 'rotctld', port: daemon.port });
    expect(rotator.capabilities).toMatchObject({ azimuthRangeDeg: [-180, 450], elevationRangeDeg: [0, 90] });
    await expect(rotator.moveTo({ azimuthDeg: 500, elevationDeg: 0 })).rejects.toThrow(Refusal);
    await rotator.moveTo({ azimuthDeg: -1.5, elevationDeg: 2.25 });
    await until(async () => (await rotator.readPointing()).elevationDeg === 2.25);
  });
});

test.for([
  ['lcus', 'a00201a3'],
  ['kmtronic', 'ff0201'],
])('a relay on a %s board is switched, and left off on closing', async ([output, bytes], context) => {
  const board = relayBoard(output);
  const port = await workbench(context).plug('relays', board);
  const relay = await openSwitch(new SerialPorts(), { output, path: port.path, channel: 2 }, () => {});
  await relay.set(true);
  await until(() => board.energised[2]);
  expect(Buffer.from(port.heard.at(-1), 'latin1').toString('hex')).toBe(bytes);
  await relay.close();
  await until(() => !board.energised[2]);
});
