/** Contacts that the log has refused, each in a small ADIF file, so that quitting cannot lose them. */
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Contact } from '../../shared/contact/record.ts';
import { formatAdif } from './adif.ts';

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

  keep(contact: Contact): void {
    const [path, text] = [this.#pathOf(contact), formatAdif([contact], 'Not yet in the log', { withMessages: true })];
    if (this.#texts.get(path) === text) return;
    this.#texts.set(path, text);
    try {
      mkdirSync(this.#dir, { recursive: true });
      writeFileSync(`${path}.new`, text, { flush: true });
      renameSync(`${path}.new`, path);
    } catch {
      // The disk is full, and the terminal is all that is left.
      console.error(text);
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
