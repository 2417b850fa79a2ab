/** The stations of an imported CALL3.TXT, in SQLite. */
import { counted } from '../../shared/base/text.ts';
import { checkFileSize } from '../../shared/contract/log.ts';
import { readCall3 } from '../../shared/log/call3.ts';
import { type ImportReport, nothingReadError, reportOf } from '../../shared/log/import-report.ts';
import { Store } from './store.ts';

const MIGRATIONS = [
  `CREATE TABLE stations (call TEXT PRIMARY KEY, grid TEXT NOT NULL, eme INTEGER NOT NULL) STRICT, WITHOUT ROWID;
   CREATE INDEX emeFirst ON stations (eme DESC, call, grid);`,
];

export class Directory extends Store {
  constructor(path: string, waitMs?: number) {
    super('list of stations', path, MIGRATIONS, waitMs);
  }

  get description(): string {
    const sql = 'SELECT count(*) AS count, total(eme) AS eme FROM stations';
    const { count, eme } = this.query(sql, (statement) => statement.get() as { count: number; eme: number });
    return count > 0
      ? `${counted(count, 'station')}, ${eme.toLocaleString('en')} of them marked EME.`
      : 'None imported.';
  }

  gridOf(call: string): string {
    const sql = 'SELECT grid FROM stations WHERE call = ?';
    return this.query(sql, (statement) => statement.pluck().get(call) as string | undefined) ?? '';
  }

  /** Those marked EME come first. */
  first(limit: number): { call: string; grid: string; eme: number }[] {
    const sql = 'SELECT call, grid, eme FROM stations ORDER BY eme DESC, call LIMIT ?';
    return this.query(sql, (statement) => statement.all(limit) as { call: string; grid: string; eme: number }[]);
  }

  /** The file replaces the list, unless it holds no station. The Error then completes "Cannot import FILE: …". */
  import(file: Uint8Array): ImportReport {
    checkFileSize('call3', file.length);
    const { stations, problems } = readCall3(file);
    if (stations.length === 0) throw nothingReadError('station', problems);
    this.atomically(() => {
      this.use((db) => db.exec('DELETE FROM stations'));
      for (const { call, grid, isEme } of stations)
        this.query('INSERT INTO stations VALUES (?, ?, ?)', (statement) => statement.run(call, grid, Number(isEme)));
    });
    return reportOf({ added: stations.length }, problems, `The list now has ${this.description}`);
  }
}
