/**
 * Our decoder against jt9 under the faults of a real station, on the same simulated periods, searching ±100 Hz unaided.
 * Usage: faults.ts [SEEDS] [--jt9-seeds=N] [--modes=A,B] [--faults=A,B|all] [--seed=FIRST] [--spread=HZ] [--keep=DIR]
 *
 * A seed fixes the noise, the fading and the fault. Its echo is lowered a decibel at a time until a decoder loses it,
 * which spends the least on failures, and those take jt9 the longest. The level at which half of all periods are copied
 * is the median of those levels. Losses and gains compare the same seeds, and each ± is a standard error.
 * `--jt9-seeds` gives jt9 only the first few of the seeds, or with 0 leaves it out.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { mean, signed } from '../src/shared/dsp/numbers.ts';
import { Random } from '../src/shared/dsp/random.ts';
import { formatWav } from '../src/shared/dsp/wav.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { isQ65 } from '../src/shared/modes/modes.ts';
import { FAULTS, simulatePeriod } from '../test/support/faults.ts';
import { jt9, jt9q65, samplesOf } from '../test/support/programs.ts';
import { RATE_HZ } from '../test/support/signals.ts';
import { cached, MESSAGE, option, root } from './corpus.ts';

/** Each mode has a spread that it is used with. `guessesDb` only say where the search for a clean threshold begins. */
const CHANNELS = {
  JT65B: { spreadHz: 0.2, guessesDb: { deep: -28.7, jt9: -24.8 } },
  JT65C: { spreadHz: 8, guessesDb: { deep: -24.6, jt9: -23.3 } },
  'Q65-30A': { spreadHz: 0.2, guessesDb: { deep: -27, jt9: -23.7 } },
  'Q65-60A': { spreadHz: 0.2, guessesDb: { deep: -29.8, jt9: -26.5 } },
  'Q65-60B': { spreadHz: 2, guessesDb: { deep: -27.5, jt9: -26.3 } },
  'Q65-60C': { spreadHz: 8, guessesDb: { deep: -26.1, jt9: -25.3 } },
  'Q65-60D': { spreadHz: 60, guessesDb: { deep: -22.8, jt9: -22.4 } },
};
const USUAL_FAULTS = ['bursts', 'carriers', 'warm-up', 'oven', 'steps', 'dropouts', 'peaks'];
/** A search begins this far above its guess, and for a fault's first seed further still. */
const HEADROOM_DB = { usual: 1.5, newFault: 2.5 };
/** After a failure at the start, the level rises by this much at a time. */
const RISE_DB = 3;
/** A period that is not copied at this level is counted as if it were, which flatters the decoder that failed. */
const CEILING_DB = -10;
/** With few seeds the scatter is itself in doubt, so this usual figure counts as much as two more seeds. */
const USUAL_SCATTER = { db: 0.8, weight: 2 };

const listOf = (name, all) => option(name)?.split(',') ?? all;
const seedCount = Number(process.argv[2]) || 3;
const seedCounts = { deep: seedCount, jt9: Math.min(seedCount, Number(option('jt9-seeds') ?? seedCount)) };
const firstSeed = Number(option('seed') ?? 1000);
const decoders = ['deep', 'jt9'].filter((name) => seedCounts[name] > 0);
const modes = listOf('modes', Object.keys(CHANNELS));
const faults = option('faults') === 'all' ? FAULTS : listOf('faults', USUAL_FAULTS);
const unknownMode = modes.find((mode) => !(mode in CHANNELS));
if (unknownMode)
  throw new Error(`There is no row for "${unknownMode}". Choose from ${Object.keys(CHANNELS).join(', ')}.`);

/** The processor time of this program and of those that it has run. Without /proc it is the time on the wall. */
function processorMs() {
  if (!existsSync('/proc/self/stat')) return performance.now();
  const ticks = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ').slice(11, 15);
  return 10 * ticks.reduce((sum, each) => sum + Number(each), 0);
}

function timed(decode) {
  const startMs = processorMs();
  return { decodes: decode(), ms: processorMs() - startMs };
}

const isCopy = ({ message, doubtful }) => message === MESSAGE && !doubtful;

/** In JT65 a period counts if jt9 copies it with its VHF features or without. Only its first run is timed. */
function decodeWith(decoder, mode, { samples, frequencyHz, retuneSeconds }) {
  const file = join(root, '000000_0001.wav');
  writeFileSync(file, formatWav(samples, RATE_HZ));
  const near = { frequencyHz: 100 * Math.round(frequencyHz / 100) };
  if (decoder === 'deep') {
    const band = bandAround(near.frequencyHz, 100);
    return timed(() => decodePeriod(samplesOf(file), { mode, band, priority: band, retuneSeconds }));
  }
  if (isQ65(mode)) return timed(() => jt9q65(root, file, mode, near));
  const { decodes, ms } = timed(() => jt9(root, file, mode, { ...near, vhf: true }));
  return { decodes: decodes.some(isCopy) ? decodes : [...decodes, ...jt9(root, file, mode, near)], ms };
}

/** Every period that has been decoded. */
const runs = [];

function copies(decoder, mode, fault, seed, snrDb) {
  const spreadHz = Number(option('spread') ?? CHANNELS[mode].spreadHz);
  const name = [decoder, mode, spreadHz, fault, seed, snrDb.toFixed(2)].join('_');
  const { decodes, ms } = cached(join(root, `${name}.json`), () => {
    const scene = { mode, message: MESSAGE, snrDb, spreadHz, faults: fault === 'clean' ? [] : [fault] };
    return decodeWith(decoder, mode, simulatePeriod(seed, scene));
  });
  const wrong = decodes.filter(({ message }) => message !== MESSAGE);
  for (const decode of decoder === 'deep' ? wrong : []) console.log(`  Wrong, in ${name}: ${JSON.stringify(decode)}`);
  runs.push({ decoder, mode, ms, isCopied: decodes.some(isCopy), wrong: wrong.length });
  return decodes.some(isCopy);
}

/** Half a decibel above the first level that fails. Each seed has its own grid of levels, so rounding has no bias. */
function thresholdDbOf(decoder, mode, fault, seed, startDb) {
  const gridDb = new Random(seed).uniform();
  let levelDb = Math.round(startDb - gridDb) + gridDb;
  let failedDb = -Infinity;
  while (levelDb < CEILING_DB && !copies(decoder, mode, fault, seed, levelDb)) {
    failedDb = levelDb;
    levelDb += RISE_DB;
  }
  if (levelDb >= CEILING_DB) return CEILING_DB;
  while (levelDb - 1.5 > failedDb && copies(decoder, mode, fault, seed, levelDb - 1)) levelDb--;
  return levelDb - 0.5;
}

function medianOf(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Each seed's threshold. The clean ones of the same seeds, if given, say where to begin. */
function thresholdsDbOf(decoder, mode, fault, cleanDb) {
  const thresholdsDb = [];
  const lossesDb = [];
  for (let i = 0; i < seedCounts[decoder]; i++) {
    const seed = firstSeed + 1000 * Object.keys(CHANNELS).indexOf(mode) + i;
    const baseDb = cleanDb?.[i] ?? CHANNELS[mode].guessesDb[decoder];
    const startDb = baseDb + (i > 0 ? medianOf(lossesDb) : 0) + HEADROOM_DB[cleanDb && i === 0 ? 'newFault' : 'usual'];
    thresholdsDb.push(thresholdDbOf(decoder, mode, fault, seed, startDb));
    lossesDb.push(thresholdsDb[i] - baseDb);
  }
  return thresholdsDb;
}

/** The standard error of a median, which for more than two values is a quarter more than that of their mean. */
function errorDbOf(valuesDb) {
  const { db, weight } = USUAL_SCATTER;
  const count = valuesDb.length;
  const squares = valuesDb.reduce((sum, each) => sum + (each - mean(valuesDb)) ** 2, weight * db ** 2);
  return (count > 2 ? 1.25 : 1) * Math.sqrt(squares / (count - 1 + weight) / count);
}

const levelOf = (valuesDb) => ({ db: medianOf(valuesDb), errorDb: errorDbOf(valuesDb) });
const differenceOf = (aDb, bDb) => ({
  db: medianOf(aDb) - medianOf(bDb),
  errorDb: errorDbOf(aDb.map((db, i) => db - bDb[i])),
});
const shown = (figure) => (figure ? `${signed(figure.db, 1)} ± ${figure.errorDb.toFixed(1)}` : '');
const printRow = (...cells) => console.log(`| ${cells.map((cell) => cell.padEnd(11)).join(' | ')} |`);

console.log(`Thresholds in dB, from ${seedCount} seeds a row and ${seedCounts.jt9} for jt9, beginning at ${firstSeed}`);
printRow('Mode', 'Fault', 'Deep', 'Loss', 'jt9', 'Gain');
printRow(...new Array(6).fill('-'.repeat(11)));
const rows = [];
for (const mode of modes) {
  let clean;
  for (const fault of ['clean', ...faults]) {
    const found = Object.fromEntries(decoders.map((name) => [name, thresholdsDbOf(name, mode, fault, clean?.[name])]));
    const loss = clean && differenceOf(found.deep, clean.deep);
    const gain = found.jt9 && differenceOf(found.jt9, found.deep.slice(0, seedCounts.jt9));
    clean ??= found;
    rows.push({ mode, fault, loss, gain });
    printRow(mode, fault, ...[levelOf(found.deep), loss, found.jt9 && levelOf(found.jt9), gain].map(shown));
  }
}

const meanDbOf = (chosen, figure) => signed(mean(chosen.map((row) => row[figure].db)), 1);
const rowsOf = (fault) => rows.filter((row) => row.fault === fault);
console.log(`\nMean loss: ${faults.map((fault) => `${fault} ${meanDbOf(rowsOf(fault), 'loss')} dB`).join(', ')}`);
if (decoders.includes('jt9')) {
  const faulty = faults.flatMap(rowsOf);
  const behind = rows.filter(({ gain }) => gain.db < -2 * gain.errorDb).map(({ mode, fault }) => `${mode} ${fault}`);
  console.log(`Mean gain: ${faults.map((fault) => `${fault} ${meanDbOf(rowsOf(fault), 'gain')} dB`).join(', ')}`);
  console.log(
    `Mean gain with faults ${meanDbOf(faulty, 'gain')} dB, and without ${meanDbOf(rowsOf('clean'), 'gain')} dB`,
  );
  console.log(`Behind jt9 by more than two standard errors: ${behind.join(', ') || 'nowhere'}`);
}
for (const decoder of decoders) {
  const own = runs.filter((run) => run.decoder === decoder);
  console.log(
    `Wrong messages from ${decoder}: ${own.reduce((sum, { wrong }) => sum + wrong, 0)} in ${own.length} periods`,
  );
}
console.log("\nProcessor time for a period near the decoder's own threshold");
for (const mode of modes) {
  const times = [true, false].map((isCopied) => {
    const [ours, theirs] = decoders.map((decoder) =>
      mean(
        runs
          .filter((run) => run.decoder === decoder && run.mode === mode && run.isCopied === isCopied)
          .map(({ ms }) => ms),
      ),
    );
    const against = theirs ? `, ${(ours / theirs).toFixed(2)} of jt9's ${theirs.toFixed(0)} ms` : '';
    return `${isCopied ? 'copied' : 'missed'} in ${ours.toFixed(0)} ms${against}`;
  });
  console.log(`  ${mode}: ${times.join('; ')}`);
}
