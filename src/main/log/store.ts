/** An SQLite file with numbered migrations. */
import Database from 'better-sqlite3';
import { messageOf } from '../../shared/errors.ts';

/** The engine's thread waits for a locked file, so it must not wait long. */
const BUSY_TIMEOUT_MS = 100;

function open(path: string, migrations: readonly string[]): Database.Database {
  const db = new Database(path, { timeout: BUSY_TIMEOUT_MS });
  try {
    const version = db.pragma('user_version', { simple: true }) as number;
    if (version > migrations.length) throw new Error(`it is from a newer Libration (format ${version})`);
    // EXTRA also syncs the directory, without which a power cut just after a commit can undo it.
    db.pragma('synchronous = EXTRA');
    for (const [index, sql] of migrations.entries()) {
      if (index >= version) db.transaction(() => db.exec(`${sql} PRAGMA user_version = ${index + 1};`))();
    }
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** The file is opened when first needed, and again after a failure. One that cannot be read is left untouched. */
export class Store {
  readonly #noun: string;
  readonly #path: string;
  readonly #migrations: readonly string[];
  #db: Database.Database | null = null;

  /** Migration n takes the file from version n to n + 1. A released one never changes. */
  constructor(noun: string, path: string, migrations: readonly string[]) {
    this.#noun = noun;
    this.#path = path;
    this.#migrations = migrations;
  }

  close(): void {
    this.#db?.close();
    this.#db = null;
  }

  protected use<T>(work: (db: Database.Database) => T): T {
    try {
      return work((this.#db ??= open(this.#path, this.#migrations)));
    } catch (error) {
      this.close();
      throw new Error(`Cannot use the ${this.#noun} ${this.#path}: ${messageOf(error)}`, { cause: error });
    }
  }
}
