/** Skeds and measurements, in SQLite. */
import type { Measurement } from '../../shared/measure/records.ts';
import type { Sked } from '../../shared/plan/sked.ts';
import { Store } from './store.ts';

interface Entries {
  skeds: Sked;
  measurements: Measurement;
}

const MIGRATIONS = [
  `CREATE TABLE skeds (id TEXT PRIMARY KEY, utcMs INTEGER NOT NULL, json TEXT NOT NULL) STRICT;
   CREATE TABLE measurements (id TEXT PRIMARY KEY, utcMs INTEGER NOT NULL, json TEXT NOT NULL) STRICT;`,
];
const MAX_LISTED = 2000;

export class Notebook extends Store {
  constructor(path: string) {
    super('notebook', path, MIGRATIONS);
  }

  /** An entry with a known id replaces its earlier version. */
  save<T extends keyof Entries>(table: T, entry: Entries[T], utcMs: number): void {
    this.use((db) =>
      db.prepare(`INSERT OR REPLACE INTO ${table} VALUES (?, ?, ?)`).run(entry.id, utcMs, JSON.stringify(entry)),
    );
  }

  /** The latest ones, in order of time. */
  list<T extends keyof Entries>(table: T): Entries[T][] {
    const sql = `SELECT json FROM ${table} ORDER BY utcMs DESC LIMIT ${MAX_LISTED}`;
    return this.use((db) =>
      (db.prepare(sql).pluck().all() as string[]).map((json) => JSON.parse(json) as Entries[T]),
    ).reverse();
  }

  remove(table: keyof Entries, id: string): void {
    this.use((db) => db.prepare(`DELETE FROM ${table} WHERE id = ?`).run(id));
  }
}
