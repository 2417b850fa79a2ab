/** Counts decodes where nothing was sent, over the whole passband. Usage: false-decodes.ts [PERIODS] [MODE] [FIRST_SEED] */
import { decodePeriod } from '../src/shared/decode-period.ts';
import { bandAround } from '../src/shared/decode.ts';
import { addCarriers, noise } from '../test/support/signals.ts';

const periods = Number(process.argv[2] ?? 200);
const modes = process.argv[3] ? [process.argv[3]] : ['JT65B', 'Q65-60A'];
const firstSeed = Number(process.argv[4] ?? Date.now() % 1e9);
const KINDS = { noise, 'noise and eight carriers': (seed) => addCarriers(noise(seed + periods), seed) };
const ASSISTED = {
  assisted: true,
  priority: bandAround(1500, 100),
  stations: { myCall: 'K1ABC', dxCall: 'W9XYZ', dxGrid: 'EN37', heard: [] },
};

for (const mode of modes) {
  for (const [name, make] of Object.entries(KINDS)) {
    let count = 0;
    for (let seed = firstSeed, earlier = []; seed < firstSeed + periods; seed++) {
      const samples = make(seed);
      for (const decode of decodePeriod(samples, { mode, ...ASSISTED, earlier })) {
        console.log(`  seed ${seed}: ${JSON.stringify(decode)}`);
        count++;
      }
      earlier = [samples];
    }
    console.log(
      `${mode} with both calls set, ${name}: ${count} false decodes in ${periods} periods (seeds from ${firstSeed})`,
    );
    if (count > 0) process.exitCode = 1;
  }
}
