/**
 * Counts decodes of what was not sent, the sure and the doubtful apart, with every kind of assistance on: both calls, a
 * deep search of 5,000 stations, callers in a pile-up, and averaging. The kinds of period take turns, and every second
 * round of them has the faults of a real station. One kind is decoded unaided, and always has a fault in its phase.
 * It fails on any sure one, or on more than 2 doubtful in 2,000 periods.
 *
 * Usage: false-decodes.ts [PERIODS] [MODE] [FIRST_SEED] [--count=PERIODS] [--mode=MODE] [--seed=FIRST] [--kinds=NAME,…]
 *                         [--minutes=LIMIT_FOR_EACH_MODE] [--passband] [--spread=HZ] [--extra-db=DB] [--faults=NAME,…]
 * Assistance is nearly all within F Tol, so that alone is decoded, which is several times quicker. `--passband` decodes all.
 * The levels suit a narrow echo, so with `--spread`, raise them by `--extra-db`.
 */
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { Random } from '../src/shared/dsp/random.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { PROTOCOLS } from '../src/shared/modes/protocol.ts';
import { FAULTS, simulatePeriod } from '../test/support/faults.ts';
import { addCarriers, addSignal, trafficOf } from '../test/support/signals.ts';
import { repeatedPeriods, stationList } from '../test/support/stations.ts';
import { option } from './corpus.ts';

const [periodsWord, modeWord, seedWord] = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const periods = Number(option('count') ?? periodsWord ?? 1000);
const modes = (option('mode') ?? modeWord ?? 'JT65B,Q65-60A,Q65-30A').split(',');
const firstSeed = Number(option('seed') ?? seedWord ?? Date.now() % 1e9);
const limitMs = 60_000 * Number(option('minutes') ?? Infinity);
const DOUBTFUL_PER_PERIOD = 2 / 2000;
const PERIODS_PER_REPORT = 20;

/** Levels are given for the modes with a period of 60 s. A shorter one needs this much more. */
const extraDbOf = (mode) => 10 * Math.log10(60_000 / PROTOCOLS[mode].periodMs) + Number(option('extra-db') ?? 0);

const F_TOL = bandAround(1500, 50);
const known = stationList(1, 5000);
const CALLER = { call: 'G4ABC', grid: 'IO91', frequencyHz: 1470 };
const STATIONS = { myCall: 'K1ABC', dxCall: 'W9XYZ', dxGrid: 'EN37', heard: [], known, callers: [CALLER] };
/** The background needs a recording that not everyone has, and puts the signal outside F Tol. */
const chosenFaults = option('faults')?.split(',');
const DRAWN_FAULTS = chosenFaults ?? FAULTS.filter((name) => name !== 'background');
/** For each fault that spoils a signal's phase, the level at which about half are copied unaided. */
const PHASE_FAULTS_DB = { 'warm-up': -27.5, oven: -27.5, steps: -27.5, dropouts: -28, peaks: -28 };
const UNEXPECTED = [
  'K1ABC W9XYZ EN38',
  'K1ABC W9XYY EN37',
  'K1ABD W9XYZ RRR',
  'CQ W9XYZ EN36',
  'K1ABC W9XYY -15',
  'G4ABC W9XYZ R-21',
  'W9XYZ K1ABD -22',
  'TNX 73 GL',
];

const pick = (random, choices) => choices[Math.floor(random.between(0, choices.length))];
const reportOf = (random) => `-${String(Math.floor(random.between(8, 31))).padStart(2, '0')}`;
const endingOf = (random, grid) => pick(random, [grid, 'RRR', '73', reportOf(random), `R${reportOf(random)}`]);
const expectedMessage = (random) => `K1ABC W9XYZ ${endingOf(random, 'EN37')}`;

/** A message one step from a listed one: with another last letter, another locator or another addressee. */
function lookalikeMessage(random, { call, grid }) {
  const otherCall = call.slice(0, -1) + (call.endsWith('A') ? 'B' : 'A');
  const otherGrid = grid.slice(0, 3) + ((Number(grid[3]) + 1) % 10);
  const to = pick(random, ['CQ', 'K1ABC']);
  return pick(random, [`${to} ${otherCall} ${grid}`, `${to} ${call} ${otherGrid}`, `K1ABD ${call} ${grid}`]);
}

/** Each makes a period from a seed, a source of random numbers, and `signal`: the mode, faults, spread and a level. */
const oneSignal = (messageOf, placement) => (seed, random, signal) => {
  const message = messageOf(random);
  return { sent: [message], ...simulatePeriod(seed, { ...signal, ...placement, message }) };
};
const KINDS = {
  noise: (seed, random, { mode, faults }) => ({ sent: [], ...simulatePeriod(seed, { mode, faults }) }),
  /** Eight carriers, or three other stations from −18 to −30 dB. */
  others(seed, random, { mode, faults }) {
    const period = simulatePeriod(seed, { mode, faults });
    const traffic = random.uniform() < 0.5 ? trafficOf(seed, mode, 3, [1200, 1700], [-18, -30]) : [];
    traffic.reduce(addSignal, traffic.length > 0 ? period.samples : addCarriers(period.samples, seed));
    return { sent: traffic.map(({ message }) => message), ...period };
  },
  expected: oneSignal(expectedMessage),
  unexpected: oneSignal((random) => pick(random, UNEXPECTED)),
  lookalike: oneSignal((random) => lookalikeMessage(random, pick(random, known))),
  caller: oneSignal(
    (random) => pick(random, [`K1ABC G4ABC ${endingOf(random, 'IO91')}`, lookalikeMessage(random, CALLER)]),
    { frequencyHz: CALLER.frequencyHz + 3 },
  ),
  /** Near the unaided threshold, where a wrong model of the phase can favour a neighbour of the true codeword. */
  weak(seed, random, signal) {
    const [fault, thresholdDb] = pick(
      random,
      Object.entries(PHASE_FAULTS_DB).filter(([name]) => DRAWN_FAULTS.includes(name)),
    );
    const snrDb = thresholdDb + extraDbOf(signal.mode) + random.between(-1.5, 1.5);
    const message = `${pick(random, known).call} ${pick(random, known).call} ${pick(random, known).grid}`;
    const period = simulatePeriod(seed, { ...signal, message, snrDb, faults: [fault] });
    // Half of the steps are the partner's, whose times are not known.
    return {
      ...period,
      sent: [message],
      assisted: false,
      retuneSeconds: random.uniform() < 0.5 ? period.retuneSeconds : [],
    };
  },
  /** Two earlier periods carry one message, and the present one carries the next, or none. */
  changed(seed, random, signal) {
    const earlierMessage = expectedMessage(random);
    const message = random.uniform() < 0.8 ? expectedMessage(random) : undefined;
    return { sent: [message], ...repeatedPeriods(seed, { ...signal, message, earlierMessage }, 3) };
  },
};
const kinds = option('kinds')?.split(',') ?? Object.keys(KINDS);

/** A seed gives the same period in any run of the same kinds, so that one can be looked into by itself. */
function decodeSeed(mode, seed) {
  const kind = kinds[seed % kinds.length];
  const random = new Random(seed ^ 0x5eed);
  const faults = Math.floor(seed / kinds.length) % 2 ? [pick(random, DRAWN_FAULTS)] : [];
  const snrDb = random.between(-35, -30) + extraDbOf(mode);
  const signal = { mode, faults, snrDb, spreadHz: Number(option('spread') ?? pick(random, [0.05, 0.2, 0.2, 0.5])) };
  signal.frequencyHz = random.between(F_TOL.lowHz + 5, F_TOL.highHz - 5);
  // A message that is on no list is most dangerous just below the level at which it would be copied.
  if (kind !== 'expected' && random.uniform() < 0.4) signal.snrDb += 3;
  const period = KINDS[kind](seed, random, signal);
  const { sent, samples, retuneSeconds, earlier, earlierDetails, assisted = true } = period;
  const band = process.argv.includes('--passband') ? undefined : F_TOL;
  const assistance = { assisted, priority: F_TOL, stations: STATIONS, earlier, earlierDetails };
  const decodes = decodePeriod(samples, { mode, band, retuneSeconds, ...assistance });
  return { kind, faults: period.faults ?? faults, sent, decodes };
}

const noCounts = () => ({ periods: 0, right: 0, sure: 0, doubtful: 0 });
const textOf = ({ periods: count, right, sure, doubtful }) =>
  `${sure} sure and ${doubtful} doubtful false decodes in ${count} periods, and ${right} true ones`;

const tallies = modes.map((mode) => ({
  mode,
  total: noCounts(),
  byKind: new Map(kinds.map((kind) => [kind, noCounts()])),
}));
// The modes take turns, so that a run that is cut short has counted them all.
for (let seed = firstSeed; seed < firstSeed + periods && performance.now() < limitMs * modes.length; seed++) {
  for (const { mode, total, byKind } of tallies) {
    const { kind, faults, sent, decodes } = decodeSeed(mode, seed);
    const wrong = decodes.filter(({ message }) => !sent.includes(message));
    for (const decode of wrong)
      console.log(`  ${mode}, seed ${seed}, ${kind}, faults [${faults}], sent [${sent}]: ${JSON.stringify(decode)}`);
    for (const counts of [total, byKind.get(kind)]) {
      counts.periods++;
      counts.right += decodes.length - wrong.length;
      for (const { doubtful } of wrong) counts[doubtful ? 'doubtful' : 'sure']++;
    }
    if (total.periods % PERIODS_PER_REPORT === 0) console.log(`  ${mode} so far: ${textOf(total)}`);
  }
}
for (const { mode, total, byKind } of tallies) {
  for (const [kind, counts] of byKind) console.log(`${mode}, ${kind}: ${textOf(counts)}`);
  console.log(`${mode}: ${textOf(total)} (seeds from ${firstSeed})`);
  if (total.sure > 0 || total.doubtful > Math.ceil(DOUBTFUL_PER_PERIOD * total.periods)) process.exitCode = 1;
}
