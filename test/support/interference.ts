/** What a station's surroundings and its own receiver do to a period's audio. Each works in place, at 12000 Hz. */
import { Fft } from '../../src/shared/dsp/fft.ts';
import { amplitudeOf, NOISE_RMS, RATE_HZ } from './signals.ts';

/** A carrier's frequency is worked out once in this many samples. */
const STEP = 60;

export const around = (random, usual) => usual * random.between(0.75, 1.25);
export const eitherSign = (random) => (random.uniform() < 0.5 ? -1 : 1);

function addTone(samples, amplitude, firstTurns, frequencyHzAt) {
  let radians = 2 * Math.PI * firstTurns;
  for (let first = 0; first < samples.length; first += STEP) {
    const radiansPerSample = (2 * Math.PI * frequencyHzAt(first / RATE_HZ)) / RATE_HZ;
    const twiceCos = 2 * Math.cos(radiansPerSample);
    let previous = amplitude * Math.sin(radians - radiansPerSample);
    let value = amplitude * Math.sin(radians);
    for (let i = first; i < first + STEP; i++) {
      samples[i] += value;
      const next = twiceCos * value - previous;
      previous = value;
      value = next;
    }
    radians = (radians + STEP * radiansPerSample) % (2 * Math.PI);
  }
}

/** Noise that is up by 15 dB for 2 s in every 10. */
export function raiseInBursts(samples, random) {
  const everySeconds = around(random, 10);
  for (let seconds = -random.between(0, everySeconds); seconds * RATE_HZ < samples.length; seconds += everySeconds) {
    const gain = 10 ** (around(random, 15) / 20);
    const end = Math.min(samples.length, (seconds + around(random, everySeconds / 5)) * RATE_HZ);
    for (let i = Math.max(0, Math.round(seconds * RATE_HZ)); i < end; i++) samples[i] *= gain;
  }
}

/** Bursts as above, but only in a band some 600 Hz wide around the signal, as from a neighbour's splatter. */
export function addSplatter(samples, random, { frequencyHz, bandwidthHz }) {
  const size = 4096;
  const widthHz = around(random, 600);
  const middleHz = frequencyHz + bandwidthHz / 2 + random.between(-0.25, 0.25) * widthHz;
  const gains = new Float32Array(samples.length).fill(1);
  raiseInBursts(gains, random);
  // Blocks of noise are made in the frequency domain, and overlap under sine windows.
  for (let first = -size / 2; first < samples.length; first += size / 2) {
    const spectrum = new Float64Array(2 * size).map((_, i) =>
      Math.abs(((i >> 1) * RATE_HZ) / size - middleHz) < widthHz / 2 ? random.gaussian() : 0,
    );
    const block = Fft.of(size).complex(spectrum);
    for (let i = Math.max(0, first); i < Math.min(samples.length, first + size); i++) {
      const window = Math.sin((Math.PI * (i - first)) / size);
      samples[i] += NOISE_RMS * Math.sqrt((2 * (gains[i] ** 2 - 1)) / size) * window * block[2 * (i - first)];
    }
  }
}

/** Five carriers of −22 to −10 dB among the tones, which drift by up to 0.3 Hz/s and wander by about ±2 Hz. */
export function addWanderingCarriers(samples, random, { frequencyHz, bandwidthHz, periodSeconds }) {
  for (let count = 0; count < 5; count++) {
    const middleHz = frequencyHz + random.between(0, bandwidthHz);
    const hzPerSecond = random.between(-0.3, 0.3);
    const swings = [1.4, 0.6].map((hz, i) => ({
      hz: around(random, hz),
      cycleSeconds: random.between(15, 40) / (i + 1),
      turns: random.uniform(),
    }));
    addTone(samples, amplitudeOf(random.between(-22, -10)), random.uniform(), (seconds) =>
      swings.reduce(
        (sum, { hz, cycleSeconds, turns }) => sum + hz * Math.sin(2 * Math.PI * (seconds / cycleSeconds + turns)),
        middleHz + hzPerSecond * (seconds - periodSeconds / 2),
      ),
    );
  }
}

const mainsHzOf = (random) => (random.uniform() < 0.5 ? 50 : 60) + random.between(-0.05, 0.05);

/** Harmonics of the mains up to 3 kHz. They fall from about +10 dB, and the odd ones are near −20 dB at 1500 Hz. */
export function addHum(samples, random) {
  const mainsHz = mainsHzOf(random);
  const hzPerSecond = random.between(-0.0002, 0.0002);
  for (let harmonic = 1; harmonic * mainsHz < 3000; harmonic++) {
    const snrDb = 10 - 20 * Math.log10(harmonic) - (harmonic % 2 ? 0 : 8) + random.between(-3, 3);
    addTone(samples, amplitudeOf(snrDb), random.uniform(), (seconds) => harmonic * (mainsHz + hzPerSecond * seconds));
  }
}

/** A power line that sparks in most half cycles of the mains, for under a millisecond and some 25 dB over the noise. */
export function sparkOnMains(samples, random) {
  const everySamples = RATE_HZ / (2 * mainsHzOf(random));
  const height = NOISE_RMS * 10 ** (around(random, 25) / 20);
  for (let at = random.between(0, everySamples); at < samples.length - 20; at += everySamples) {
    if (random.uniform() < 0.2) continue;
    const first = Math.floor(at + random.between(0, 4));
    for (let i = 0; i < 12; i++) samples[first + i] += height * Math.exp(-i / 2) * random.gaussian();
  }
}

/**
 * A crystal filter's uneven group delay. Four all-pass sections at each edge of an SSB passband give some 4 ms there,
 * and leave every level as it was.
 */
export function delayInFilter(samples, random) {
  for (const edgeHz of [300, 300, 300, 300, 2600, 2600, 2600, 2600]) {
    const radius = Math.exp((-Math.PI * around(random, 600)) / RATE_HZ);
    const a1 = -2 * radius * Math.cos((2 * Math.PI * edgeHz * random.between(0.9, 1.1)) / RATE_HZ);
    const a2 = radius * radius;
    let state1 = 0;
    let state2 = 0;
    for (let i = 0; i < samples.length; i++) {
      const state = samples[i] - a1 * state1 - a2 * state2;
      samples[i] = a2 * state + a1 * state1 + state2;
      state2 = state1;
      state1 = state;
    }
  }
}

/** Three gaps of 10 ms within the transmission. Samples that are `lost` make all that follows come early. */
export function dropOut(samples, random, { startSeconds, lengthSeconds }, kind) {
  for (let count = 0; count < 3; count++) {
    const first = Math.round((startSeconds + random.between(0, lengthSeconds)) * RATE_HZ);
    const end = first + Math.round(around(random, 0.01) * RATE_HZ);
    if (kind === 'lost') samples.copyWithin(first, end);
    else samples.fill(0, first, end);
  }
}
