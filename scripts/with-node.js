// Runs a shell command line with a Node on PATH that is new enough, and with the packages installed.
//
//   node scripts/with-node.js [--update] "COMMAND LINE" [ARGUMENT...]
//
// Missing packages are always installed. With --update, so are packages that are older than package-lock.json.
// The arguments, which npm appends from after its "--", go to the line's last command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { exitLike } from '../bin/exit-like.js';
import { ensureNewerNode } from '../bin/node-runtime.js';

// An npm that runs us passes its own options down, and "--global" or "--dry-run" must not apply here.
const INSTALL = 'npm ci --include=dev --global=false --dry-run=false --no-audit --no-fund --loglevel=error';

const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** An npm that ran on a Node before 20.19 or 22.12 has silently left out the bundler's binary, as not meant for that Node. */
function lacksBundler() {
  const scope = 'node_modules/@rolldown';
  return existsSync(scope) && !readdirSync(scope).some((name) => name.startsWith('binding-'));
}

function needsInstall(shouldUpdate, isOldNode) {
  const packages = lstatSync('node_modules', { throwIfNoEntry: false });
  if (!packages) return true;
  // Linked packages belong to another checkout, and npm would empty its folder.
  if (packages.isSymbolicLink()) return false;
  // Only an old Node reinstalls for this. The install runs on the newer one, so it cannot start another.
  if (isOldNode && lacksBundler()) return true;
  return shouldUpdate && changedMs('node_modules/.package-lock.json') < changedMs('package-lock.json');
}

function quoted(argument) {
  return process.platform === 'win32'
    ? `"${argument.replaceAll('"', '""')}"`
    : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** Returns only if the command succeeds. */
async function run(line, stdio) {
  const child = spawn(line, { shell: true, stdio });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  const passOn = (signal) => child.kill(signal);
  for (const signal of signals) process.on(signal, passOn);
  const [status, endedBy] = await once(child, 'exit');
  for (const signal of signals) process.off(signal, passOn);
  if (status !== 0) exitLike(status, endedBy);
}

const shouldUpdate = process.argv[2] === '--update';
const [line, ...args] = process.argv.slice(shouldUpdate ? 3 : 2);
const newer = ensureNewerNode();
if (newer) process.env.PATH = [...new Set(newer.pathDirs), process.env.PATH].join(delimiter);
if (needsInstall(shouldUpdate, newer !== null)) {
  console.error('libration: installing the packages, which takes a minute or two');
  await run(INSTALL, ['ignore', 2, 2]);
}
await run([line, ...args.map(quoted)].join(' '), 'inherit');
