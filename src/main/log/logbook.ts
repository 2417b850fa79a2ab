/** The log, in SQLite. */
import type { Contact, Exchange } from '../../shared/contract/contact.ts';
import { Store } from './store.ts';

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

type Row = Omit<Contact, 'complete' | 'exchanges'> & { complete: number; exchanges: string };

export class Logbook extends Store {
  constructor(path: string) {
    super('log', path, MIGRATIONS);
  }

  /** On disk when it returns. A contact with a known id replaces its earlier version. */
  save(contact: Contact): void {
    const row: Row = { ...contact, complete: Number(contact.complete), exchanges: JSON.stringify(contact.exchanges) };
    const updates = COLUMNS.map((column) => `${column} = excluded.${column}`);
    const sql = `INSERT INTO contacts (${COLUMNS.join()}) VALUES (@${COLUMNS.join(', @')}) ON CONFLICT (id) DO UPDATE SET ${updates.join()}`;
    this.use((db) => db.prepare(sql).run(row));
  }

  count(): number {
    return this.use((db) => db.prepare('SELECT count(*) FROM contacts').pluck().get() as number);
  }

  /** Newest first. */
  list(limit = -1, offset = 0): Contact[] {
    const sql = `SELECT ${COLUMNS.join()} FROM contacts ORDER BY startUtcMs DESC LIMIT ? OFFSET ?`;
    return this.use((db) => db.prepare<[number, number], Row>(sql).all(limit, offset)).map((row) => ({
      ...row,
      complete: row.complete === 1,
      exchanges: JSON.parse(row.exchanges) as Exchange[],
    }));
  }
}
