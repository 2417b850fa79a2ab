/** Made-up lists of stations, and a station that repeats its message over several periods. */
import { FrequencyShifter, SHIFTER_HALF_WIDTH } from '../../src/shared/dsp/frequency-shifter.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';
import { simulatePeriod } from './faults.ts';
import { RATE_HZ } from './signals.ts';

const PREFIXES = ['DL', 'F', 'G', 'I', 'JA', 'K', 'N', 'OK', 'PA', 'SM', 'UA', 'VE', 'VK', 'W', 'ZS'];
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const FIELDS = ['CM', 'DM', 'EM', 'EN', 'FN', 'IO', 'JN', 'JO', 'KG', 'KO', 'PM', 'QF'];
const DIGITS = '0123456789';

/** Different calls, in alphabetical order, as a CALL3.TXT has them. */
export function stationList(seed, count) {
  const random = new Random(seed);
  const pick = (choices) => choices[Math.floor(random.between(0, choices.length))];
  const grids = new Map();
  while (grids.size < count) {
    const call = [PREFIXES, DIGITS, LETTERS, LETTERS, LETTERS].map(pick).join('');
    grids.set(call, [FIELDS, DIGITS, DIGITS].map(pick).join(''));
  }
  return [...grids.keys()].sort().map((call) => ({ call, grid: grids.get(call) }));
}

/** Moves all of a period's audio by a shift that grows evenly, and is zero in the middle of the period. */
function withDrift(samples, hzPerMinute) {
  if (hzPerMinute === 0) return samples;
  const shifter = new FrequencyShifter();
  const shifted = new Float32Array(samples.length);
  const step = RATE_HZ / 20;
  for (let first = 0; first < samples.length; first += step) {
    const shiftHz = (hzPerMinute * (first - samples.length / 2)) / RATE_HZ / 60;
    shifted.set(shifter.process(samples.subarray(first, first + step), shiftHz / RATE_HZ), first);
  }
  return shifted.copyWithin(0, SHIFTER_HALF_WIDTH);
}

/**
 * `count` of one station's turns, with its Doppler shift moving evenly through them all. It gives the last as
 * `samples`, and the others as the decoder's options take them. `earlierMessage` is what they carry, if that differs.
 */
export function repeatedPeriods(seed, { frequencyHz, driftHzPerMinute = 0, earlierMessage, ...signal }, count) {
  const random = new Random(seed);
  const dtSeconds = random.between(2.3, 2.7);
  const periods = Array.from({ length: count }, (_, i) => {
    const periodsAgo = 2 * (count - 1 - i);
    const minutesAgo = (periodsAgo * PROTOCOLS[signal.mode].periodMs) / 60_000;
    const { samples, retuneSeconds } = simulatePeriod(random.bits(), {
      ...signal,
      message: periodsAgo > 0 ? (earlierMessage ?? signal.message) : signal.message,
      frequencyHz: frequencyHz - driftHzPerMinute * minutesAgo,
      dtSeconds: dtSeconds + random.between(-0.02, 0.02),
    });
    return { samples: withDrift(samples, driftHzPerMinute), retuneSeconds, periodsAgo };
  });
  const { samples, retuneSeconds } = periods.pop();
  return {
    samples,
    retuneSeconds,
    earlier: periods.map((period) => period.samples),
    earlierDetails: periods.map((period) => ({ periodsAgo: period.periodsAgo, retuneSeconds: period.retuneSeconds })),
  };
}
