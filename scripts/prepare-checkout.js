// Installs the packages if they are missing or out of date. It runs before any are there, on whatever Node is at hand.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedMs('node_modules/.package-lock.json') < changedMs('package-lock.json')) {
  const { status } = spawnSync('npm ci --include=dev --no-audit --no-fund', { shell: true, stdio: ['ignore', 2, 2] });
  process.exitCode = status ?? 1;
}
