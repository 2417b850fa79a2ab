/** The live station's state store: `contacts.json` and `radio.json` in the data folder. */
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { textOfFile } from '../../shared/base/text-file.ts';
import type { StateName, StateStore } from '../station/common/state-store.ts';
import { type ReplaceFile, StoredFile } from './stored-file.ts';

const MAX_BYTES = 16e6;

interface Entry {
  readonly file: StoredFile;
  /** Undefined while there is no file. */
  json: string | undefined;
}

/** A file that is there but cannot be read gives `null`, so that its owner can assume the worst. */
function readJson(path: string): string | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) return 'null';
    return JSON.stringify(JSON.parse(textOfFile(readFileSync(path))));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? undefined : 'null';
  }
}

export class StateFiles implements StateStore {
  readonly #entries: Record<StateName, Entry>;

  /** Reads the files, and so must come before the station starts. Later reads are from memory. */
  constructor(dataDir: string, replace: ReplaceFile) {
    const open = (name: StateName): Entry => {
      const path = join(dataDir, `${name}.json`);
      return { file: new StoredFile(path, replace), json: readJson(path) };
    };
    this.#entries = { contacts: open('contacts'), radio: open('radio') };
  }

  /** Resolves when every write so far has succeeded or failed. */
  get settled(): Promise<unknown> {
    return Promise.all(Object.values(this.#entries).map(({ file }) => file.settled));
  }

  read(name: StateName): unknown {
    const { json } = this.#entries[name];
    return json === undefined ? undefined : JSON.parse(json);
  }

  async write(name: StateName, value: unknown): Promise<void> {
    const entry = this.#entries[name];
    entry.json = JSON.stringify(value ?? null);
    await entry.file.write(`${entry.json}\n`);
  }
}
