/** Recent periods in which the partner was not copied, kept for averaging. First and second periods are kept apart. */

const MAX_AVERAGED_WITH = 3;
const MAX_AGE_PERIODS = 10;

export class UncopiedPeriods {
  #listeningFor = '';
  #kept: { index: number; samples: Float32Array }[] = [];

  /** `index` counts periods. Whatever was kept under another `listeningFor` is dropped. */
  before(index: number, listeningFor: string): Float32Array[] {
    const isUsable = (kept: { index: number }): boolean => kept.index < index && index - kept.index <= MAX_AGE_PERIODS;
    this.#kept = listeningFor === this.#listeningFor ? this.#kept.filter(isUsable) : [];
    this.#listeningFor = listeningFor;
    return this.#kept.filter((kept) => (index - kept.index) % 2 === 0).map(({ samples }) => samples);
  }

  /** Null for a period that was copied, after which the partner may send something else. */
  note(index: number, samples: Float32Array | null): void {
    const same = this.#kept.filter((kept) => (index - kept.index) % 2 === 0);
    const others = this.#kept.filter((kept) => !same.includes(kept));
    this.#kept = [...others, ...(samples ? [...same, { index, samples }].slice(-MAX_AVERAGED_WITH) : [])];
  }
}
