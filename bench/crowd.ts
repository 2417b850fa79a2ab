/**
 * Ten overlapping signals from −10 to −24 dB: how many we and jt9 copy. Then our time over jt9's, on the same files.
 * Usage: crowd.ts [FILES] [--decoders=jt9,deep,fast] [--seed=FIRST]
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { formatWav } from '../src/shared/dsp/wav.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { isQ65 } from '../src/shared/modes/modes.ts';
import { jt9, jt9q65, samplesOf } from '../test/support/programs.ts';
import { addSignal, noise, RATE_HZ, trafficOf } from '../test/support/signals.ts';
import { option, root } from './corpus.ts';

const count = Number(process.argv[2]) || 5;
const firstSeed = Number(option('seed') ?? Date.now() % 1e9);
const decoders = (option('decoders') ?? 'jt9,deep,fast').split(',');
const SCENES = [
  {
    title: 'ten signals within 1000 Hz',
    toleranceHz: 600,
    signals: (seed, mode) => trafficOf(seed, mode, 10, [1000, 2000]),
  },
  {
    title: 'one signal at −20 dB',
    toleranceHz: 100,
    signals: (seed, mode) => trafficOf(seed, mode, 1, [1450, 1550], [-20, -20]),
  },
  {
    title: 'one signal at −26 dB',
    toleranceHz: 100,
    signals: (seed, mode) => trafficOf(seed, mode, 1, [1450, 1550], [-26, -26]),
  },
];

for (const mode of ['JT65B', 'Q65-60A']) {
  for (const { title, toleranceHz, signals } of SCENES) {
    const totals = Object.fromEntries(decoders.map((name) => [name, { right: 0, wrong: 0, ms: 0 }]));
    for (let seed = firstSeed; seed < firstSeed + count; seed++) {
      const sent = signals(seed, mode);
      const file = join(root, '000000_0001.wav');
      writeFileSync(file, formatWav(sent.reduce(addSignal, noise(seed)), RATE_HZ));
      for (const name of decoders) {
        const startMs = performance.now();
        const decodes =
          name === 'jt9'
            ? (isQ65(mode) ? jt9q65 : jt9)(root, file, mode, { toleranceHz })
            : decodePeriod(samplesOf(file), { mode, band: bandAround(1500, toleranceHz), depth: name });
        totals[name].ms += performance.now() - startMs;
        for (const message of new Set(decodes.map((decode) => decode.message)))
          totals[name][sent.some((signal) => signal.message === message) ? 'right' : 'wrong']++;
      }
    }
    console.log(`${mode}, ${title}, ${count} files (seeds from ${firstSeed})`);
    for (const [name, { right, wrong, ms }] of Object.entries(totals))
      console.log(
        `  ${name}: ${right} copied, ${wrong} false, ${(ms / count).toFixed(0)} ms a file, ${(ms / totals[decoders[0]].ms).toFixed(2)} of ${decoders[0]}'s time`,
      );
  }
}
