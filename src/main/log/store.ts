/** An SQLite file with numbered migrations. */
import { statSync } from 'node:fs';
import Database from 'better-sqlite3';
import { messageOf } from '../../shared/base/errors.ts';
import { backUp } from './backups.ts';

/** How long to wait for a locked file, unless the owner chooses otherwise. */
const BUSY_TIMEOUT_MS = 100;
/** An import that fits in the cache locks out readers only while it commits. */
const CACHE_KIB = 100_000;
/** Four times SQLite's own, which speeds a large import. */
const PAGE_BYTES = 16_384;

/** Throws if the file is from a newer release. Returns its format. */
export function formatOf(db: Database.Database, newest: number): number {
  const version = db.pragma('user_version', { simple: true }) as number;
  if (version > newest) throw new Error(`it is from a newer Libration (format ${version})`);
  return version;
}

/** For an error that a store has thrown: another connection held the file for longer than the store would wait. */
export function isLockedError(error: unknown): boolean {
  return (error as { cause?: { code?: string } }).cause?.code === 'SQLITE_BUSY';
}

/** Reads the whole file. Null if it is sound. */
export function damageIn(db: Database.Database): string | null {
  try {
    return db.pragma('quick_check(1)', { simple: true }) === 'ok' ? null : 'it is damaged';
  } catch (error) {
    if ((error as { code?: string }).code?.startsWith('SQLITE_CORRUPT')) return 'it is damaged';
    throw error;
  }
}

/** The file is opened when first needed, and again after a failure. One that cannot be read is left untouched. */
export class Store {
  readonly path: string;
  readonly #noun: string;
  readonly #migrations: readonly string[];
  readonly #waitMs: number;
  readonly #statements = new Map<string, Database.Statement>();
  #db: Database.Database | null = null;
  #isWithinWork = false;
  /** The check is slow, so a sound file gets it once, and a damaged one only when it has changed. */
  #checked: { stamp: string; damage: string | null } | null = null;

  /** Migration n takes the file from version n to n + 1. A released one never changes. */
  constructor(noun: string, path: string, migrations: readonly string[], waitMs = BUSY_TIMEOUT_MS) {
    this.#noun = noun;
    this.path = path;
    this.#migrations = migrations;
    this.#waitMs = waitMs;
  }

  /** Differs after any process has changed the file. */
  get stamp(): string {
    const stats = statSync(this.path, { throwIfNoEntry: false, bigint: true });
    return `${stats?.ino} ${stats?.size} ${stats?.mtimeNs}`;
  }

  close(): void {
    this.#statements.clear();
    this.#db?.close();
    this.#db = null;
  }

  /** All of the work is stored, or none of it. */
  atomically<T>(work: () => T): T {
    return this.use((db) => db.transaction(work).immediate());
  }

  protected use<T>(work: (db: Database.Database) => T): T {
    // The outermost call cleans up, once its transaction has been rolled back.
    if (this.#isWithinWork) return work(this.#db!);
    this.#isWithinWork = true;
    try {
      return work((this.#db ??= this.#open()));
    } catch (error) {
      if (this.#db && !(error instanceof Database.SqliteError)) throw error;
      this.close();
      const isBusy = (error as { code?: string }).code === 'SQLITE_BUSY';
      const reason = isBusy ? 'it is locked, by an import or another program' : messageOf(error);
      throw new Error(`Cannot use the ${this.#noun} ${this.path}: ${reason}`, { cause: error });
    } finally {
      this.#isWithinWork = false;
    }
  }

  /** For SQL that is run again and again. */
  protected query<T>(sql: string, work: (statement: Database.Statement) => T): T {
    return this.use((db) => {
      if (!this.#statements.has(sql)) this.#statements.set(sql, db.prepare(sql));
      return work(this.#statements.get(sql)!);
    });
  }

  #open(): Database.Database {
    const db = new Database(this.path, { timeout: this.#waitMs });
    try {
      const version = formatOf(db, this.#migrations.length);
      if (!this.#checked || (this.#checked.damage && this.#checked.stamp !== this.stamp))
        this.#checked = { stamp: this.stamp, damage: damageIn(db) };
      if (this.#checked.damage) throw new Error(this.#checked.damage);
      // EXTRA also syncs the directory, without which a power cut just after a commit can undo it.
      db.pragma('synchronous = EXTRA');
      db.pragma(`cache_size = -${CACHE_KIB}`);
      if (version === 0) db.pragma(`page_size = ${PAGE_BYTES}`);
      if (version < this.#migrations.length) this.#migrate(db, version);
      return db;
    } catch (error) {
      db.close();
      throw error;
    }
  }

  #migrate(db: Database.Database, version: number): void {
    if (version > 0) backUp(db, 'upgrade');
    const newest = this.#migrations.length;
    // Another process may have got there first.
    const migrate = db.transaction(() =>
      db.exec(`${this.#migrations.slice(formatOf(db, newest)).join('\n')} PRAGMA user_version = ${newest};`),
    );
    migrate.immediate();
  }
}
