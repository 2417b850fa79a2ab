/** Remembers across a restart that the radio may have been left keyed. */
import { recordOf, stateFrom } from '../../../shared/station/ptt-record.ts';
import type { PttState } from '../../../shared/station/ptt-state.ts';
import type { StateStore } from '../common/state-store.ts';

export class PttMemory {
  /** As the last run left it. */
  readonly initialState: PttState;
  readonly #store: StateStore;
  readonly #onFailure: (error: unknown) => void;
  #latestText: string;
  #latestWrite = Promise.resolve();

  constructor(store: StateStore, onFailure: (error: unknown) => void) {
    this.#store = store;
    this.#onFailure = onFailure;
    this.initialState = stateFrom(store.read('radio'));
    this.#latestText = JSON.stringify(recordOf(this.initialState));
  }

  /** Keying and unkeying never wait for the disk. */
  note(state: PttState): void {
    const record = recordOf(state);
    const text = JSON.stringify(record);
    if (text === this.#latestText) return;
    this.#latestText = text;
    this.#latestWrite = this.#store.write('radio', record).catch(this.#onFailure);
  }

  /** Resolves once the latest state has been written, or has failed to be. */
  flush(): Promise<void> {
    return this.#latestWrite;
  }
}
