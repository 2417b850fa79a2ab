import { describe, expect, test } from 'vitest';
import { attenuateBursts } from '../../src/shared/decoder/clean/bursts.ts';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { floats, withScratch } from '../../src/shared/dsp/kernels.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { simulatePeriod } from '../support/faults.ts';
import { addCarriers, addSignal, noise, RATE_HZ } from '../support/signals.ts';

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
    ['a receiver that is muted at first', () => scale(noise(5), 0, 35, -30)],
    ['a receiver that is muted in the middle', () => scale(noise(6), 20, 40, -30)],
  ])('none is seen in %s', ([, make]) => {
    expect(gainsFor(make()).reduce((least, gain) => Math.min(least, gain))).toBeGreaterThan(0.8);
  });
});
