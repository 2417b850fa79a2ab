#!/usr/bin/env node
// Runs the built command on the Node 24 that is installed with it: SQLite's binding crashes on Node 20.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cli = new URL('../out/main/cli.js', import.meta.url);

function giveUp(reason) {
  console.error(`libration: ${reason}`);
  process.exit(1);
}

function ownNode() {
  try {
    const require = createRequire(import.meta.url);
    return join(dirname(require.resolve('node/package.json')), require('node/package.json').bin.node);
  } catch {
    return giveUp('its packages are not installed. Run "npm ci" first.');
  }
}

if (!existsSync(cli)) giveUp('it is not built. Run "npm run build" first.');
if (Number.parseInt(process.versions.node) >= 24) await import(cli.href);
else {
  // The channel carries nothing. It closes if this process is killed, which tells the station to shut down.
  const child = spawn(ownNode(), [fileURLToPath(cli), ...process.argv.slice(2)], { stdio: [0, 1, 2, 'ipc'] });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('error', (error) =>
    giveUp(`cannot start its Node 24 (${error.code}). Install it again with install scripts allowed, or use Node 24.`),
  );
  child.on('exit', (code) => process.exit(code ?? 1));
}
