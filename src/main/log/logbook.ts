/** The log, in SQLite. */
import Database from 'better-sqlite3';
import type { Contact, Exchange } from '../../shared/contract/contact.ts';
import { messageOf } from '../../shared/errors.ts';

/** Entry n takes a log from version n to n + 1. A released entry never changes. */
const MIGRATIONS = [
  `CREATE TABLE contacts (
     id TEXT PRIMARY KEY, call TEXT NOT NULL, grid TEXT, myCall TEXT NOT NULL, myGrid TEXT NOT NULL,
     startUtcMs INTEGER NOT NULL, endUtcMs INTEGER NOT NULL, frequencyHz INTEGER NOT NULL, rxFrequencyHz INTEGER NOT NULL,
     mode TEXT NOT NULL, reportSent TEXT, reportReceived TEXT, powerWatts REAL, complete INTEGER NOT NULL, exchanges TEXT NOT NULL
   ) STRICT;
   CREATE INDEX contactsByTime ON contacts (startUtcMs);`,
];
const COLUMNS = [
  ...['id', 'call', 'grid', 'myCall', 'myGrid', 'startUtcMs', 'endUtcMs', 'frequencyHz', 'rxFrequencyHz'],
  ...['mode', 'reportSent', 'reportReceived', 'powerWatts', 'complete', 'exchanges'],
];
/** The engine's thread waits for a locked log, so it must not wait long. It tries again later. */
const BUSY_TIMEOUT_MS = 100;

type Row = Omit<Contact, 'complete' | 'exchanges'> & { complete: number; exchanges: string };

function open(path: string): Database.Database {
  const db = new Database(path, { timeout: BUSY_TIMEOUT_MS });
  try {
    const version = db.pragma('user_version', { simple: true }) as number;
    if (version > MIGRATIONS.length) throw new Error(`it is from a newer Libration (format ${version})`);
    // EXTRA also syncs the directory, without which a power cut just after a commit can undo it.
    db.pragma('synchronous = EXTRA');
    for (const [index, sql] of MIGRATIONS.entries()) {
      if (index >= version) db.transaction(() => db.exec(`${sql} PRAGMA user_version = ${index + 1};`))();
    }
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** The file is opened when first needed, and again after a failure. One that cannot be read is left untouched. */
export class Logbook {
  readonly #path: string;
  #db: Database.Database | null = null;

  constructor(path: string) {
    this.#path = path;
  }

  /** On disk when it returns. A contact with a known id replaces its earlier version. */
  save(contact: Contact): void {
    const row: Row = { ...contact, complete: Number(contact.complete), exchanges: JSON.stringify(contact.exchanges) };
    const updates = COLUMNS.map((column) => `${column} = excluded.${column}`);
    const sql = `INSERT INTO contacts (${COLUMNS.join()}) VALUES (@${COLUMNS.join(', @')}) ON CONFLICT (id) DO UPDATE SET ${updates.join()}`;
    this.#use((db) => db.prepare(sql).run(row));
  }

  count(): number {
    return this.#use((db) => db.prepare('SELECT count(*) FROM contacts').pluck().get() as number);
  }

  /** Newest first. */
  list(limit = -1, offset = 0): Contact[] {
    const sql = `SELECT ${COLUMNS.join()} FROM contacts ORDER BY startUtcMs DESC LIMIT ? OFFSET ?`;
    return this.#use((db) => db.prepare<[number, number], Row>(sql).all(limit, offset)).map((row) => ({
      ...row,
      complete: row.complete === 1,
      exchanges: JSON.parse(row.exchanges) as Exchange[],
    }));
  }

  close(): void {
    this.#db?.close();
    this.#db = null;
  }

  #use<T>(work: (db: Database.Database) => T): T {
    try {
      return work((this.#db ??= open(this.#path)));
    } catch (error) {
      this.close();
      throw new Error(`Cannot use the log ${this.#path}: ${messageOf(error)}`, { cause: error });
    }
  }
}
