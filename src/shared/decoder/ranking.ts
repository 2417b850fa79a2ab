/**
 * Ranks the codewords that a search has found. Scores take each slot on its own, along a path that was fitted blind. The
 * likelihood of a whole codeword along its own best path, over the evidence for any, is on the same scale and says more.
 */
import { floats } from '../dsp/kernels.ts';
import { type Guesser, SYMBOLS } from '../modes/format.ts';
import type { Reading } from './acceptance.ts';
import { type Found, searchCode } from './code-search.ts';
import { CELLS } from './demodulator.ts';
import type { Assumption } from './prior-knowledge.ts';
import { type Scored, scoreOf, scoreReading } from './scores.ts';

export interface Ranked extends Found {
  readonly whole: number;
}

/** The whole likelihood is worked out for a score within this of what is needed, and may add no more than this. */
export const NEAR_MISS_NATS = 16;
/** A codeword further short than this is not worth a path of its own, which would gain it this much by chance. */
const REFIT = { reachNats: 7, costNats: 1 };
const AGAIN = { beliefNats: 3, trials: 100 };

/** The best first. `evidence` is that of the signal's best reading. */
export function rank(
  { likelihoodOf, bestLikelihoodOf }: Reading,
  found: readonly Found[],
  evidence: number,
  needed: number,
): Ranked[] {
  const byScore = found.map((each) => ({ ...each, whole: each.score }));
  const isClear = found[0].score > Math.max(needed, found[1]?.score ?? 0) + NEAR_MISS_NATS;
  if (isClear || !bestLikelihoodOf) return byScore;
  const rankBy = (some: readonly Found[], likelihood: (codeword: readonly number[]) => number): Ranked[] =>
    some
      .map((each) => ({ ...each, whole: likelihood(each.codeword) - evidence - REFIT.costNats }))
      .sort((a, b) => b.whole - a.whole);
  const ranked = likelihoodOf ? rankBy(found, likelihoodOf) : byScore;
  return ranked[0].whole > needed - REFIT.reachNats ? rankBy(ranked.slice(0, 2), bestLikelihoodOf) : ranked;
}

/**
 * Fits the channel to `best`, searches again, and adds what is new to `found`. A near neighbour of the codeword sent is
 * right where the echo is strong, which is where it has most to teach the channel.
 */
export function searchAgain(
  { reading, scores }: Scored<Reading>,
  guess: Guesser,
  { known, subcode }: Assumption,
  best: Found,
  found: readonly Found[],
): Found[] {
  const beliefs = floats(CELLS);
  for (const [place, symbol] of best.codeword.entries()) beliefs[SYMBOLS * symbol + place] = AGAIN.beliefNats;
  const better = scoreReading(reading.again!(beliefs)).scores;
  const guide = floats(better);
  guess(better, known, guide);
  const others = searchCode(better, guide, subcode, {
    trials: AGAIN.trials,
    neededScore: Infinity,
    shouldStop: () => false,
  })
    .filter(
      ({ codeword }) => !found.some((other) => other.codeword.every((symbol, place) => symbol === codeword[place])),
    )
    .map(({ codeword }) => ({ codeword, score: scoreOf(scores, codeword) }));
  return [...found, ...others].sort((a, b) => b.score - a.score);
}
