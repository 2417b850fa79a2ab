/**
 * What averaging, deep search and the list of callers gain: the share of signals copied at each level, with them and
 * without, on the same seeds. Each line also gives the time that a period took.
 * Usage: assistance.ts [FILES] [--modes=JT65B,Q65-60A] [--scenes=NAME,…] [--below=DB,…] [--seed=FIRST]
 */
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { Random } from '../src/shared/dsp/random.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { simulatePeriod } from '../test/support/faults.ts';
import { repeatedPeriods, stationList } from '../test/support/stations.ts';
import { option } from './corpus.ts';

/** The level at which half are copied from one period, unaided, at 0.2 Hz of spread. */
const THRESHOLDS_DB = { JT65B: -29, 'Q65-60A': -29.7 };
const count = Number(process.argv[2]) || 10;
const firstSeed = Number(option('seed') ?? Date.now() % 1e9);
const known = stationList(1, 5000);
const ALONE = { myCall: 'K1ABC', dxCall: '', dxGrid: '', heard: [] };
const F_TOL = bandAround(1500, 100);

/** Four periods of one CQ, anywhere in the passband. The decoder is given no call and no frequency. */
const averaging = (hzPerMinute) => (seed, mode, snrDb) => {
  const random = new Random(seed);
  const { call, grid } = known[seed % known.length];
  const message = `CQ ${call} ${grid}`;
  const frequencyHz = random.between(500, 2500);
  const driftHzPerMinute = random.between(-hzPerMinute, hzPerMinute);
  const { samples, ...earlier } = repeatedPeriods(seed, { mode, message, snrDb, frequencyHz, driftHzPerMinute }, 4);
  return { message, samples, without: {}, with: { assisted: true, ...earlier } };
};

const SCENES = {
  average: averaging(0),
  'average-drifting': averaging(10),
  'deep-search'(seed, mode, snrDb) {
    const { call, grid } = known[(seed * 997) % known.length];
    const message = `${seed % 2 ? 'CQ' : 'K1ABC'} ${call} ${grid}`;
    const without = { assisted: true, band: F_TOL, priority: F_TOL, stations: ALONE };
    const { samples } = simulatePeriod(seed, { mode, message, snrDb });
    return { message, samples, without, with: { ...without, stations: { ...ALONE, known } } };
  },
  /** One of five callers sends a report, away from the partner's band. */
  callers(seed, mode, snrDb) {
    const callers = known.slice(0, 5).map((station, i) => ({ ...station, frequencyHz: 700 + 100 * i }));
    const { call, frequencyHz } = callers[seed % callers.length];
    const message = `K1ABC ${call} R-2${seed % 10}`;
    const without = { assisted: true, band: bandAround(1100, 500), priority: F_TOL, stations: ALONE };
    const { samples } = simulatePeriod(seed, { mode, message, snrDb, frequencyHz: frequencyHz + (seed % 11) - 5 });
    return { message, samples, without, with: { ...without, stations: { ...ALONE, callers } } };
  },
};

for (const mode of option('modes')?.split(',') ?? Object.keys(THRESHOLDS_DB)) {
  for (const name of option('scenes')?.split(',') ?? Object.keys(SCENES)) {
    for (const belowDb of option('below')?.split(',').map(Number) ?? [1.5, 2.5, 3.5]) {
      const snrDb = THRESHOLDS_DB[mode] - belowDb;
      const totals = ['without', 'with'].map((side) => ({ side, copied: 0, doubtful: 0, wrong: 0, ms: 0 }));
      for (let seed = firstSeed; seed < firstSeed + count; seed++) {
        const scene = SCENES[name](seed, mode, snrDb);
        for (const total of totals) {
          const before = process.cpuUsage();
          const decodes = decodePeriod(scene.samples, { mode, ...scene[total.side] });
          total.ms += process.cpuUsage(before).user / 1000;
          const right = decodes.filter(({ message }) => message === scene.message);
          total.copied += right.length;
          total.doubtful += right.filter(({ doubtful }) => doubtful).length;
          total.wrong += decodes.length - right.length;
        }
      }
      console.log(`${mode}, ${name}, ${snrDb.toFixed(1)} dB, ${count} files (seeds from ${firstSeed})`);
      for (const { side, copied, doubtful, wrong, ms } of totals) {
        const time = `${(ms / count).toFixed(0)} ms of processor a file, ${(ms / totals[0].ms).toFixed(2)} times`;
        console.log(`  ${side}: ${copied} copied (${doubtful} doubtful), ${wrong} false, ${time}`);
      }
    }
  }
}
