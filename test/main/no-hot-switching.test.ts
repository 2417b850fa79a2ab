/**
 * The engine against a model of the hardware that is slow, lies, and comes unplugged. The model takes a keyed radio to
 * mean RF, and judges every change at the moment that it happens.
 */
import { expect, test } from 'vitest';
import { sleep } from '../../src/main/device/clock.ts';
import { Refusal } from '../../src/main/device/device.ts';
import { SimulatedClock } from '../../src/main/practice/simulated-clock.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { MOON_UP_UTC_MS, settingsWith, startEngine } from '../support/engine.ts';

const SCHEDULES = Number(process.env.SCHEDULES ?? 10_000);
const [LEAD_MS, TAIL_MS] = [120, 60];
const RELAYS = {
  preamplifier: { energisedOn: 'receive', delayMs: 50 },
  antenna: { energisedOn: 'receive', delayMs: 150 },
  amplifier: { energisedOn: 'transmit', delayMs: 80 },
};
const stagesOf = (...names) => names.map((name) => ({ name, output: 'rts', path: name, ...RELAYS[name] }));
const SETTINGS = ['cat', 'dtr'].map((ptt) =>
  settingsWith({
    audio: { input: 'input', output: 'out' },
    rig: { driver: 'rigctld', ptt, pttPath: 'ptt', leadMs: LEAD_MS, tailMs: TAIL_MS, releaseMs: 30 },
    inhibit: { line: 'cts', path: 'inhibit' },
    profiles: {
      '2m': { stages: stagesOf('preamplifier', 'antenna', 'amplifier') },
      '70cm': { stages: stagesOf('antenna', 'amplifier', 'preamplifier') },
    },
  }),
);
const SKY = {
  look: () => ({ azimuthDeg: 100, elevationDeg: 30 }),
  ratios: () => ({ self: 1e-6, mutual: null }),
  figures: () => ({ echoDelaySeconds: 2.5, selfSpreadHz: 1 }),
  outlook: () => ({ echoSnrDb: -20 }),
};
const PORTS = ['rig', 'ptt', 'output', 'guard', 'inhibit', ...Object.keys(RELAYS)];

class Hardware {
  violations = [];
  radio = { keyed: false, sinceMs: -Infinity, dialHz: 144_120_000, order: 0, unkey: 'obeys' };
  relays = Object.fromEntries(Object.keys(RELAYS).map((name) => [name, { energised: false, settledMs: 0 }]));
  sound = { isOn: false, endedMs: -Infinity, count: 0, isDead: false };
  isInhibited = false;
  isArmed = false;
  unplugged = new Set();
  open = new Map();

  constructor(clock, random) {
    Object.assign(this, { clock, random });
  }

  get nowMs() {
    return this.clock.monotonicMs();
  }

  insist(condition, text) {
    if (!condition) this.violations.push(`${this.nowMs.toFixed(0)} ms: ${text}`);
  }

  /** Mostly quick, sometimes slow. */
  lag(mostMs) {
    return sleep(this.clock, mostMs * this.random.uniform() ** 6);
  }

  setRelay(name, energised, isCommanded = true) {
    const relay = this.relays[name];
    if (relay.energised === energised) return;
    // An amplifier's relay that loses its own supply drops out under RF whatever the software does.
    this.insist(!this.radio.keyed || (!isCommanded && name === 'amplifier'), `the ${name} relay moved under RF`);
    Object.assign(relay, { energised, settledMs: this.nowMs + RELAYS[name].delayMs });
  }

  async setPtt(keyed) {
    const { radio } = this;
    if (keyed) {
      for (const [name, { energised, settledMs }] of Object.entries(this.relays)) {
        const isReady = energised === (RELAYS[name].energisedOn === 'transmit') && settledMs <= this.nowMs + 1e-6;
        this.insist(
          isReady || (name === 'amplifier' && this.hasLostAmplifier),
          `RF with the ${name} relay not settled in transmit`,
        );
      }
      this.insist(this.isArmed || this.hasLostGuard, 'keyed with no guard armed');
      return void Object.assign(radio, { keyed, sinceMs: this.nowMs, order: radio.order + 1 });
    }
    if (radio.unkey === 'refuses') throw new Refusal('No');
    const order = radio.order;
    const takesMs = this.random.uniform() < 0.2 ? this.random.between(0, 1500) : 0;
    if (radio.unkey === 'obeys') this.clock.after(takesMs, () => radio.order === order && (radio.keyed = false));
  }

  unplug(port) {
    this.unplugged.add(port);
    if (port in RELAYS) this.setRelay(port, false, false);
    if (port === 'ptt') void this.setPtt(false).catch(() => {});
    this.hasLostAmplifier ||= port === 'amplifier';
    this.hasLostGuard ||= port === 'guard';
    this.hasLostPtt ||= port === 'ptt';
    if (port === 'output') this.sound.isOn = false;
    const handle = this.open.get(port);
    if (!handle) return;
    handle.isDead = true;
    void this.lag(300).then(() => handle.onLost(new Error('Gone')));
  }

  /** Each of `methods` takes time, and fails once its port has gone, before or after having had its effect. */
  async device(port, onLost, methods, { onOpen = () => {}, onClose = () => {}, extras = {} } = {}) {
    await this.lag(200);
    if (this.unplugged.has(port) || this.open.get(port)?.isDead === false) throw new Error('Not there, or in use');
    const handle = { onLost, isDead: false };
    this.open.set(port, handle);
    onOpen();
    let queue = Promise.resolve();
    const pass = async () => {
      await this.lag(port === 'rig' ? 250 : 20);
      if (handle.isDead) throw new Error('Gone');
    };
    const slowly = (method) => (argument) => {
      const result = queue
        .then(pass)
        .then(() => method(argument))
        .finally(pass);
      queue = result.catch(() => {});
      return result;
    };
    const close = async () => {
      if (!handle.isDead) onClose();
      handle.isDead = true;
    };
    return {
      name: port,
      close,
      ...extras,
      ...Object.fromEntries(Object.entries(methods).map(([name, method]) => [name, slowly(method)])),
    };
  }

  openRig(_settings, onLost) {
    const { radio } = this;
    const methods = {
      readFrequencyHz: () => radio.dialHz,
      setFrequencyHz: (dialHz) => (radio.keyed ? Promise.reject(new Refusal('No')) : void (radio.dialHz = dialHz)),
      readMode: () => 'USB',
      setMode: () => {},
      setSplit: () => {},
      readPtt: () => (this.random.uniform() < 0.02 ? Promise.reject(new Refusal('Busy')) : radio.keyed),
      setPtt: (keyed) => this.setPtt(keyed),
    };
    return this.device('rig', onLost, methods, { extras: { capabilities: { retunesWhileKeyed: true } } });
  }

  openSwitch({ path }, onLost) {
    if (path === 'ptt') return this.device(path, onLost, { set: (keyed) => this.setPtt(keyed).catch(() => {}) });
    // Opening a port raises its lines for a moment.
    const onOpen = () => [true, false].forEach((energised) => this.setRelay(path, energised));
    return this.device(
      path,
      onLost,
      { set: (energised) => this.setRelay(path, energised) },
      { onOpen, onClose: () => this.setRelay(path, false) },
    );
  }

  openSense(_settings, onLost) {
    return this.device('inhibit', onLost, { isHigh: () => !this.isInhibited });
  }

  async openInput() {
    return { name: 'input', errorPpm: null, close: async () => {} };
  }

  openGuard(onLost) {
    const disarm = () => (this.insist(!this.radio.keyed, 'the guard was disarmed under RF'), (this.isArmed = false));
    return this.device('guard', onLost, { arm: () => void (this.isArmed = true) }, { extras: { disarm } });
  }

  openOutput(_settings, onLost) {
    const { sound, radio } = this;
    const silence = () => Object.assign(sound, { isOn: false });
    const play = () => {
      this.insist(
        this.hasLostPtt || (radio.keyed && this.nowMs - radio.sinceMs >= LEAD_MS - 1e-6),
        'audio before the lead delay',
      );
      Object.assign(sound, { isOn: !this.open.get('output').isDead, count: sound.count + 1 });
      const { promise: ended, resolve } = Promise.withResolvers();
      const stop = async () => {
        await this.lag(400);
        if (sound.isDead) return;
        this.insist(radio.keyed || !sound.isOn || this.hasLostPtt, 'unkeyed before the audio ended');
        resolve(silence() && 1);
      };
      return { ended, stop };
    };
    return this.device('output', onLost, {}, { onClose: silence, extras: { play, setAmplitude: () => {} } });
  }
}

function happenings(engine, hardware, random) {
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const later = (work) => engine.clock.after(random.between(0, 3000), work);
  const commands = [
    () => engine.do('enableTx', { enabled: true }),
    () => engine.do('tune', { on: true }),
    () => engine.do('tune', { on: true }),
    () => engine.do('tune', { on: false }),
    () => engine.do('halt'),
    () => engine.do('testEcho', { pulses: 2 }),
    () => engine.change({ profiles: { '2m': { mode: pick(['JT65B', 'CW-60']) } } }),
    () => engine.do('chooseText', { text: pick(['TEST', 'RRR', null]) }),
    () => engine.change({ band: pick(['2m', '70cm']) }),
    () => engine.change({ txFirst: random.uniform() < 0.8, rig: { port: pick([1, 2]) } }),
  ];
  const faults = [
    (port = pick(PORTS)) => (hardware.unplug(port), later(() => hardware.unplugged.delete(port))),
    (port = pick(PORTS)) => (hardware.unplug(port), hardware.unplugged.delete(port)),
    () => ((hardware.radio.unkey = pick(['ignores', 'refuses'])), later(() => (hardware.radio.unkey = 'obeys'))),
    () => ((hardware.isInhibited = true), later(() => (hardware.isInhibited = false))),
    () => ((hardware.sound.isDead = true), later(() => (hardware.sound.isDead = false))),
    () =>
      random.uniform() < 0.5
        ? engine.clock.stepUtc(random.between(-3000, 3000))
        : engine.clock.freeze(random.between(0, 2000)),
  ];
  return () => (random.uniform() < 0.6 ? pick(commands)().catch(() => {}) : pick(faults)());
}

async function runSchedule(seed) {
  const random = new Random(seed);
  const clock = new SimulatedClock(MOON_UP_UTC_MS - random.between(500, 2500), Infinity);
  const hardware = new Hardware(clock, random);
  const engine = startEngine({ clock, devices: hardware, settings: SETTINGS[seed % 2], skyOver: () => SKY });
  const happen = happenings(engine, hardware, random);
  await engine.do('enableTx', { enabled: true });
  await sleep(clock, random.between(0, 3000));
  for (let count = 0; count < 12; count++) {
    await happen();
    await sleep(clock, 1500 * random.uniform() ** 3);
  }

  // With every fault mended, a halted station must find its own way back to receive.
  await engine.do('halt');
  hardware.unplugged.clear();
  hardware.radio.unkey = 'obeys';
  const isBack = () =>
    !hardware.radio.keyed &&
    !hardware.sound.isOn &&
    hardware.relays.preamplifier.energised &&
    !hardware.relays.amplifier.energised;
  for (let waited = 0; waited < 40 && !isBack(); waited++) await sleep(clock, 500);
  hardware.insist(isBack(), 'it did not return to receive');
  await engine.station.close();
  clock.stop();
  return hardware;
}

test(
  `no RF meets a moving relay or the preamplifier in ${SCHEDULES} random schedules`,
  { timeout: 600_000 },
  async () => {
    let transmissions = 0;
    // Many at once share the turns of the event loop. Each has a clock of its own.
    for (let first = 0; first < SCHEDULES; first += 50) {
      const batch = await Promise.all(Array.from({ length: 50 }, (_, i) => runSchedule(first + i)));
      for (const [i, { violations, sound }] of batch.entries()) {
        expect(violations, `seed ${first + i}`).toEqual([]);
        transmissions += sound.count;
      }
    }
    expect(transmissions).toBeGreaterThan(SCHEDULES / 3);
  },
);
