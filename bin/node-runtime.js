// Chooses the Node that Libration runs on: the user's own if it is new enough, and otherwise a Node 24 that is fetched
// once into the user's cache. All of bin/ and scripts/with-node.js must run on Node 20.0, with no packages installed.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';

const FETCHED_MAJOR = 24;
const FETCH_WITHIN_MS = 600_000;
const IS_WINDOWS = process.platform === 'win32';
/** Each fetch has a folder of its own, named for the system and then for the process that fetches. */
const FOLDER_PREFIX = `node-${FETCHED_MAJOR}-${process.platform}-${process.arch}-`;
/** This file is written last. A folder without it is still being filled, or its fetch was interrupted. */
const COMPLETE = 'complete';

/** SQLite's binding crashes on Node 20, and Node runs TypeScript without a flag only from 22.18 and 23.6. */
export function isNewEnough(version) {
  const [major, minor] = version.replace(/^v/, '').split('.').map(Number);
  return major >= 24 || (major === 23 && minor >= 6) || (major === 22 && minor >= 18);
}

export function cacheDir() {
  const { LIBRATION_CACHE_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (LIBRATION_CACHE_DIR) return resolve(LIBRATION_CACHE_DIR);
  if (IS_WINDOWS) return join(LOCALAPPDATA || join(homedir(), 'AppData/Local'), 'Libration/Cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library/Caches/Libration');
  return resolve(XDG_CACHE_HOME || join(homedir(), '.cache'), 'libration');
}

function condaSource(program) {
  const env = IS_WINDOWS ? 'env' : 'env/bin';
  return {
    name: `conda-forge with ${program}`,
    program,
    args: `create --yes --quiet --prefix ./env --override-channels --channel conda-forge nodejs=${FETCHED_MAJOR}`,
    node: join(env, IS_WINDOWS ? 'node.exe' : 'node'),
    npmDir: env,
  };
}

/**
 * The npm package `node` is only an install script that fetches one of these, so no script needs to run.
 * npm comes too, because the npm of a Linux distribution may run on that distribution's Node alone.
 */
function npmSource() {
  const isAppleSilicon = process.platform === 'darwin' && process.arch === 'arm64';
  const name = `${isAppleSilicon ? 'node-bin' : 'node'}-${IS_WINDOWS ? 'win' : process.platform}-${process.arch}`;
  // An npm that runs us passes its own options down, and "--global" or "--dry-run" must not apply here.
  const options = '--prefix . --global=false --dry-run=false --ignore-scripts --no-audit --no-fund --loglevel=error';
  return {
    name: `the npm package ${name}`,
    program: 'npm',
    args: `install ${options} ${name}@${FETCHED_MAJOR} npm@11`,
    node: join('node_modules', name, 'bin', IS_WINDOWS ? 'node.exe' : 'node'),
    npmDir: 'node_modules/.bin',
  };
}

/** In order of preference. The npm package is last because it is a third party's copy of Node. */
const SOURCES = [condaSource('micromamba'), condaSource('conda'), npmSource()];

function isOnPath(program) {
  const names = IS_WINDOWS ? ['.exe', '.cmd', '.bat'].map((extension) => program + extension) : [program];
  const dirs = (process.env.PATH ?? '').split(delimiter);
  return dirs.some((dir) => names.some((name) => existsSync(join(dir, name))));
}

/** The Node that `source` has put in `folder`, or null if there is none that runs. */
function runtimeIn(folder, source) {
  const node = join(folder, source.node);
  const { status, stdout } = spawnSync(node, ['--version'], { encoding: 'utf8' });
  if (status !== 0 || !isNewEnough(stdout)) return null;
  return { node, pathDirs: [dirname(node), join(folder, source.npmDir)] };
}

function fetchFolderNames() {
  const names = existsSync(cacheDir()) ? readdirSync(cacheDir()) : [];
  return names.filter((name) => name.startsWith(FOLDER_PREFIX)).sort();
}

function cachedRuntime() {
  for (const name of fetchFolderNames()) {
    const folder = join(cacheDir(), name);
    if (!existsSync(join(folder, COMPLETE))) continue;
    for (const source of SOURCES) {
      const runtime = runtimeIn(folder, source);
      if (runtime) return runtime;
    }
  }
  return null;
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}

function discard(folder) {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // It is never used, so it costs only its space.
  }
}

function discardInterruptedFetches() {
  for (const name of fetchFolderNames()) {
    const folder = join(cacheDir(), name);
    const pid = Number.parseInt(name.slice(FOLDER_PREFIX.length));
    if (!isRunning(pid) && !existsSync(join(folder, COMPLETE))) discard(folder);
  }
}

/** Runs the package manager in `folder`. Returns why it failed, or null. */
function install(source, folder) {
  const options = { cwd: folder, encoding: 'utf8', timeout: FETCH_WITHIN_MS, stdio: ['ignore', 'pipe', 'pipe'] };
  // On Windows, npm and conda are batch files, which need a shell. No argument holds a path, so none needs quoting.
  const { error, status, signal, stdout, stderr } = IS_WINDOWS
    ? spawnSync(`${source.program} ${source.args}`, { ...options, shell: true })
    : spawnSync(source.program, source.args.split(' '), options);
  if (error) return error.message;
  if (status === 0) return null;
  const lastLines = (stderr.trim() || stdout.trim()).split(/\r?\n/).slice(-6);
  return [`It ended with ${signal ?? `status ${status}`}.`, ...lastLines].join('\n    ').trim();
}

/** A conda environment cannot be moved, so it is made in place and then marked complete. No lock is needed. */
function fetchFrom(source) {
  const folder = mkdtempSync(join(cacheDir(), `${FOLDER_PREFIX}${process.pid}-`));
  const failure = install(source, folder);
  // Another process may have finished first, and its copy may be in use.
  const earlier = cachedRuntime();
  const runtime = earlier || failure ? null : runtimeIn(folder, source);
  if (runtime) {
    writeFileSync(join(folder, COMPLETE), '');
    return { runtime };
  }
  discard(folder);
  return { runtime: earlier, failure: failure ?? 'The Node that it installed does not run here.' };
}

function fetchRuntime() {
  mkdirSync(cacheDir(), { recursive: true });
  discardInterruptedFetches();
  const failures = [];
  for (const source of SOURCES.filter(({ program }) => isOnPath(program))) {
    const reason = failures.length > 0 ? 'that failed' : `Node ${process.versions.node} is too old`;
    console.error(
      `libration: ${reason}, so fetching Node ${FETCHED_MAJOR} from ${source.name}, once, into ${cacheDir()}`,
    );
    const { runtime, failure } = fetchFrom(source);
    if (runtime) return runtime;
    failures.push(`From ${source.name}: ${failure}`);
  }
  throw new Error(failures.join('\n  ') || 'None of micromamba, conda and npm is on PATH.');
}

/**
 * Returns null if this Node will do. Otherwise returns `node`, the path of one that will, and `pathDirs`, the folders
 * that put it and its npm on PATH. If there is none to be had, it says why and ends the process.
 */
export function ensureNewerNode() {
  if (isNewEnough(process.versions.node)) return null;
  try {
    return cachedRuntime() ?? fetchRuntime();
  } catch (error) {
    console.error(`libration: Node ${FETCHED_MAJOR} could not be fetched into ${cacheDir()}.\n  ${error.message}`);
    console.error(`Install Node 22.18 or later yourself, or put that right and try again.`);
    return process.exit(1);
  }
}
