/** Climbs from a track on the coarse search grid to the nearby one that scores best. */
import type { Track } from './pattern-search.ts';

const AXES = ['startSeconds', 'frequencyHz', 'driftHzPerSecond'] as const;
const MAX_MOVES = 4;

/** The steps are halved in each round, from `firstRound` up to and including `lastRound`. */
export function refineTrack(
  start: Track,
  firstStep: Track,
  scoreOf: (track: Track) => number,
  firstRound: number,
  lastRound: number,
): Track {
  let best = start;
  let bestScore = scoreOf(start);
  const climb = (axis: keyof Track, step: number): boolean => {
    const before = best;
    for (let move = 0; move < MAX_MOVES; move++) {
      const track = { ...best, [axis]: best[axis] + step };
      const score = scoreOf(track);
      if (!(score > bestScore)) break;
      [best, bestScore] = [track, score];
    }
    return best !== before;
  };
  for (let round = firstRound; round <= lastRound; round++) {
    for (const axis of AXES) {
      const step = firstStep[axis] / 2 ** round;
      if (!climb(axis, step)) climb(axis, -step);
    }
  }
  return best;
}
