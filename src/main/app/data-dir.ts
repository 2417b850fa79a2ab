/** The folder that holds an operator's settings, logs and saved periods. */
import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { messageOf } from '../../shared/base/errors.ts';

export function defaultDataDir(): string {
  const { LIBRATION_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (LIBRATION_DATA_DIR) return LIBRATION_DATA_DIR;
  if (process.platform === 'win32') return join(APPDATA ?? homedir(), 'Libration');
  if (process.platform === 'darwin') return join(homedir(), 'Library/Application Support/Libration');
  return join(XDG_DATA_HOME || join(homedir(), '.local/share'), 'libration');
}

/**
 * Two engines with the same settings would fight over the radio. The lock is SQLite's, so the system frees it however
 * the process ends. Returns a function that frees it.
 */
export function lockDataDir(dir: string): () => void {
  let lock: Database.Database | undefined;
  try {
    mkdirSync(dir, { recursive: true });
    lock = new Database(join(dir, 'lock'), { timeout: 0 });
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return lock.close.bind(lock);
  } catch (error) {
    lock?.close();
    const isBusy = (error as { code?: string }).code === 'SQLITE_BUSY';
    throw new Error(
      isBusy ? `Another Libration is using ${dir}` : `Cannot use the folder ${dir}: ${messageOf(error)}`,
      { cause: error },
    );
  }
}
