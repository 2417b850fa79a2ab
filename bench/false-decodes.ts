/** Counts decodes where nothing was sent, over the whole passband. Usage: false-decodes.ts [PERIODS] [FIRST_SEED] */
import { decodeJt65 } from '../src/shared/jt65/decoder/decode.ts';
import { addCarriers, noise, RATE_HZ } from '../test/support/signals.ts';

const periods = Number(process.argv[2] ?? 200);
const firstSeed = Number(process.argv[3] ?? Date.now() % 1e9);
const KINDS = { noise, 'noise and eight carriers': (seed) => addCarriers(noise(seed + periods), seed) };

for (const [name, make] of Object.entries(KINDS)) {
  let count = 0;
  for (let seed = firstSeed; seed < firstSeed + periods; seed++) {
    for (const decode of decodeJt65(make(seed), RATE_HZ, { mode: 'JT65B' })) {
      console.log(`  seed ${seed}: ${JSON.stringify(decode)}`);
      count++;
    }
  }
  console.log(`JT65B, ${name}: ${count} false decodes in ${periods} periods (seeds from ${firstSeed})`);
  if (count > 0) process.exitCode = 1;
}
