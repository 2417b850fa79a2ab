/** The built desktop host and its engine, as real processes, with a stand-in for Electron. */
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join, resolve } from 'node:path';
import { freePort, start, until } from './processes.ts';
import { BIN, connectTo } from './serve.ts';

const WINDOW_ARGS = [
  '--import',
  join(import.meta.dirname, 'electron-stand-in.js'),
  resolve(BIN, '../../out/main/desktop.js'),
];

/** Linux only. */
export function childrenOf(pid) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
}

/** Linux only. A process that has ended may stay in the table until somebody collects it. */
export function isRunning(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect').then(
    () => (socket.destroy(), true),
    () => false,
  );
}

/** Starts the window's process, or with `byLauncher` the `libration` command, which starts that in its turn. */
export async function startWindow(context, dir, { settings = null, env = {}, byLauncher = false } = {}) {
  if (settings) writeFileSync(join(dir, 'settings.json'), JSON.stringify(settings));
  const port = await freePort();
  const script = `#!/bin/sh\nexec ${[process.execPath, ...WINDOW_ARGS].map((word) => `'${word}'`).join(' ')}\n`;
  if (byLauncher) writeFileSync(join(dir, 'electron'), script, { mode: 0o755 });
  const host = start(process.execPath, byLauncher ? [BIN, '--port', 0] : WINDOW_ARGS, {
    env: {
      ...process.env,
      ...env,
      LIBRATION_DATA_DIR: dir,
      STAND_IN_PORT: port,
      DISPLAY: 'none',
      BROWSER: 'true',
      ELECTRON_OVERRIDE_DIST_PATH: dir,
    },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let stderr = '';
  host.child.stderr.on('data', (text) => (stderr += text));
  // The engine holds the other end of this pipe too.
  const allEnded = once(host.child.stderr, 'close');
  context.onTestFinished(() => Promise.all([host.stop(), allEnded]));
  return {
    ...host,
    allEnded,
    stderr: () => stderr,
    async openPage() {
      await until(
        () => isListening(port),
        () => stderr,
      );
      return connectTo(`http://127.0.0.1:${port}/`);
    },
  };
}
