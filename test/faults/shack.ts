/** The real engine and its real drivers, wired to simulators on pseudo-terminals. */
import { join } from 'node:path';
import { realDevices } from '../../src/main/app/real-devices.ts';
import { systemClock } from '../../src/main/device/clock.ts';
import { SerialPorts } from '../../src/main/device/serial/ports.ts';
import { SimulatedClock } from '../../src/main/practice/simulated-clock.ts';
import { SimulatedSite } from '../../src/main/practice/simulated-site.ts';
import { nowMs, plugIn, relayBoard } from '../simulators/pty.ts';
import { icom, Radio } from '../simulators/radios.ts';
import { CODEC_SETTING, soundCards } from '../simulators/sound-cards.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { MOON_UP_UTC_MS, settingsWith, startEngine } from '../support/engine.ts';
import { until } from '../support/processes.ts';

export const RELAYS_IN_RX = { 1: true, 2: true, 3: false };
export const RELAYS_IN_TX = { 1: false, 2: false, 3: true };

/** A folder, and a way to plug devices into it, which lasts as long as the test. */
export function workbench(context) {
  needPrograms(context, 'socat');
  const dir = scratchDir(context);
  const plug = async (name, device, options?) => {
    const port = await plugIn(join(dir, name), device, options);
    context.onTestFinished(() => port.unplug());
    return port;
  };
  return { dir, plug };
}

/**
 * With `cards`, sound goes through the real sound process and the clock is the real one, shifted. Without, the clock
 * is simulated so that a test can hurry through the dull part of a period. The guard has tests of its own.
 */
export async function openShack(context, options = {}) {
  const {
    traits = {},
    speaks = icom,
    patch = {},
    band = '2m',
    cards = null,
    binding = undefined,
    startSeconds = -30,
  } = options;
  const { dir, plug } = options.bench ?? workbench(context);
  const radio = options.radio ?? new Radio(traits);
  const board = relayBoard('lcus', radio.timeline);
  const [catPort, boardPort] = [await plug('cat', speaks(radio)), await plug('relays', board)];
  const stages = ['Preamplifier', 'Antenna relay', 'Amplifier'].map((name, index) => ({
    ...{ name, output: 'lcus', path: boardPort.path, channel: index + 1, delayMs: 60 },
    energisedOn: index < 2 ? 'receive' : 'transmit',
  }));
  const settings = settingsWith(
    {
      band,
      audio: { output: CODEC_SETTING },
      rig: { driver: 'serial', path: catPort.path },
      profiles: { [band]: { stages } },
    },
    patch,
  );

  const sound = cards && soundCards(dir, cards);
  let shiftMs = MOON_UP_UTC_MS + 1000 * startSeconds - Date.now();
  const clock = sound
    ? { ...systemClock, utcMs: () => Date.now() + shiftMs, stepUtc: (byMs) => (shiftMs += byMs) }
    : new SimulatedClock(MOON_UP_UTC_MS + 1000 * startSeconds, 1);
  const site = new SimulatedSite(clock, 0, { azimuthDeg: 0, elevationDeg: 0 });
  const devices = { ...realDevices(new SerialPorts({ binding }), sound?.env), openGuard: () => site.openGuard() };
  if (!sound) Object.assign(devices, { openOutput: () => site.openOutput(), openInput: site.openInput.bind(site) });
  else if (options.maxSlots) {
    // A pattern cut short, so that a test can see a normal end without waiting for it.
    const { openOutput } = devices;
    devices.openOutput = async (...how) => {
      const output = await openOutput(...how);
      const play = ({ slotSeconds, frequenciesHz }, startMs) =>
        output.play({ slotSeconds, frequenciesHz: frequenciesHz.slice(0, options.maxSlots) }, startMs);
      return { ...output, play };
    };
  }
  const engine = startEngine({ clock, devices, settings });
  context.onTestFinished(() => engine.station.close().then(() => clock.stop?.()));

  const when = (check, limitMs?) =>
    until(
      () => check(engine.station.state),
      () => `${check} ${JSON.stringify(engine.station.state)}`,
      limitMs,
    );
  const ready = () => when(({ tx }) => tx.phase === 'receiving' && tx.hold === null);
  return Object.assign(engine, {
    ...{ radio, board, catPort, boardPort, plug, sound, when, ready },
    relays: () => ({ 1: false, 2: false, 3: false, ...board.energised }),
    timeOf: (what, afterMs = 0) => radio.timeline.find((event) => event.what === what && event.atMs > afterMs)?.atMs,
    /** Resolves with the time of asking, once the tone is on the air. */
    async tune() {
      await ready();
      const askedMs = nowMs();
      await engine.do('tune', { on: true });
      await when(({ tx }) => tx.phase === 'transmitting' && (!sound || sound.played().at(-1)?.fromMs > askedMs));
      return askedMs;
    },
    async hurryTo(seconds) {
      clock.speed = 60;
      await engine.runTo(seconds);
      clock.speed = 1;
    },
  });
}
