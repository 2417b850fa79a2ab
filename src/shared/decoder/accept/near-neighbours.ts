/**
 * Guards a weak Q65 decode against the near neighbours of the codeword that was sent. That code is sparse, so thousands
 * of codewords share the few symbols that were heard in the peaks of a fade, and differ where there was little but noise.
 * A joint score can lift one of them clear of the rest: by a path that happens to suit it, or by a model of the phase
 * that a fault has broken, which counts against the true codeword alone. So the lead is measured again without either.
 */
import { floats, withScratch } from '../../dsp/kernels.ts';
import type { SoftDecoder } from '../../modes/format.ts';
import { type ScoredCodeword, searchCode } from '../code/code-search.ts';
import { isSameCodeword, type RankedCodeword } from '../code/ranking.ts';
import type { Demodulation } from '../demodulate/demodulation.ts';
import { type Scored, scoreOf, scoreSymbols } from '../demodulate/scores.ts';
import type { Assumption } from '../prior/prior-knowledge.ts';

// These trade wrong messages (the weak kind of bench/false-decodes.ts) against sensitivity (bench/faults.ts).
/**
 * The least lead over all the rivals together. A coherent decode needs more, since its joint score is set against
 * plain scores, which are a few nats lower.
 */
const MIN_LEAD_NATS = { plain: 4, coherent: 11 };
/** A codeword that leads the rivals already found by this much is not examined, which saves time (bench/crowd.ts). */
const CLEAR_LEAD_NATS = 24;
/** The search of a strong signal finds no rival at all. This score is that of three quarters of the symbols, for certain. */
const UNRIVALLED_SCORE = 200;
const RIVAL_SEARCH = { trials: 90, neededScore: Infinity, shouldStop: (): boolean => false };

/** What the search of one demodulation came to. */
export interface SearchOutcome {
  readonly scored: Scored<Demodulation>;
  readonly assumption: Assumption;
  readonly best: RankedCodeword;
  readonly found: readonly ScoredCodeword[];
  /** That of the signal's best demodulation, which joint scores are measured from. */
  readonly bestEvidence: number;
}

/** The logarithm of the total likelihood of every codeword but the best, among those found and those of a new search. */
function rivalsScoreOf(softDecode: SoftDecoder, scores: Float32Array, outcome: SearchOutcome): number {
  const { assumption, best, found } = outcome;
  const guide = floats(scores);
  softDecode(scores, assumption.known, guide);
  const rivalScores = [...found, ...searchCode(scores, guide, assumption.subcode, RIVAL_SEARCH)]
    .filter(({ codeword }) => !isSameCodeword(codeword, best.codeword))
    .map(({ codeword }) => scoreOf(scores, codeword));
  // A codeword that both searches found has the very same score, and counts once.
  return Math.log([...new Set(rivalScores)].reduce((sum, score) => sum + Math.exp(score), 0));
}

/**
 * By how much the best codeword's lead over all its rivals is more than it needs. Below zero it could be a near neighbour
 * of the one that was sent, and must not be shown.
 */
export function surplusOverNeighbours(softDecode: SoftDecoder, outcome: SearchOutcome): number {
  const { scored, best, found, bestEvidence } = outcome;
  const runnerUp = found.find(({ codeword }) => !isSameCodeword(codeword, best.codeword));
  if (best.score > (runnerUp ? runnerUp.score + CLEAR_LEAD_NATS : UNRIVALLED_SCORE)) return Infinity;
  return withScratch(() => {
    const looser = scored.demodulation.withLooserPhase?.();
    if (!looser) return best.score - rivalsScoreOf(softDecode, scored.scores, outcome) - MIN_LEAD_NATS.plain;
    const { scores } = scoreSymbols(looser);
    const looserNats = looser.evidence - bestEvidence;
    const ownScore = Math.max(best.jointScore, looserNats + scoreOf(scores, best.codeword));
    return ownScore - looserNats - rivalsScoreOf(softDecode, scores, outcome) - MIN_LEAD_NATS.coherent;
  });
}
