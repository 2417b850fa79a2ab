/** Weak Q65 signals with a fault in their phase, on which a near neighbour of the true codeword has the best joint score. */
import { expect, test } from 'vitest';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { formatWav, parseWav } from '../../src/shared/dsp/wav.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { simulatePeriod } from '../support/faults.ts';

const MESSAGE = 'G4ABC VK7XYZ QE37';
const mode = 'Q65-30A';

test.for([
  ['by power', 'oven', -22.10155, 22001],
  ['by phase', 'dropouts', -25.45736, 22000],
])(
  'a near neighbour that wins %s under %s gives way to the true message',
  { timeout: 60_000 },
  ([, fault, snrDb, seed]) => {
    const { samples, frequencyHz } = simulatePeriod(seed, { mode, message: MESSAGE, snrDb, faults: [fault] });
    const wav = parseWav(formatWav(samples, 12_000));
    const band = bandAround(100 * Math.round(frequencyHz / 100), 100);
    const decodes = decodePeriod(wav.read(0, 0, wav.frameCount), { mode, band, priority: band });
    expect(decodes.map(({ message }) => message)).toEqual([MESSAGE]);
  },
);

test('a near neighbour that leads by chance, on a signal that strays from its straight path, is not sure', () => {
  const scene = {
    mode: 'Q65-60A',
    message: 'VK7YWO K9SGX FN69',
    snrDb: -26.34671,
    spreadHz: 0.05,
    frequencyHz: 1476.18509,
  };
  const { samples } = simulatePeriod(800_046, { ...scene, faults: ['oven'] });
  const band = bandAround(1500, 50);
  const decodes = decodePeriod(samples, { mode: scene.mode, band, priority: band });
  expect(decodes).not.toEqual([]);
  expect(decodes.filter(({ message, doubtful }) => message !== scene.message && !doubtful)).toEqual([]);
});

test('a doubtful copy along a straight path gives way to a sure one along a curve', () => {
  const { samples, frequencyHz } = simulatePeriod(22_000, { mode, message: MESSAGE, snrDb: -21.457, faults: ['oven'] });
  const band = bandAround(100 * Math.round(frequencyHz / 100), 100);
  expect(decodePeriod(samples, { mode, band, priority: band })).toMatchObject([{ message: MESSAGE, doubtful: false }]);
});
