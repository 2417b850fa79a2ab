/** The folder that holds an operator's settings, logs and saved periods. */
import { mkdirSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { messageOf } from '../../shared/base/errors.ts';
import { PERIOD_RATE_HZ } from '../../shared/dsp/sample-rate.ts';
import { formatWav } from '../../shared/dsp/wav.ts';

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

/** Named as WSJT-X names them, which takes the time from the name. */
export async function savePeriod(
  dir: string,
  periodUtcMs: number,
  samples: Float32Array,
  periodMs: number,
  cross?: Float32Array | null,
): Promise<void> {
  const name = new Date(periodUtcMs)
    .toISOString()
    .slice(2, periodMs < 60_000 ? 19 : 16)
    .replace(/[-:]/g, '')
    .replace('T', '_');
  const channels = cross ? [samples, cross] : [samples];
  const whole = new Float32Array((channels.length * PERIOD_RATE_HZ * periodMs) / 1000).map(
    (_, i) => channels[i % channels.length][Math.floor(i / channels.length)] ?? 0,
  );
  await mkdir(dir, { recursive: true });
  await writeFile(join(dir, `${name}.wav`), formatWav(whole, PERIOD_RATE_HZ, channels.length));
}
