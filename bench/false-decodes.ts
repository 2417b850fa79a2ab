/**
 * Counts decodes of what was not sent, doubtful ones too, over the whole passband with both calls set.
 * Usage: false-decodes.ts [PERIODS] [MODE] [FIRST_SEED]. The kinds of period take turns.
 */
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { addCarriers, addSignal, noise, trafficOf } from '../test/support/signals.ts';

const periods = Number(process.argv[2] ?? 1000);
const modes = process.argv[3] ? [process.argv[3]] : ['JT65B', 'Q65-60A'];
const firstSeed = Number(process.argv[4] ?? Date.now() % 1e9);
const known = [
  { call: 'G4ABC', grid: 'IO91' },
  { call: 'VK7XYZ', grid: 'QE37' },
];
const ASSISTED = {
  assisted: true,
  priority: bandAround(1500, 100),
  stations: { myCall: 'K1ABC', dxCall: 'W9XYZ', dxGrid: 'EN37', heard: [], known },
};
const UNEXPECTED = [
  'K1ABC W9XYZ EN38',
  'K1ABC W9XYY EN37',
  'K1ABD W9XYZ RRR',
  'CQ W9XYZ EN36',
  'K1ABC W9XYY -15',
  'G4ABC W9XYZ R-21',
  'TNX 73 GL',
];
const KINDS = [
  { name: 'noise' },
  { name: 'eight carriers', hasCarriers: true },
  {
    name: 'three other stations from −18 to −30 dB',
    signals: (seed, mode) => trafficOf(seed, mode, 3, [1200, 1700], [-18, -30]),
  },
  {
    name: 'an unexpected message from −27 to −34 dB',
    signals: (seed, mode) => [
      { mode, message: UNEXPECTED[seed % 7], frequencyHz: 1450 + (seed % 97), snrDb: -27 - (seed % 15) / 2 },
    ],
  },
];

for (const mode of modes) {
  const counts = KINDS.map(() => ({ periods: 0, wrong: 0 }));
  for (let i = 0, before; i < periods; i++) {
    const seed = firstSeed + i;
    const kind = i % KINDS.length;
    const sent = KINDS[kind].signals?.(seed, mode) ?? [];
    const samples = sent.reduce(addSignal, KINDS[kind].hasCarriers ? addCarriers(noise(seed), seed) : noise(seed));
    // Every fifth is also averaged with the one before, which is of another kind.
    const earlier = i % 5 === 4 ? [before] : [];
    const wrong = decodePeriod(samples, { mode, ...ASSISTED, earlier }).filter(
      (decode) => !sent.some(({ message }) => message === decode.message),
    );
    for (const decode of wrong) console.log(`  seed ${seed}, ${KINDS[kind].name}: ${JSON.stringify(decode)}`);
    counts[kind].periods++;
    counts[kind].wrong += wrong.length;
    before = samples;
    if (i % 100 === 99) console.error(`${mode}: ${i + 1} periods`);
  }
  for (const [kind, { periods: count, wrong }] of counts.entries())
    console.log(`${mode}, ${KINDS[kind].name}: ${wrong} false decodes in ${count} periods (seeds from ${firstSeed})`);
  if (counts.some(({ wrong }) => wrong > 0)) process.exitCode = 1;
}
