/** Recent periods that are kept for averaging. First and second periods are kept apart. */

const MAX_AVERAGED_WITH = 3;
const MAX_AGE_PERIODS = 10;

interface Period {
  /** Counts periods. */
  readonly index: number;
  readonly samples: Float32Array;
}

const takeTurnsTogether = (a: number, b: number): boolean => (a - b) % 2 === 0;

export class AveragedPeriods {
  #listeningFor = '';
  #kept: Period[] = [];
  #latest: Period | null = null;

  /** How many are kept with the latest period, and whether it is one of them. Null before there is one. */
  get view(): { periods: number; hasLatest: boolean } | null {
    const latest = this.#latest;
    return (
      latest && {
        periods: this.#kept.filter(({ index }) => takeTurnsTogether(index, latest.index)).length,
        hasLatest: this.#kept.includes(latest),
      }
    );
  }

  /** Whatever was kept under another `listeningFor` is dropped. */
  before(index: number, listeningFor: string): Float32Array[] {
    const isUsable = (kept: Period): boolean => kept.index < index && index - kept.index <= MAX_AGE_PERIODS;
    this.#kept = listeningFor === this.#listeningFor ? this.#kept.filter(isUsable) : [];
    this.#listeningFor = listeningFor;
    return this.#kept.filter((kept) => takeTurnsTogether(index, kept.index)).map(({ samples }) => samples);
  }

  /** After a period that was `copied`, the partner may send something else. */
  note(period: Period, outcome: 'copied' | 'missed' | 'unwanted'): void {
    this.#latest = period;
    if (outcome === 'copied') this.#kept = this.#kept.filter(({ index }) => !takeTurnsTogether(index, period.index));
    if (outcome === 'missed') this.change('include');
  }

  /** The first two are of the latest period. */
  change(action: 'include' | 'exclude' | 'clear'): void {
    const latest = this.#latest;
    this.#kept = this.#kept.filter((kept) => action !== 'clear' && kept !== latest);
    if (action !== 'include' || !latest) return;
    const dropped = this.#kept
      .filter(({ index }) => takeTurnsTogether(index, latest.index))
      .slice(0, 1 - MAX_AVERAGED_WITH);
    this.#kept = [...this.#kept.filter((kept) => !dropped.includes(kept)), latest];
  }
}
