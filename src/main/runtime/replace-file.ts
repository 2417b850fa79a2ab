/** Replaces a file so that a crash or a power cut leaves the old one or the new one, and never a part. */
import { closeSync, fsyncSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Windows refuses a rename for a moment while a virus scanner has the file open. */
const RENAME_TRIES = process.platform === 'win32' ? 10 : 1;
const RENAME_RETRY_MS = 50;

function renamePatiently(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (tries >= RENAME_TRIES) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME_RETRY_MS);
    }
  }
}

/** Without this, a power cut can undo a rename. Windows and some network drives cannot do it, which is no fault. */
function syncFolder(path: string): void {
  let folder: number | undefined;
  try {
    folder = openSync(path, 'r');
    fsyncSync(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EIO') throw error;
  } finally {
    if (folder !== undefined) closeSync(folder);
  }
}

/** The text is on disk when this returns. It waits for the disk, so the engine's thread must never call it. */
export function replaceFile(path: string, text: string): void {
  writeFileSync(`${path}.new`, text, { flush: true });
  renamePatiently(`${path}.new`, path);
  syncFolder(dirname(path));
}
