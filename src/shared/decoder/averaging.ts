/** Reads one signal in several periods together. Each period keeps its own path and fading; only likelihoods are added. */
import { floats, kernels } from '../dsp/kernels.ts';
import type { Terms } from './acceptance.ts';
import { placesFixedBy } from './code-search.ts';
import { CELLS } from './demodulator.ts';
import { findCodeword } from './find-codeword.ts';
import { measure, type Transmission } from './read-candidate.ts';
import type { Signal, SignalReading } from './readings.ts';
import { scoreOf, scoreReading } from './scores.ts';

/** An average must owe this much to the present period, or it could be a message that is no longer being sent. */
const MIN_PRESENT_NATS = 9;
/** What each earlier period's own path could have gained from noise. */
const PATH_NATS = 5;
const TIMING_ROUNDS = 3;

/** No period is trusted further than its scores allow, so one that is loud cannot outvote the rest. */
function sumOfScores(readings: readonly SignalReading[]): Float32Array {
  const sum = floats(CELLS);
  for (const reading of readings) kernels.addScaled(sum, scoreReading(reading).scores, 1, CELLS);
  return sum;
}

/** The present period comes first. */
export function readAverage(signals: readonly Signal[], terms: Terms): Transmission | null {
  const alone = signals.map((signal) => signal.byPower(-Infinity)[0]);
  // A weak signal's timing is lost in noise, until the other periods say which tones to look at.
  const together = [...alone];
  for (let round = 0; round < TIMING_ROUNDS; round++) {
    for (const [i, signal] of signals.entries()) {
      if (signal.candidate.fading)
        [together[i]] = signal.withPhase(4, -Infinity, sumOfScores(together.toSpliced(i, 1)));
    }
  }
  const averages = (together.some(({ fading }) => fading) ? [together, alone] : [alone]).map((readings) => ({
    path: readings[0].path,
    line: readings[0].line,
    fading: readings[0].fading,
    present: readings[0],
    logs: sumOfScores(readings),
    dataEvidence: Math.max(...readings.map((each) => each.dataEvidence)),
    evidence: readings.reduce((sum, { evidence }) => sum + Math.max(0, evidence - PATH_NATS), PATH_NATS),
  }));
  const copy = findCodeword(terms, averages);
  if (!copy) return null;
  const presentScore = scoreOf(
    scoreReading(copy.reading.present).scores,
    copy.codeword,
    placesFixedBy(terms.knowledge.code, -1n),
  );
  return presentScore < MIN_PRESENT_NATS ? null : measure(signals[0], copy);
}
