/** The tracks that have been tried in one period, so that no time is spent on the same signal again. */
import type { Candidate } from '../search/candidate.ts';
import type { RepeatedCandidate } from '../search/track-search.ts';

const SAME_SIGNAL = { hz: 1.5, seconds: 0.4 };

const isSameSignal = (a: Candidate, b: Candidate): boolean =>
  Math.abs(a.frequencyHz - b.frequencyHz) < SAME_SIGNAL.hz &&
  Math.abs(a.startSeconds - b.startSeconds) < SAME_SIGNAL.seconds;

export class TriedTracks {
  readonly #decoded: RepeatedCandidate[] = [];
  readonly #failed: RepeatedCandidate[] = [];

  add(track: RepeatedCandidate, outcome: 'decoded' | 'failed'): void {
    (outcome === 'decoded' ? this.#decoded : this.#failed).push(track);
  }

  /**
   * A track that crosses a decoded one owes its evidence to that signal. A failed one is met again when the partner's
   * band is searched by itself and then with the rest.
   */
  explains(track: RepeatedCandidate): boolean {
    const crosses = ({ inPeriods }: RepeatedCandidate): boolean =>
      inPeriods.some((a) => track.inPeriods.some((b) => isSameSignal(a, b)));
    const isSame = (other: RepeatedCandidate): boolean =>
      other.evidence === track.evidence && isSameSignal(other, track);
    return this.#decoded.some(crosses) || this.#failed.some(isSame);
  }
}
