import { expect, test } from 'vitest';
import { Capture } from '../../src/main/audio/capture.ts';
import { foldedDeg, mismatchesDeg, txAdvice } from '../../src/shared/amateur/polarisation.ts';
import { decodeChannels } from '../../src/shared/decoder/index.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { crossedPair } from '../support/echoes.ts';
import { addSignal, noise } from '../support/signals.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';
const band = bandAround(1500, 50);
const decodePair = ([left, samples], options, more = {}) =>
  decodeChannels(left, {
    band,
    depth: 'fast',
    ...options,
    crossed: { samples, earlier: [], layout: '+', phaseDeg: 0, ...more },
  });

test.for([
  ['Q65-60A', -28.5, 45],
  ['Q65-60A', -28.5, 105],
  ['JT65B', -26, 135],
])('%s at %d dB and %d° is copied once, with its angle', ([mode, snrDb, angleDeg]) => {
  const pair = crossedPair(
    addSignal(noise(angleDeg), { message: MESSAGE, mode, frequencyHz: 1510, snrDb }),
    noise(2),
    angleDeg,
    { gain: 3 },
  );
  const decodes = decodePair(pair, { mode });
  expect(decodes).toMatchObject([{ message: MESSAGE }]);
  expect(Math.abs(foldedDeg(decodes[0].polarisationDeg - angleDeg))).toBeLessThan(12);
});

test('two signals get their own angles, in the × layout too, and noise gives nothing', () => {
  const mode = 'Q65-60A';
  const pairs = [
    [MESSAGE, 1460, 20],
    ['<PJ4/W9XYZ> G4ABC IO91', 1540, 110],
  ].map(([message, frequencyHz, angleDeg], seed) =>
    crossedPair(addSignal(noise(seed), { message, mode, frequencyHz, snrDb: -12 }), noise(seed + 5), angleDeg),
  );
  const sum = [0, 1].map((channel) => pairs[0][channel].map((sample, i) => sample + pairs[1][channel][i]));
  const angles = decodePair(sum, { mode }, { layout: 'x' }).map(({ polarisationDeg }) => polarisationDeg);
  expect(angles).toEqual([expect.closeTo(65, -1), expect.closeTo(155, -1)]);
  expect(decodePair([noise(8), noise(9)], { mode })).toEqual([]);
});

test('a phase between the channels is shown, and can be taken out', () => {
  const mode = 'Q65-60A';
  const pair = crossedPair(
    addSignal(noise(1), { message: MESSAGE, mode, frequencyHz: 1510, snrDb: -15 }),
    noise(2),
    35,
    { phaseDeg: 60 },
  );
  expect(decodePair(pair, { mode })).toMatchObject([{ channelPhaseDeg: expect.closeTo(60, -1) }]);
  expect(decodePair(pair, { mode }, { phaseDeg: 60 })).toMatchObject([
    { channelPhaseDeg: expect.closeTo(0, -1), polarisationDeg: expect.closeTo(35, -1) },
  ]);
});

test('45° of offset and of Faraday rotation give one-way propagation, which the advice cures', () => {
  const { atDx, fromDx } = mismatchesDeg(45, 45);
  expect([atDx, fromDx]).toEqual([0, 90]);
  // The partner arrives vertical, yet hears horizontal.
  expect(txAdvice(fromDx, 45, '+')).toEqual({ idealDeg: 0, antennaDeg: 0 });
  expect(txAdvice(80, 80, '+')).toEqual({ idealDeg: 80, antennaDeg: 90 });
  expect(txAdvice(30, 0, 'x')).toEqual({ idealDeg: 150, antennaDeg: 135 });
});

test('a stereo card gives two channels that stay in step', () => {
  const frames = Int16Array.from({ length: 9600 }, (_, i) => (i % 2 ? -8000 : 4000) * Math.sin(Math.floor(i / 2) / 5));
  const { samples, crossSamples, peak } = new Capture(2, 'dualPol').take(frames, 100);
  expect(Math.max(...samples.map((sample, i) => Math.abs(2 * sample + crossSamples[i])))).toBeLessThan(1e-3);
  expect(peak).toBeCloseTo(8000 / 32_768, 2);
  expect(() => new Capture(1, 'dualPol')).toThrow('stereo');
});
