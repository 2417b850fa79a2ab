/** Opens the console in its own window where that is possible, and in a browser where it is not. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { PACKAGE_PATH } from '../runtime/entry-points.ts';
import { inform } from './output.ts';
import { serve, type ServeOptions } from './serve.ts';

const FETCH_WITHIN_MS = 180_000;
/** An Electron that ends sooner than this, with an error, never got as far as a window. */
const STARTED_AFTER_MS = 10_000;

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

/** Resolves with why there can be no window, or with null after the window has been closed. */
async function runWindow(dataDir: string | undefined): Promise<string | null> {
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
  const child = spawn(electron, [dirname(PACKAGE_PATH)], { env, stdio: ['ignore', 2, 2] });
  let isStopping = false;
  const stop = (): void => {
    isStopping = true;
    child.kill();
  };
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect'];
  for (const signal of signals) process.on(signal, stop);
  const startMs = performance.now();
  const [code] = (await once(child, 'exit').catch(() => [1])) as [number | null];
  for (const signal of signals) process.off(signal, stop);
  if (code !== 0 && !isStopping && performance.now() - startMs < STARTED_AFTER_MS) return 'Electron did not start';
  process.exitCode = code ?? 1;
  return null;
}

export async function launch(options: ServeOptions): Promise<void> {
  const obstacle = await runWindow(options.dataDir);
  if (!obstacle) return;
  inform(`${obstacle}, so the console is served to a browser.`);
  const url = await serve(options);
  if (hasDisplay()) await import('open').then(({ default: open }) => open(url)).catch(() => undefined);
}
