import { expect, test } from 'vitest';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { simulatePeriod } from '../support/faults.ts';

test.for([102, 108])('an echo 60 Hz wide whose strength comes in peaks is copied at −20 dB (seed %d)', (seed) => {
  const scene = { mode: 'Q65-60D', message: 'G4ABC VK7XYZ QE37', snrDb: -20, spreadHz: 60, faults: ['peaks'] };
  const { samples } = simulatePeriod(seed, scene);
  const band = bandAround(1500, 100);
  const decodes = decodePeriod(samples, { mode: scene.mode, band, priority: band });
  expect(decodes).toMatchObject([{ message: scene.message, doubtful: false }]);
});
