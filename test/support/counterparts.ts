/** Programs and reference files that we did not write. In CI a missing one fails the test; elsewhere it skips it. */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { findProgram } from './programs.ts';

function missing(context, what) {
  if (process.env.CI) throw new Error(`${what} is missing, and CI must have it`);
  context.skip(`${what} is missing`);
}

export function needPrograms(context, ...names) {
  for (const name of names) if (!findProgram(name)) missing(context, `The program ${name}`);
}

export function needFile(context, path) {
  if (!existsSync(path)) missing(context, `The file ${path}`);
  return path;
}

export function needShared(context, path) {
  const file = resolve(import.meta.dirname, '../../../shared', path);
  if (!existsSync(file)) missing(context, `The reference file ../shared/${path}`);
  return file;
}

/** Concurrent tests must pass their context. */
export function scratchDir(context = { onTestFinished }) {
  const dir = mkdtempSync(join(tmpdir(), 'libration-'));
  context.onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}
