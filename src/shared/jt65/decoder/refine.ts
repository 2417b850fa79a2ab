/** Climbs from a track on the coarse search grid to the nearby one that scores best. */
import type { Track } from '../../dsp/pattern-search.ts';
import { SLOT_SECONDS } from '../modulation.ts';

/** Half the spacing of the coarse grid. */
const FIRST_STEP: Track = { startSeconds: SLOT_SECONDS / 8, frequencyHz: 0.6, driftHzPerSecond: 0.03 };
const AXES = ['startSeconds', 'frequencyHz', 'driftHzPerSecond'] as const;
const MAX_MOVES = 4;

/** The steps are halved in each round, from `firstRound` up to and including `lastRound`. */
export function refineTrack(
  start: Track,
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
      const step = FIRST_STEP[axis] / 2 ** round;
      if (!climb(axis, step)) climb(axis, -step);
    }
  }
  return best;
}
