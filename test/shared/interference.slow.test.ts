import { describe, expect, test } from 'vitest';
import { attenuateBursts } from '../../src/shared/decoder/clean/bursts.ts';
import { findCarriers } from '../../src/shared/decoder/clean/carrier-search.ts';
import { CleanPeriod } from '../../src/shared/decoder/clean/clean-period.ts';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { floats, withScratch } from '../../src/shared/dsp/kernels.ts';
import { mean } from '../../src/shared/dsp/numbers.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { binOf } from '../../src/shared/dsp/spectrogram.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { jt65Format } from '../../src/shared/modes/jt65/format.ts';
import { q65Format } from '../../src/shared/modes/q65/format.ts';
import { needShared } from '../support/counterparts.ts';
import { simulatePeriod } from '../support/faults.ts';
import { raiseInBursts } from '../support/interference.ts';
import { samplesOf } from '../support/programs.ts';
import { addCarriers, addSignal, amplitudeOf, noise, RATE_HZ } from '../support/signals.ts';

const MESSAGE = 'G4ABC VK7XYZ QE37';

function decodesOf(seed, scene) {
  const { samples, frequencyHz } = simulatePeriod(seed, { message: MESSAGE, ...scene });
  const band = bandAround(frequencyHz, 100);
  return decodePeriod(samples, { mode: scene.mode, band, priority: band, depth: 'fast' }).map(({ message }) => message);
}

describe('bursts of noise', () => {
  const gainsFor = (samples) =>
    withScratch(() => {
      const gains = floats(samples.length).fill(1);
      attenuateBursts(floats(samples), gains, RATE_HZ);
      return Float32Array.from(gains);
    });
  const scale = (samples, fromSeconds, toSeconds, db) => {
    for (let i = fromSeconds * RATE_HZ; i < toSeconds * RATE_HZ; i++) samples[i] *= 10 ** (db / 20);
    return samples;
  };

  test.for([
    ['Q65-60A', -26.5],
    ['JT65B', -25.5],
  ])('%s is copied between them at %d dB', ([mode, snrDb]) => {
    for (const seed of [101, 102]) expect(decodesOf(seed, { mode, snrDb, faults: ['bursts'] })).toEqual([MESSAGE]);
  });

  test('Q65-60A is copied between bursts that cover only its own part of the passband', () => {
    for (const seed of [101, 102])
      expect(decodesOf(seed, { mode: 'Q65-60A', snrDb: -26, faults: ['splatter'] })).toEqual([MESSAGE]);
  });

  test.for([
    [0.25, 20],
    [5, 6],
    [20, 30],
  ])('one of %d s and %d dB is attenuated, and the rest is not', ([seconds, db]) => {
    const gains = gainsFor(scale(noise(1), 10, 10 + seconds, db));
    expect(gains[(10 + seconds / 2) * RATE_HZ]).toBeLessThan(1.1 * 10 ** (-db / 20));
    expect([gains[9.9 * RATE_HZ], gains[(10.1 + seconds) * RATE_HZ]]).toEqual([1, 1]);
  });

  test.for([
    ['steady noise', () => noise(2)],
    ['carriers', () => addCarriers(noise(3), 3)],
    [
      'a very loud signal',
      () => addSignal(noise(4), { message: MESSAGE, mode: 'JT65C', frequencyHz: 1200, snrDb: 35 }),
    ],
    [
      'a loud and widely spread signal',
      () => simulatePeriod(3, { message: MESSAGE, mode: 'Q65-60E', snrDb: 0, spreadHz: 600 }).samples,
    ],
    ['a receiver that is muted at first', () => scale(noise(5), 0, 35, -30)],
    ['a receiver that is muted in the middle', () => scale(noise(6), 20, 40, -30)],
  ])('none is seen in %s', ([, make]) => {
    const samples = make();
    withScratch(() => {
      const weighted = floats(samples);
      attenuateBursts(weighted, floats(samples.length).fill(1), RATE_HZ);
      expect(weighted.findIndex((value, i) => value !== samples[i])).toBe(-1);
    });
  });
});

describe('carriers that move', () => {
  test.for([
    ['Q65-60A', -26.5],
    ['JT65B', -25.5],
  ])('%s is copied among five at %d dB', ([mode, snrDb]) => {
    for (const seed of [101, 102]) expect(decodesOf(seed, { mode, snrDb, faults: ['carriers'] })).toEqual([MESSAGE]);
  });

  test.for([
    ['is weak', { snrDb: -25 }],
    ['is loud', { snrDb: 10 }],
    ['drifts by 1.5 Hz/s', { hzPerSecond: 1.5 }],
    ['jitters', { walkHz: 1 }],
    ['fades', { fadeSeconds: 9 }],
    ['jumps in phase at each retune', { jumpSeconds: 2 }],
    ['comes on late', { onSeconds: 25 }],
    ['is heard through bursts', { snrDb: 0, hasBursts: true }],
  ])('one that %s leaves next to nothing', ([, carrier]) => {
    const { snrDb = -12, hzPerSecond = 0.2, walkHz = 0.1, fadeSeconds, jumpSeconds, onSeconds = 0 } = carrier;
    const random = new Random(7);
    const samples = noise(7);
    if (carrier.hasBursts) raiseInBursts(samples, random);
    const pathHz = new Float32Array(samples.length);
    for (let i = onSeconds * RATE_HZ, hz = 1500, turns = 0; i < samples.length; i++) {
      if (i % 120 === 0) hz += hzPerSecond / 100 + (walkHz * random.gaussian()) / 10;
      turns += hz / RATE_HZ + (i % (jumpSeconds * RATE_HZ) === 0 ? random.uniform() : 0);
      const fade = fadeSeconds ? 1 + 0.8 * Math.sin((2 * Math.PI * i) / RATE_HZ / fadeSeconds) : 1;
      samples[i] += amplitudeOf(snrDb) * fade * Math.sin(2 * Math.PI * turns);
      pathHz[i] = hz;
    }
    const powers = withScratch(() => {
      const { spectrogram } = new CleanPeriod(q65Format('Q65-60A'), samples, 2000);
      return spectrogram.frames.flatMap((row, frame) => {
        const hz = pathHz[Math.round((frame + 2) * spectrogram.frameSeconds * RATE_HZ)];
        const bin = binOf(spectrogram, hz);
        return hz > 0 ? mean([...row.subarray(bin - 2, bin + 3)]) / spectrogram.noise[binOf(spectrogram, 1000)] : [];
      });
    });
    expect(mean(powers)).toBeLessThan(1.3);
  });

  test.for([
    ['JT65A', MESSAGE],
    ['JT65B', `${MESSAGE} OOO`],
    ['JT65B', 'RO'],
    ['Q65-60A', '73'],
  ])('in %s, the tones of "%s" are not taken for one', ([mode, message]) => {
    const format = mode === 'Q65-60A' ? q65Format(mode) : jt65Format(mode);
    for (const [seed, snrDb] of [-23, -22, -21, 0].entries()) {
      const { samples } = simulatePeriod(seed, { mode, message, snrDb, spreadHz: 0 });
      const expectNone = (spectrogram) => expect(findCarriers(format, spectrogram, [], [])).toEqual([]);
      withScratch(() => new CleanPeriod(format, samples, 2000, expectNone));
    }
  });
});

test('a real signal that comes in meteor pings is copied', (context) => {
  const samples = samplesOf(needShared(context, 'recordings/201203_024000.wav'));
  const stations = { myCall: 'K1JT', dxCall: 'K9AN', dxGrid: 'EN50', heard: [] };
  for (const band of [bandAround(1000, 100), undefined]) {
    const decodes = decodePeriod(samples, { mode: 'Q65-30A', band, priority: band, stations, assisted: true });
    expect(decodes).toMatchObject([{ message: 'K1JT K9AN R-16', doubtful: false }]);
  }
});

test('a weak signal is copied against the noise of a real receiver', (context) => {
  needShared(context, 'recordings/160707_1554.wav');
  expect(decodesOf(101, { mode: 'JT65B', snrDb: -26, faults: ['background'] })).toEqual([MESSAGE]);
});
