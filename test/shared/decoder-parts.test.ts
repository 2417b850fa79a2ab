/** The kernels and the filter, against plain arithmetic and a library. */
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { isResidueOf } from '../../src/shared/decoder/accept/residue.ts';
import { evidenceInSlot, evidenceOf, noObservations, predictChannel } from '../../src/shared/decoder/channel/fading.ts';
import { searchCode } from '../../src/shared/decoder/code/code-search.ts';
import { scoreSymbols } from '../../src/shared/decoder/demodulate/scores.ts';
import { subcodeOf } from '../../src/shared/decoder/prior/subcode.ts';
import { Fft } from '../../src/shared/dsp/fft.ts';
import { complex, floats, kernels, transform, withScratch } from '../../src/shared/dsp/kernels.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { jt65Format } from '../../src/shared/modes/jt65/format.ts';
import { q65Format } from '../../src/shared/modes/q65/format.ts';

const CODES = { JT65: jt65Format('JT65B').code, Q65: q65Format('Q65-60A').code };

test.for([
  [16, 1],
  [32, 4],
  [128, 12],
  [2048, 1],
  [65_536, 1],
])('a transform of %i rows and %i columns agrees with fft.js', ([size, columns]) => {
  withScratch(() => {
    const random = new Random(size);
    const matrix = complex(size * columns);
    for (const part of [matrix.re, matrix.im]) part.set(part.map(() => random.gaussian()));
    const lastColumn = () =>
      Float64Array.from({ length: 2 * size }, (_, i) => matrix[i % 2 ? 'im' : 're'][(i >> 1) * columns + columns - 1]);
    const expected = Fft.of(size).complex(lastColumn());
    transform(matrix, size, columns);
    expect(lastColumn().reduce((worst, value, i) => Math.max(worst, Math.abs(value - expected[i])), 0)).toBeLessThan(
      1e-5 * Math.sqrt(size),
    );
  });
});

test('a kernel refuses an array from outside its memory', () => {
  expect(() => kernels.addScaled(new Float32Array(4), floats(4), 1, 4)).toThrow("not in the kernels' memory");
});

test('scores are the logarithms of probabilities, at any scale of likelihood', () => {
  for (const scale of [0.1, 3, 500]) {
    withScratch(() => {
      const random = new Random(1);
      const logs = floats(Array.from({ length: 4096 }, () => scale * random.gaussian()));
      const column = Array.from({ length: 64 }, (_, symbol) => logs[64 * symbol + 5]);
      const odds = column.map((log) => Math.exp(log - Math.max(...column)));
      const { scores } = scoreSymbols({ logLikelihoods: logs });
      for (const [symbol, odd] of odds.entries())
        expect(Math.exp(scores[64 * symbol + 5]) / 64).toBeCloseTo(
          (odd / odds.reduce((a, b) => a + b) + 1e-4) / 1.0064,
          2.7,
        );
    });
  }
});

test("the fading filter gives a Gaussian process's own likelihood, and what each slot adds to it", async () => {
  const property = fc.property(
    fc.integer(),
    fc.double({ min: 0.03, max: 2, noNaN: true }),
    fc.integer({ min: 1, max: 9 }),
    (seed, rate, gap) => {
      const random = new Random(seed);
      const fading = { rate, slotSnr: 2 };
      const seen = noObservations(12);
      const observe = (slot) => {
        seen.precision[slot] = 1;
        seen.re[slot] = random.gaussian();
        seen.im[slot] = random.gaussian();
        return [seen.re[slot], seen.im[slot]];
      };
      const a = observe(1);
      const b = observe(1 + gap);
      const variance = 3;
      const covariance = 2 * (1 + rate * gap) * Math.exp(-rate * gap);
      const determinant = variance ** 2 - covariance ** 2;
      const dot = (x, y) => x[0] * y[0] + x[1] * y[1];
      const power = dot(a, a) + dot(b, b);
      const two = evidenceOf(fading, seen);
      expect(two).toBeCloseTo(
        power - (variance * power - 2 * covariance * dot(a, b)) / determinant - Math.log(determinant),
        8,
      );
      observe(gap === 1 ? 0 : 2);
      expect(evidenceOf(fading, seen) - two).toBeCloseTo(
        evidenceInSlot(predictChannel(fading, seen), seen, gap === 1 ? 0 : 2),
        6,
      );
    },
  );
  await fc.assert(property, { seed: 1 });
});

test.for(Object.keys(CODES))(
  'the search finds any %s codeword with half of its symbols wrong, under any assumption',
  async (name) => {
    const code = CODES[name];
    const masks = fc.constantFrom(0n, code.addresseeMask, code.callsMask);
    const property = fc.property(
      fc.bigInt({ min: 0n, max: (1n << BigInt(code.bits)) - 1n }),
      masks,
      fc.integer(),
      (bits, mask, seed) => {
        const payload = (bits & ~code.commonBits.mask) | code.commonBits.value;
        const codeword = code.encode(payload);
        const random = new Random(seed);
        withScratch(() => {
          const logs = floats(Array.from({ length: 4096 }, () => random.gaussian()));
          for (const [position, symbol] of codeword.entries())
            logs[64 * symbol + position] = random.uniform() < 0.5 ? random.between(2.5, 6) : 1;
          const { scores } = scoreSymbols({ logLikelihoods: logs });
          const subcode = subcodeOf(code, { mask: mask | code.commonBits.mask, value: payload });
          const [best] = searchCode(scores, scores, subcode, { trials: 100, neededScore: 55, shouldStop: () => false });
          expect(code.payloadOf(best.codeword)).toBe(payload);
        });
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 25 });
  },
);

test.for([jt65Format('JT65A'), q65Format('Q65-60A')])(
  'the same tones at a slight offset are a residue, and another message on the same frequency is not',
  async (format) => {
    const placed = (payload, slots = 0) => ({
      layout: format.layouts[0],
      codeword: format.code.encode(payload),
      path: { startSeconds: 3 + slots * format.slotSeconds, frequencyHz: 1500, driftHzPerSecond: 0, clockError: 0 },
    });
    const payloads = fc.bigInt(2n ** 60n, 2n ** 70n);
    const property = fc.property(payloads, fc.nat(69), fc.integer({ min: -9, max: 9 }), (payload, bit, tenths) => {
      const first = placed(payload);
      const similar = placed(payload ^ (1n << BigInt(bit)), tenths / 10);
      fc.pre(new Set(first.codeword).size > 25);
      expect(isResidueOf(format, placed(payload, tenths / 10), first)).toBe(true);
      expect(isResidueOf(format, similar, first)).toBe(false);
    });
    await fc.assert(property, { numRuns: 200 });
  },
);
