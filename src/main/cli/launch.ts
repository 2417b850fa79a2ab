/** Opens the console in its own window where that is possible, and in a browser where it is not. */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { PACKAGE_PATH } from '../runtime/entry-points.ts';
import { isMessageOfType, onStopRequest, QUIT_MESSAGE } from '../runtime/stop-requests.ts';
import { inform } from './output.ts';
import { serve, type ServeOptions } from './serve.ts';

const FETCH_WITHIN_MS = 180_000;
/** A window that has not passed on a quit by then is killed. The engine sees it go, and releases the transmitter. */
const QUIT_PASSED_ON_WITHIN_MS = 2000;

function hasDisplay(): boolean {
  return process.platform !== 'linux' || !!(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

function findElectron(): string | null {
  try {
    return createRequire(import.meta.url).resolve('electron');
  } catch {
    return null;
  }
}

/** Loading Electron's package fetches its binary the first time, so that is done in a process with a time limit. */
function binaryOf(module: string): string | null {
  inform("Looking for Electron's binary, which is fetched the first time…");
  const { stdout } = spawnSync(process.execPath, ['-p', 'require(process.argv[1])', module], {
    encoding: 'utf8',
    timeout: FETCH_WITHIN_MS,
  });
  const path = stdout.trim().split('\n').at(-1)!;
  return existsSync(path) ? path : null;
}

/** Passes any request to stop on to the window's process, by a message. Resolves once that process has ended. */
async function superviseWindow(child: ChildProcess): Promise<{ code: number | null; hasFailedToStart: boolean }> {
  let hasOpened = false;
  let isStopping = false;
  let killTimer: NodeJS.Timeout | undefined;
  child.on('message', (message) => {
    if (isMessageOfType(message, 'opened')) hasOpened = true;
    if (isMessageOfType(message, 'quitting')) clearTimeout(killTimer);
  });
  const endWatch = onStopRequest(() => {
    if (isStopping) return;
    isStopping = true;
    child.send(QUIT_MESSAGE, () => undefined);
    killTimer = setTimeout(() => child.kill('SIGKILL'), QUIT_PASSED_ON_WITHIN_MS);
  });
  const [code] = (await once(child, 'exit').catch(() => [1])) as [number | null];
  clearTimeout(killTimer);
  endWatch();
  return { code, hasFailedToStart: code !== 0 && !hasOpened && !isStopping };
}

/** Resolves with why there can be no window. If there can, this process ends when the window's does. */
async function runWindow(dataDir: string | undefined): Promise<string> {
  if (!hasDisplay()) return 'There is no display';
  const module = findElectron();
  if (!module) return 'This package has no window of its own';
  const electron = binaryOf(module);
  if (!electron) return "Electron's binary is missing and could not be fetched";
  const env = {
    ...process.env,
    ELECTRON_RUN_AS_NODE: undefined,
    ...(dataDir && { LIBRATION_DATA_DIR: resolve(dataDir) }),
  };
  const child = spawn(electron, [dirname(PACKAGE_PATH)], { env, stdio: ['ignore', 2, 2, 'ipc'] });
  const { code, hasFailedToStart } = await superviseWindow(child);
  if (hasFailedToStart) return 'Electron did not start';
  return process.exit(code ?? 1);
}

export async function launch(options: ServeOptions): Promise<void> {
  const obstacle = await runWindow(options.dataDir);
  inform(`${obstacle}, so the console is served to a browser.`);
  const url = await serve(options);
  if (hasDisplay()) await import('open').then(({ default: open }) => open(url)).catch(() => undefined);
}
