/**
 * A period at 12000 Hz with one fading echo in it, and with the faults of a real station. The seed decides everything.
 * For one seed the noise, the fading, the frequency and the DT are the same whatever the level and the faults, so that
 * runs can be compared in pairs. Only the real background moves the echo, into its own passband. The size of each fault
 * is drawn around its usual figure.
 */
import { Fft } from '../../src/shared/dsp/fft.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';
import {
  addHum,
  addSplatter,
  addWanderingCarriers,
  around,
  delayInFilter,
  dropOut,
  eitherSign,
  raiseInBursts,
  sparkOnMains,
} from './interference.ts';
import { BACKGROUND_BAND, realBackground } from './real-background.ts';
import { amplitudeOf, noise, RATE_HZ } from './signals.ts';

/** The echo's amplitude and frequency offset are worked out once in this many samples. */
const STEP = 12;

/** 12 Hz, settling with a time constant of 15 s. */
function warmUp(random, { startSeconds }) {
  const hz = eitherSign(random) * around(random, 12);
  const settleSeconds = around(random, 15);
  return { offsetHz: (seconds) => hz * Math.exp(-(seconds - startSeconds) / settleSeconds) };
}

/** ±2 Hz in a cycle of 20 s. */
function ovenCycle(random) {
  const hz = around(random, 2);
  const cycleSeconds = around(random, 20);
  const turns = random.uniform();
  return { offsetHz: (seconds) => hz * Math.sin(2 * Math.PI * (seconds / cycleSeconds + turns)) };
}

/** The Doppler shift moves evenly, and the dial follows it by 1 Hz every 2 s, with a new phase at each step. */
function dopplerSteps(random, { periodSeconds }) {
  const stepHz = eitherSign(random);
  const everySeconds = around(random, 2);
  const firstSeconds = random.between(0, everySeconds);
  const count = Math.ceil((periodSeconds - firstSeconds) / everySeconds);
  const phases = Array.from({ length: count + 1 }, () => random.uniform());
  const stepsAt = (seconds) => (seconds - firstSeconds) / everySeconds + 1;
  return {
    offsetHz: (seconds) => stepHz * ((stepsAt(seconds) % 1) - 0.5),
    turns: (seconds) => phases[Math.floor(stepsAt(seconds))],
    retuneSeconds: Array.from({ length: count }, (_, i) => firstSeconds + i * everySeconds),
  };
}

/** Six peaks some 15 dB high that die away in about 0.7 s, as meteor pings do. The mean power is unchanged. */
function shortPeaks(random, { startSeconds, lengthSeconds }) {
  const peaks = Array.from({ length: Math.round(around(random, 6)) }, () => ({
    atSeconds: startSeconds + random.between(0, lengthSeconds),
    height: 10 ** (around(random, 15) / 10),
    decaySeconds: around(random, 0.7),
  }));
  const powerAt = (seconds) =>
    peaks.reduce(
      (sum, { atSeconds, height, decaySeconds }) =>
        seconds < atSeconds ? sum : sum + height * Math.exp((atSeconds - seconds) / decaySeconds),
      1,
    );
  return { amplitude: (seconds) => Math.sqrt(powerAt(seconds)) };
}

/** The polarisation turns by about 90°, through a null. The mean power is unchanged. */
function faradayNull(random, { startSeconds, lengthSeconds }) {
  const nullSeconds = startSeconds + random.between(0.2, 0.8) * lengthSeconds;
  const radiansPerSecond = around(random, Math.PI / 2) / lengthSeconds;
  return { amplitude: (seconds) => Math.sin(radiansPerSecond * (seconds - nullSeconds)) };
}

/** The first 5 s are not sent. */
function lateStart(random, { startSeconds }) {
  return { onSeconds: startSeconds + around(random, 5) };
}

/** Faults of the echo itself. Each gives any of `offsetHz`, `turns` and `amplitude` as functions of time. */
const ECHO_FAULTS = {
  'warm-up': warmUp,
  oven: ovenCycle,
  steps: dopplerSteps,
  peaks: shortPeaks,
  faraday: faradayNull,
  late: lateStart,
};

/** Faults that change the received audio in place, in the order in which they happen. */
const AUDIO_FAULTS = {
  splatter: addSplatter,
  carriers: addWanderingCarriers,
  hum: addHum,
  impulses: sparkOnMains,
  filter: delayInFilter,
  dropouts: (samples, random, scene) => dropOut(samples, random, scene, 'lost'),
  zeroed: (samples, random, scene) => dropOut(samples, random, scene, 'zeroed'),
};

/** `background` takes the noise from an off-air recording, and `mixed` draws one fault from each row of MIXTURE. */
export const FAULTS = ['bursts', ...Object.keys(ECHO_FAULTS), ...Object.keys(AUDIO_FAULTS), 'background', 'mixed'];
const MIXTURE = [
  ['bursts', 'carriers'],
  ['warm-up', 'oven', 'steps', 'dropouts'],
  ['hum', 'impulses', 'filter', 'late', 'faraday', 'zeroed'],
];

/**
 * Rayleigh fading, at one value a STEP. Its spectrum is the part of a Lorentzian that is less than 10 dB down, less
 * that pedestal, which gives the correlation in time that q65sim has.
 */
function fadingOf(random, spreadHz, count) {
  if (spreadHz === 0) return new Float64Array(2 * count).map((_, i) => 1 - (i % 2));
  const size = 2 ** Math.ceil(Math.log2(count));
  const binHz = RATE_HZ / STEP / size;
  const spectrum = new Float64Array(2 * size);
  const reach = Math.floor(spreadHz / 2 / binHz);
  for (let bin = -reach; bin <= reach; bin++) {
    const amplitude = Math.sqrt(Math.max(0, 1 / (1 + ((6 * bin * binHz) / spreadHz) ** 2) - 0.1));
    spectrum[2 * ((bin + size) % size)] = amplitude * random.gaussian();
    spectrum[2 * ((bin + size) % size) + 1] = amplitude * random.gaussian();
  }
  const gains = Fft.of(size).complex(spectrum);
  return scaledToUnitPower(gains.slice(0, 2 * count), 2);
}

function scaledToUnitPower(values, valuesEach = 1) {
  const rms = Math.sqrt((valuesEach * values.reduce((sum, value) => sum + value * value, 0)) / values.length);
  return values.map((value) => value / rms);
}

/** Adds the echo, and returns its frequency offset against time, whose mean over the transmission is zero. */
function addEcho(samples, random, { mode, message, snrDb, spreadHz, frequencyHz, startSeconds }, effects) {
  const { slotSeconds, frequenciesHz } = PROTOCOLS[mode].modulate(message, frequencyHz);
  const first = Math.round(startSeconds * RATE_HZ);
  const slotSamples = slotSeconds * RATE_HZ;
  const length = Math.floor(slotSamples * frequenciesHz.length);
  const times = Float64Array.from({ length: Math.ceil(length / STEP) }, (_, i) => (first + i * STEP) / RATE_HZ);
  const total = (name, seconds) => effects.reduce((sum, effect) => sum + (effect[name]?.(seconds) ?? 0), 0);
  const meanHz = times.reduce((sum, seconds) => sum + total('offsetHz', seconds), 0) / times.length;
  const offsetHz = (seconds) => total('offsetHz', seconds) - meanHz;
  const envelope = scaledToUnitPower(
    times.map((seconds) => effects.reduce((product, effect) => product * (effect.amplitude?.(seconds) ?? 1), 1)),
  );
  const onSeconds = Math.max(0, ...effects.map((effect) => effect.onSeconds ?? 0));
  const fading = fadingOf(random, spreadHz, samples.length / STEP);
  let turns = random.uniform();
  for (const [step, seconds] of times.entries()) {
    const amplitude = seconds < onSeconds ? 0 : amplitudeOf(snrDb) * envelope[step];
    const size = amplitude * Math.hypot(fading[2 * step], fading[2 * step + 1]);
    const radians = Math.atan2(fading[2 * step + 1], fading[2 * step]) + 2 * Math.PI * total('turns', seconds);
    const shiftHz = offsetHz(seconds);
    for (let i = step * STEP; i < Math.min(length, (step + 1) * STEP); i++) {
      if (size !== 0 && first + i < samples.length)
        samples[first + i] += size * Math.sin(2 * Math.PI * turns + radians);
      turns += (frequenciesHz[Math.floor((i + 0.5) / slotSamples)] + shiftHz) / RATE_HZ;
    }
    turns %= 1;
  }
  return offsetHz;
}

/**
 * `faults` is a list of names from FAULTS. Without `message` there is no echo. `snrDb` is against the noise between
 * bursts, and `spreadHz` is as q65sim's. Beside the samples and the times of the receiver's retunes, it returns what a
 * decoder has to find: the sync tone is at `frequencyHz + offsetHz(seconds)`, from `startSeconds` into the period.
 */
export function simulatePeriod(seed, { mode, message, snrDb, spreadHz = 0.2, faults = [], ...placement }) {
  const unknown = faults.find((name) => !FAULTS.includes(name));
  if (unknown) throw new Error(`There is no fault "${unknown}". Choose from ${FAULTS.join(', ')}.`);
  const seeds = new Random(seed);
  const streams = ['noise', 'echo', ...FAULTS].filter((name) => name !== 'splatter');
  const randomFor = Object.fromEntries(streams.map((name) => [name, new Random(seeds.bits())]));
  // Splatter is a kind of burst, and draws from the same random numbers.
  randomFor.splatter = randomFor.bursts;
  const pick = (names) => names[Math.floor(randomFor.mixed.between(0, names.length))];
  const names = faults.flatMap((name) => (name === 'mixed' ? MIXTURE.map(pick) : name));

  const { periodMs, startMs, lengthMs, bandwidthHz } = PROTOCOLS[mode];
  const drawnHz = names.includes('background')
    ? seeds.between(BACKGROUND_BAND.lowHz, BACKGROUND_BAND.highHz - bandwidthHz)
    : seeds.between(1430, 1570);
  // A period of 30 s or less has no room for the Moon's delay.
  const drawnSeconds = seeds.between(0.1, 0.5) + (periodMs > 30_000 ? 2.2 : 0);
  const { frequencyHz = drawnHz, dtSeconds = drawnSeconds } = placement;
  const scene = {
    frequencyHz,
    bandwidthHz,
    periodSeconds: periodMs / 1000,
    startSeconds: startMs / 1000 + dtSeconds,
    lengthSeconds: lengthMs / 1000,
  };
  const chosen = (table) => Object.entries(table).filter(([name]) => names.includes(name));

  const samples = names.includes('background')
    ? realBackground(randomFor.background, scene)
    : noise(randomFor.noise.bits(), scene.periodSeconds);
  if (names.includes('bursts')) raiseInBursts(samples, randomFor.bursts);
  const effects = chosen(ECHO_FAULTS).map(([name, draw]) => draw(randomFor[name], scene));
  const offsetHz = message
    ? addEcho(samples, randomFor.echo, { mode, message, snrDb, spreadHz, ...scene }, effects)
    : () => 0;
  for (const [name, apply] of chosen(AUDIO_FAULTS)) apply(samples, randomFor[name], scene);
  return {
    samples,
    retuneSeconds: effects.flatMap((effect) => effect.retuneSeconds ?? []),
    faults: names,
    frequencyHz,
    dtSeconds,
    startSeconds: scene.startSeconds,
    offsetHz,
  };
}
