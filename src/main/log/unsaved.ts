/** Contacts that the log has refused, each in a small ADIF file, so that quitting cannot lose them. */
import { existsSync, mkdirSync, readdirSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Contact } from '../../shared/contact/record.ts';
import { replaceFile } from '../runtime/replace-file.ts';
import { formatAdif } from './adif.ts';

/** For when the disk is full. `console.error` would have the engine's thread do the writing, and a terminal can block. */
function printAsLastResort(text: string): void {
  try {
    writeSync(2, `${text}\n`);
  } catch {
    // There is no terminal either. The contact is still on the operator's screen.
  }
}

export class Unsaved {
  readonly #dir: string;
  /** What this run has written or printed, by path. The station is still trying to store those itself. */
  readonly #texts = new Map<string, string>();

  constructor(dataDir: string) {
    this.#dir = join(dataDir, 'unsaved');
  }

  /** The files of earlier runs. */
  get leftOver(): string[] {
    const names = existsSync(this.#dir) ? readdirSync(this.#dir).filter((name) => name.endsWith('.adi')) : [];
    return names.map((name) => join(this.#dir, name)).filter((path) => !this.#texts.has(path));
  }

  /** The file has been imported. It stays if this run has since written a later version of the contact to it. */
  removeLeftOver(path: string): void {
    if (!this.#texts.has(path)) rmSync(path, { force: true });
  }

  keep(contact: Contact): void {
    const path = this.#pathOf(contact);
    const text = formatAdif([contact], 'Not yet in the log', { withMessages: true });
    if (this.#texts.get(path) === text) return;
    this.#texts.set(path, text);
    try {
      mkdirSync(this.#dir, { recursive: true });
      replaceFile(path, text);
    } catch {
      printAsLastResort(text);
    }
  }

  forget(contact: Contact): void {
    const path = this.#pathOf(contact);
    if (this.#texts.delete(path)) for (const each of [path, `${path}.new`]) rmSync(each, { force: true });
  }

  #pathOf({ id }: Contact): string {
    return join(this.#dir, `${id.replace(/[^\w-]/g, '_')}.adi`);
  }
}
