/** The SDR as the station's receiver, its health, and the phase between its polarisations. */
import { expect, test } from 'vitest';
import { sleep } from '../../src/main/device/clock.ts';
import { Practice } from '../../src/main/practice/practice.ts';
import { NarrowChannel } from '../../src/main/station/band/narrow-channel.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { engineWithBand, idleSearch, RECEIVING } from '../support/band.ts';
import { decodeOf, MOON_UP_UTC_MS, settingsWith, simulatedEngine } from '../support/engine.ts';

const CENTRE_HZ = 1_296_045_000;
const BASE_HZ = CENTRE_HZ + 20_000;

/** Passes a second of `sampleAt(seconds)`, as [amplitude, radians], in blocks of random length. */
function audioOf(sampleAt, { sampleRateHz = 96_000, baseHz = BASE_HZ, hzPerSecond = 0 } = {}) {
  const random = new Random(1);
  const channel = new NarrowChannel();
  const blocks = [];
  for (let frame = 0; frame < sampleRateHz;) {
    const samples = new Float32Array(2 * Math.ceil(random.between(0, 5000)));
    const block = { sampleRateHz, centreHz: CENTRE_HZ, startMonotonicMs: (1000 * frame) / sampleRateHz };
    for (let at = 0; at < samples.length; at += 2, frame++) {
      const [amplitude, radians] = sampleAt(frame / sampleRateHz);
      samples[at] = amplitude * Math.cos(radians);
      samples[at + 1] = amplitude * Math.sin(radians);
    }
    const tuning = { monotonicMs: 0, baseHz, hzPerSecond };
    blocks.push(channel.process({ ...block, polarisations: [samples], isContinuous: true }, tuning));
  }
  return { blocks, samples: Float32Array.from(blocks.flatMap(({ samples }) => [...samples])) };
}

const carrierAt =
  (rfHz, hzPerSecond = 0) =>
  (seconds) => [0.01, 2 * Math.PI * (rfHz - CENTRE_HZ + (hzPerSecond * seconds) / 2) * seconds];

/** Of a tone that keeps its phase throughout, in dB over that of a carrier of 0.01 in the middle of the channel. */
function levelDb(samples, audioHz, from = 600, to = 11_400) {
  let real = 0;
  let imaginary = 0;
  for (let n = from; n < to; n++) {
    real += samples[n] * Math.cos((2 * Math.PI * audioHz * n) / 12_000);
    imaginary += samples[n] * Math.sin((2 * Math.PI * audioHz * n) / 12_000);
  }
  return 20 * Math.log10((2 * Math.hypot(real, imaginary)) / (to - from) / 0.16);
}

test.for([96_000, 192_000])(
  'the channel is flat upper sideband, with nothing from outside it, at %i Hz',
  (sampleRateHz) => {
    const heardDb = (offsetHz, audioHz) =>
      levelDb(audioOf(carrierAt(BASE_HZ + offsetHz), { sampleRateHz }).samples, audioHz);
    for (const audioHz of [250, 1500, 5500]) expect(heardDb(audioHz, audioHz)).toBeCloseTo(0, 1);
    for (const [offsetHz, aliasHz] of [
      [-300, 300],
      [10_500, 1500],
      [13_500, 1500],
      [-22_500, 1500],
    ]) {
      expect(heardDb(offsetHz, aliasHz), `${offsetHz} Hz`).toBeLessThan(-70);
    }
  },
);

test('a Doppler shift that changes is taken out with no jump of phase', () => {
  const drifting = carrierAt(BASE_HZ + 1500, 20);
  expect(levelDb(audioOf(drifting, { hzPerSecond: 20 }).samples, 1500)).toBeCloseTo(0, 1);
  expect(levelDb(audioOf(drifting).samples, 1500)).toBeLessThan(-10);
});

test("each block of audio carries its true time, whatever the filters' delay", () => {
  const { blocks } = audioOf((seconds) => [Number(seconds >= 0.5), carrierAt(BASE_HZ + 2900)(seconds)[1]]);
  const block = blocks.find(({ samples }) => samples.some((sample) => Math.abs(sample) > 8));
  const risesAtMs = block.firstMonotonicMs + block.samples.findIndex((sample) => Math.abs(sample) > 8) / 12;
  expect(Math.abs(risesAtMs - 500)).toBeLessThan(0.25);
});

test("a channel beyond the band's edge is silent, and not an alias from the other end", () => {
  const { samples } = audioOf(carrierAt(BASE_HZ + 1500), { baseHz: BASE_HZ - 96_000 });
  expect(samples.every((sample) => sample === 0)).toBe(true);
});

/** The radio leaves Doppler to the audio, so a second correction would show. */
function practiceWithSdr(context, mode, more = {}) {
  const practice = new Practice({
    settings: settingsWith({
      band: '3cm',
      sdr: { source: 'linrad', bands: { '3cm': { centreHz: 10_368_120_000 } } },
      wideband: { isReceiver: true },
      rig: { dopplerInAudio: true, stepHz: 100 },
      profiles: { '3cm': { mode, dopplerMethod: 'constantOnMoon' } },
    }),
    snrDb: 10,
    speed: Infinity,
    seed: 1,
    fromUtcMs: MOON_UP_UTC_MS,
    openSearch: idleSearch,
    decoder: { decode: async () => [] },
    saveContact() {},
    savePeriod: async () => {},
    emit() {},
    ...more,
  });
  context.onTestFinished(() => practice.close());
  return practice;
}

test("on 10 GHz, the partner's sync tone comes from the SDR on the audio frequency on which it was sent", async (context) => {
  const { promise: job, resolve } = Promise.withResolvers();
  const decode = async (each) => (
    each.stations.myCall === 'K1ABC' && each.samples.some((x) => Math.abs(x) > 0.03) && resolve(each),
    []
  );
  const { station } = practiceWithSdr(context, 'Q65-15A', { decoder: { decode } });
  await station.perform({ type: 'changeSettings', patch: { txFirst: false } });
  const { samples, retuneSeconds } = await job;
  expect(station.state.health.input.detail).toBe('SDR: Simulated SDR');
  expect(retuneSeconds).toEqual([]);

  // The partner of this seed sends at a known offset from 1500 Hz. Its first 0.15 s is sync, and so is slot 61.
  const sentHz = 1500 + Math.round(((random) => (random.uniform(), random.between(-80, 80)))(new Random(1)));
  for (const slot of [0, 61]) {
    const from = Math.round(12_000 * (0.5 + station.state.moon.echoDelaySeconds + 0.15 * slot + 0.02));
    const levels = Array.from({ length: 401 }, (_, i) => levelDb(samples, sentHz + i - 200, from, from + 1300));
    expect(Math.abs(levels.indexOf(Math.max(...levels)) - 200), `slot ${slot}`).toBeLessThan(3);
  }
});

test.for([-12, 10])(
  'one pulse from the SDR gives an echo of %d dB, with no frequency error',
  async (snrDb, context) => {
    const { station, clock } = practiceWithSdr(context, 'Q65-60D', { snrDb });
    await sleep(clock, 3000);
    await station.perform({ type: 'testEcho', pulses: 1 });
    while (station.state.measure.echo.running) await sleep(clock, 1000);
    const { result, problem } = station.state.measure.echo;
    expect(problem).toBeNull();
    expect(Math.abs(result.echo.snrDb - snrDb)).toBeLessThan(2);
    expect(Math.abs(result.echo.frequencyErrorHz)).toBeLessThan(2);
  },
);

test("the Moon's noise through the SDR gives the Y that the radio's audio does", async (context) => {
  const yDbWith = async (more) => {
    const { station, clock } = practiceWithSdr(context, 'Q65-60D', more);
    await sleep(clock, 3000);
    await station.perform({ type: 'measureNoise', source: 'moon', method: 'rotator' });
    while (station.state.measure.noise.phase !== 'ended') await sleep(clock, 1000);
    return station.state.measure.noise.result.yDb;
  };
  const audioDb = await yDbWith({ settings: settingsWith({ band: '3cm' }) });
  expect(audioDb).toBeGreaterThan(0.5);
  expect(Math.abs((await yDbWith({})) - audioDb)).toBeLessThan(0.2);
});

test('in CW, a carrier on the sked frequency is heard at the pitch of our own tone', async (context) => {
  const engine = engineWithBand(context, { profiles: { '2m': { mode: 'CW-60', txAudioHz: 900 } } });
  expect(engine.band.tuning.baseHz).toBe(144_120_000 - 900);
  await engine.change({ audio: { input: 'in' } });
  expect(engine.band.tuning).toBeNull();
});

test('practice opens no search until the Band view is shown', async (context) => {
  let searches = 0;
  const openSearch = () => (searches++, idleSearch());
  const practice = practiceWithSdr(context, 'Q65-60D', { settings: settingsWith(), openSearch });
  await sleep(practice.clock, 1000);
  expect([searches, practice.station.state.band.health.state]).toEqual([0, 'off']);
  practice.showBand();
  await sleep(practice.clock, 1000);
  expect([searches, practice.station.state.band.health.state]).toEqual([1, 'ok']);
});

test("the SDR's troubles are shown, but not the overload from our own transmitter", async (context) => {
  const engine = engineWithBand(context);
  const overloaded = { ...RECEIVING, warnings: [{ id: 'overload', text: 'The SDR is overloaded.' }] };
  await engine.wait(2);
  engine.band.listener.onStatus(overloaded);
  expect(engine.notices()).toContain('overloaded');
  await engine.do('tune', { on: true });
  await engine.wait(1);
  await engine.do('halt');
  await engine.wait(2);
  expect(engine.notices()).not.toContain('overloaded');

  engine.band.listener.onStatus({ ...RECEIVING, health: { state: 'fault', detail: 'No packets' } });
  expect(engine.station.state.health.input).toEqual({ state: 'fault', detail: 'SDR: No packets' });
  engine.band.listener.onStatus(RECEIVING);
  await engine.wait(2);
  expect(engine.station.state.health.input.state).toBe('ok');

  await engine.change({ profiles: { '2m': { frequencyHz: 144_300_000 } } });
  await engine.sendBlock();
  expect(engine.notices()).toContain("outside the SDR's band");
});

test.for([true, false])(
  'the phase between the polarisations is learned and applied: %s',
  async (learnsPhase, context) => {
    const engine = engineWithBand(context, { wideband: { channelPhaseDeg: 10, learnsPhase } });
    for (const [index, channelPhaseDeg] of [38, 42, 40].entries()) {
      const more = { polarisationDeg: 45, channelPhaseDeg, channelCorrelation: 0.9 };
      await engine.hear(`CQ DL${index}XYZ JO62`, 144_110_000 + 5000 * index, more);
    }
    await engine.sendBlock();
    expect(engine.band.pushed.at(-1).settings.crossed.phaseDeg).toBe(learnsPhase ? 50 : 10);
    expect(engine.station.settings.audio.channelPhaseDeg).toBe(0);
  },
);

test("the phase between a sound input's two channels is learned apart from the SDR's", async (context) => {
  const engine = simulatedEngine(context, { audio: { channelPhaseDeg: -20 } }, { startSeconds: 0 });
  const more = { polarisationDeg: 45, channelCorrelation: 0.9 };
  const decodeAt = (channelPhaseDeg, i) =>
    decodeOf(`CQ DL${i}XYZ JO62`, { ...more, channelPhaseDeg, frequencyHz: 800 + 400 * i });
  engine.script.push([28, 32, 30].map(decodeAt));
  await engine.runTo(60);
  const { audio, wideband } = engine.station.settings;
  expect([audio.channelPhaseDeg, wideband.channelPhaseDeg]).toEqual([10, 0]);
});
