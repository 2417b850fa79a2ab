/** Hill climbing by coordinate search, from a point on a coarse grid to the nearby one that scores best. */

/**
 * Along one axis in one round. More lets a fit travel further (bench/sensitivity.ts), in more time (bench/crowd.ts).
 */
const MAX_MOVES = 4;

/** Moves along each axis that has a step, in the order of `firstSteps`. The steps are halved after each round. */
export function climb<P extends Record<A, number>, A extends string>(
  start: P,
  firstSteps: Record<A, number>,
  rounds: number,
  scoreOf: (point: P) => number,
): P {
  let best = start;
  let bestScore = scoreOf(start);
  const walk = (axis: A, step: number): boolean => {
    const before = best;
    for (let move = 0; move < MAX_MOVES; move++) {
      const point = { ...best, [axis]: best[axis] + step };
      const score = scoreOf(point);
      if (!(score > bestScore)) break;
      best = point;
      bestScore = score;
    }
    return best !== before;
  };
  for (let round = 0; round < rounds; round++) {
    for (const axis of Object.keys(firstSteps) as A[]) {
      const step = firstSteps[axis] / 2 ** round;
      if (!walk(axis, step)) walk(axis, -step);
    }
  }
  return best;
}
