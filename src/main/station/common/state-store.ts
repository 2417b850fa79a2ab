/** What the station remembers from one run to the next, apart from its settings and its log. */

/** `contacts`: the contact in progress, and the last hour's. `radio`: whether the radio may have been left keyed. */
export type StateName = 'contacts' | 'radio';

export interface StateStore {
  /** The value last written, in this run or an earlier one. It is unchecked JSON, or undefined if there is none. */
  read(name: StateName): unknown;
  /** Resolves once the value is on disk, and rejects if it cannot be stored. It never blocks the calling thread. */
  write(name: StateName, value: unknown): Promise<void>;
}

/** For a station that starts afresh each time, as in practice mode. */
export function volatileStateStore(): StateStore {
  const texts = new Map<StateName, string>();
  return {
    read: (name) => (texts.has(name) ? (JSON.parse(texts.get(name)!) as unknown) : undefined),
    write: async (name, value) => void texts.set(name, JSON.stringify(value)),
  };
}
