/** Periods of noise with signals and carriers in them, at 12000 Hz. */
import { Random } from '../../src/shared/dsp/random.ts';
import { ToneSynthesizer } from '../../src/shared/dsp/tone-synthesizer.ts';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';

export const RATE_HZ = 12_000;
export const NOISE_RMS = 0.01;

export const amplitudeOf = (snrDb) => NOISE_RMS * Math.sqrt((2 * 10 ** (snrDb / 10) * 2500) / (RATE_HZ / 2));

export function noise(seed, seconds = 60) {
  const random = new Random(seed);
  const samples = new Float32Array(seconds * RATE_HZ);
  for (let i = 0; i < samples.length; i++) samples[i] = NOISE_RMS * random.gaussian();
  return samples;
}

export function addSignal(samples, { message, mode = 'JT65B', frequencyHz, snrDb, dtSeconds = 2.5 }) {
  const synthesizer = new ToneSynthesizer(
    PROTOCOLS[mode].modulate(message, frequencyHz),
    amplitudeOf(snrDb),
    RATE_HZ,
    -PROTOCOLS[mode].startMs / 1000 - dtSeconds,
  );
  synthesizer.render(new Float32Array(samples.length)).forEach((value, i) => (samples[i] += value));
  return samples;
}

export function addCarrier(samples, { frequencyHz, snrDb, driftHzPerMinute = 0 }) {
  const amplitude = amplitudeOf(snrDb);
  for (let i = 0; i < samples.length; i++) {
    const seconds = i / RATE_HZ;
    samples[i] += amplitude * Math.sin(2 * Math.PI * seconds * (frequencyHz + (driftHzPerMinute * seconds) / 120));
  }
  return samples;
}

/** Eight carriers from barely there to loud, some drifting, two of them at a shorthand's spacing. */
export function addCarriers(samples, seed) {
  const random = new Random(seed);
  const pairHz = random.between(400, 2400);
  const frequencies = [pairHz, pairHz + 5.3833 * [20, 30, 40][seed % 3]];
  while (frequencies.length < 8) frequencies.push(random.between(300, 2800));
  for (const [i, frequencyHz] of frequencies.entries()) {
    addCarrier(samples, {
      frequencyHz,
      snrDb: random.between(-30, 5),
      driftHzPerMinute: i > 5 ? random.between(-8, 8) : 0,
    });
  }
  return samples;
}

/** Crashes of a millisecond or two, `perSecond` of them on average and each far above the noise. */
export function addImpulses(samples, seed, perSecond = 20) {
  const random = new Random(seed);
  for (let count = (perSecond * samples.length) / RATE_HZ; count > 0; count--) {
    const first = Math.floor(random.between(0, samples.length - 30));
    const height = NOISE_RMS * random.between(10, 60);
    for (let i = 0; i < 30; i++) samples[first + i] += height * Math.exp(-i / 6) * random.gaussian();
  }
  return samples;
}

/** Stations calling one another, at levels evenly spaced, with their lowest tones between the two frequencies. */
export function trafficOf(seed, mode, count, [lowHz, highHz], snrsDb = [-10, -24]) {
  const random = new Random(seed);
  const pick = (letters) => letters[Math.floor(random.between(0, letters.length))];
  const call = () =>
    `${pick(['DL', 'G', 'JA', 'VK', 'N', 'SM'])}${pick('1234567')}${[1, 2, 3].map(() => pick('DEFGHIJKLMNOPRSTUV')).join('')}`;
  return Array.from({ length: count }, (_, i) => ({
    mode,
    message: pick([
      `CQ ${call()} JO${pick('1234')}1`,
      `${call()} ${call()} FN${pick('1234')}2`,
      `${call()} ${call()} R-2${pick('1234')}`,
    ]),
    frequencyHz: random.between(lowHz, highHz),
    dtSeconds: random.between(2, 3),
    snrDb: snrsDb[0] + ((snrsDb[1] - snrsDb[0]) * i) / Math.max(1, count - 1),
  }));
}
