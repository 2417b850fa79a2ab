/** Copies of an SQLite file, in the folder `backups` beside it. */
import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type Database from 'better-sqlite3';

/** How many are kept of each kind, so that a run of imports cannot push out the daily ones. */
const KEPT = { daily: 14, import: 5, manual: 10, upgrade: Infinity, replaced: Infinity } as const;
export type BackupReason = keyof typeof KEPT;

export interface BackupFile {
  readonly name: string;
  readonly path: string;
  readonly utcMs: number;
  readonly reason: BackupReason;
}

const NAME = new RegExp(
  String.raw`^(.+)-(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)-(${Object.keys(KEPT).join('|')})\.sqlite$`,
);

const folderOf = (path: string): string => join(dirname(path), 'backups');

/** Newest first. */
export function backupsOf(path: string): BackupFile[] {
  const names = existsSync(folderOf(path)) ? readdirSync(folderOf(path)) : [];
  return names
    .sort()
    .reverse()
    .flatMap((name) => {
      const [, stem, hour, minute, second, reason] = NAME.exec(name) ?? [];
      const utcMs = Date.parse(`${hour}:${minute}:${second}`);
      const file = { name, path: join(folderOf(path), name), utcMs, reason: reason as BackupReason };
      return stem === basename(path, '.sqlite') && !Number.isNaN(utcMs) ? file : [];
    });
}

/** The file has its name only once it is whole and on the disk. */
function writeWhole(path: string, partPath: string, write: () => void): void {
  const clear = (): void => [partPath, `${partPath}-journal`].forEach((each) => rmSync(each, { force: true }));
  try {
    clear();
    write();
    const file = openSync(partPath, 'r+');
    try {
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(partPath, path);
  } finally {
    clear();
  }
}

function keep(path: string, reason: BackupReason, write: (partPath: string) => void): string {
  mkdirSync(folderOf(path), { recursive: true });
  const stem = join(folderOf(path), basename(path, '.sqlite'));
  const target = `${stem}-${new Date().toISOString().replaceAll(':', '')}-${reason}.sqlite`;
  const partPath = `${stem}-${reason}.part`;
  writeWhole(target, partPath, () => write(partPath));
  // After the clock has been set back, the new one is not the last by name.
  const others = backupsOf(path).filter((backup) => backup.reason === reason && backup.path !== target);
  for (const old of others.slice(KEPT[reason] - 1)) rmSync(old.path);
  return target;
}

/** SQLite reads every row to make the copy, so a damaged file fails here and pushes out no good backup. */
export function backUp(db: Database.Database, reason: BackupReason): string {
  return keep(db.name, reason, (partPath) => db.prepare('VACUUM INTO ?').run(partPath));
}

/** What was there is kept byte for byte, readable or not. Nothing may have the file open. */
export function replaceWith(path: string, backupPath: string): void {
  if (existsSync(path)) {
    const kept = keep(path, 'replaced', (partPath) => copyFileSync(path, partPath));
    // Left in place, an unfinished change to the old file would be undone in the new one.
    if (existsSync(`${path}-journal`)) renameSync(`${path}-journal`, `${kept}-journal`);
  }
  writeWhole(path, `${path}.part`, () => copyFileSync(backupPath, `${path}.part`));
}
