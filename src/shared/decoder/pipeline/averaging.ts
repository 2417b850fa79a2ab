/**
 * Decodes one signal from several periods together. Each period keeps its own path and fading, and their scores are
 * added.
 */
import { floats, kernels } from '../../dsp/kernels.ts';
import { SYMBOL_MATRIX_LENGTH } from '../../modes/format.ts';
import { type Attempt, findCodeword } from '../accept/find-codeword.ts';
import { measureTransmission, type Transmission } from '../accept/transmission.ts';
import type { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { demodulateCoherently } from '../demodulate/coherent.ts';
import type { Demodulation } from '../demodulate/demodulation.ts';
import { demodulateNoncoherently } from '../demodulate/noncoherent.ts';
import { scoreOf, scoreSymbols } from '../demodulate/scores.ts';
import { ALL_BITS, positionsFixedBy } from '../prior/subcode.ts';

// Raising either of these gives fewer false decodes (bench/false-decodes.ts), and less gain from averaging, which only
// test/shared/weak-signals.test.ts checks.
/**
 * The present period alone must give the codeword this score, or it could be a message that is no longer being sent.
 */
const MIN_PRESENT_SCORE = 9;
/** The evidence that each further period's own path could have gained from noise. */
const PATH_COST_NATS = 5;

/** More rounds and timings find the true timing more often, in more time. */
const TIMING_SEARCH = { rounds: 3, timings: 4 };

interface Average extends Demodulation {
  readonly present: Demodulation;
}

/** Scores have a floor, as log-likelihoods have not, so one loud period cannot outvote the rest. */
function sumOfScores(demodulations: readonly Demodulation[]): Float32Array {
  const sum = floats(SYMBOL_MATRIX_LENGTH);
  for (const each of demodulations) kernels.addScaled(sum, scoreSymbols(each).scores, 1, SYMBOL_MATRIX_LENGTH);
  return sum;
}

/** Takes a demodulation of each period, the present one first. */
function averageOf(demodulations: readonly Demodulation[]): Average {
  const [present] = demodulations;
  return {
    present,
    path: present.path,
    line: present.line,
    fading: present.fading,
    logLikelihoods: sumOfScores(demodulations),
    dataEvidence: Math.max(...demodulations.map((each) => each.dataEvidence)),
    evidence: demodulations.reduce((sum, { evidence }) => sum + Math.max(0, evidence - PATH_COST_NATS), PATH_COST_NATS),
  };
}

/**
 * A weak signal's timing is lost in noise until the other periods say which tones to look at. So each narrow period in
 * turn is demodulated coherently, with the scores of all the others as its priors.
 */
function demodulateJointly(signals: readonly CandidateSignal[], noncoherent: readonly Demodulation[]): Demodulation[] {
  const joint = [...noncoherent];
  for (let round = 0; round < TIMING_SEARCH.rounds; round++) {
    for (const [i, signal] of signals.entries()) {
      const { fading } = signal.candidate;
      if (!fading) continue;
      const symbolPriors = sumOfScores(joint.toSpliced(i, 1));
      joint[i] = demodulateCoherently(signal, fading, TIMING_SEARCH.timings, -Infinity, symbolPriors)[0];
    }
  }
  return joint;
}

/** The present period comes first. */
export function decodeAverage(signals: readonly CandidateSignal[], attempt: Attempt): Transmission | null {
  const noncoherent = signals.map((signal) => demodulateNoncoherently(signal, -Infinity)[0]);
  const joint = demodulateJointly(signals, noncoherent);
  const isAnyCoherent = joint.some(({ fading }) => fading);
  const accepted = findCodeword(attempt, (isAnyCoherent ? [joint, noncoherent] : [noncoherent]).map(averageOf));
  if (!accepted) return null;
  // The partner's next message has the same calls, so the positions that carry the payload as it is prove nothing.
  const systematicPositions = positionsFixedBy(attempt.knowledge.code, ALL_BITS);
  const { scores } = scoreSymbols(accepted.demodulation.present);
  if (scoreOf(scores, accepted.codeword, systematicPositions) < MIN_PRESENT_SCORE) return null;
  return measureTransmission(signals[0], accepted);
}
