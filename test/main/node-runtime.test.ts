/**
 * Which Node the launcher and the npm scripts run on, and how the launcher stops its child. The Node that runs the test
 * poses as an old one, and PATH holds only stand-ins for the package managers, so nothing is downloaded.
 */
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isNewEnough } from '../../bin/node-runtime.js';
import { scratchDir } from '../support/counterparts.ts';
import { start, until } from '../support/processes.ts';

const ROOT = resolve(import.meta.dirname, '../..');
const NPM_PACKAGE = `${process.platform === 'darwin' && process.arch === 'arm64' ? 'node-bin' : 'node'}-${process.platform}-${process.arch}`;
const CONDA_CALL = 'create --yes --quiet --prefix ./env --override-channels --channel conda-forge nodejs=24';

/** Stands in for the built command. It says which Node it is on, and then does what its argument names. */
const COMMAND = `
  const [task, ...rest] = process.argv.slice(2);
  const obey = ({ type }) => process.exit(type === 'quit' ? 7 : 1);
  if (task === 'station' || task === 'former station') process.on('message', obey);
  if (task === 'former station') process.off('message', obey);
  if (task === 'station') process.on('disconnect', () => console.log('released'));
  console.log(JSON.stringify({ from: process.env.FETCHED_BY ?? 'own', rest }));
  if (task === 'fail') process.exitCode = 3;
  if (task === 'decode' || task === 'former station') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
`;

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
}

/** `managers` gives each program on PATH its behaviour: 'works', 'fails', 'waits' for `release`, or leaves a 'broken' Node. */
function machine(managers, version = '20.20.2') {
  const dir = join(scratchDir(), 'with space');
  const checkout = join(dir, 'checkout');
  const cache = join(dir, 'cache');
  for (const name of ['bin', 'scripts']) cpSync(join(ROOT, name), join(checkout, name), { recursive: true });
  write(join(checkout, 'package.json'), '{ "type": "module" }');
  write(join(checkout, 'out/main/cli.js'), COMMAND);
  write(join(dir, 'pose.cjs'), `Object.defineProperty(process.versions, 'node', { value: '${version}' });`);
  write(join(dir, 'calls'), '');
  for (const [name, behaviour] of Object.entries(managers)) {
    const bin = name === 'npm' ? `node_modules/${NPM_PACKAGE}/bin` : 'env/bin';
    const node = behaviour === 'broken' ? 'exit 1' : `FETCHED_BY=${name} exec "${process.execPath}" "$@"`;
    write(join(dir, `node-of-${name}`), `#!/bin/sh\n${node}\n`);
    const script = [
      '#!/bin/sh',
      'PATH=/usr/bin:/bin',
      `[ "$1" = ci ] || { mkdir -p ${bin}; cp "${dir}/node-of-${name}" ${bin}/node; }`,
      `echo "${name} $*" >> "${dir}/calls"`,
      behaviour === 'waits' ? `while [ -d "${dir}" ] && [ ! -e "${dir}/go" ]; do sleep 0.02; done` : '',
      'echo chatter',
      behaviour === 'fails' ? `echo "${name} is offline" >&2; exit 1` : '',
    ];
    write(join(dir, 'path', name), script.join('\n'));
  }

  const launch = (script, args, stdio = ['ignore', 'pipe', 'pipe']) => {
    const program = start(process.execPath, ['--require', join(dir, 'pose.cjs'), script, ...args], {
      cwd: checkout,
      env: { PATH: join(dir, 'path'), HOME: dir, LIBRATION_CACHE_DIR: cache },
      stdio,
    });
    onTestFinished(() => void program.child.kill());
    const printed = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) program.child[stream].on('data', (text) => (printed[stream] += text));
    // The pipes close only when every process that shares them has ended.
    const ended = Promise.all([
      program.exited,
      once(program.child.stdout, 'close'),
      once(program.child.stderr, 'close'),
    ]);
    return { ...program, printed, result: ended.then(([[status, signal]]) => ({ status, signal, ...printed })) };
  };
  return {
    checkout,
    cache,
    launch,
    libration: (...args) => launch('bin/libration.js', args),
    withNode: (...args) => launch('scripts/with-node.js', args).result,
    calls: () => readFileSync(join(dir, 'calls'), 'utf8').split('\n').filter(Boolean),
    release: () => write(join(dir, 'go'), ''),
  };
}

const ranOn = ({ stdout }) => JSON.parse(stdout).from;

describe('choosing a Node', () => {
  test('the oldest that will do are 22.18 and 23.6', () => {
    const versions = [
      '20.0.0',
      '20.20.2',
      '21.7.3',
      '22.9.0',
      '22.17.1',
      'v22.18.0',
      '23.5.0',
      '23.6.0',
      '24.0.0',
      '100.0.0',
    ];
    expect(versions.filter(isNewEnough)).toEqual(['v22.18.0', '23.6.0', '24.0.0', '100.0.0']);
  });

  test('a Node that is new enough is used, and nothing is fetched or said', async () => {
    const { libration, calls, cache } = machine({ micromamba: 'works', npm: 'works' }, '22.18.0');
    const result = await libration().result;
    expect([ranOn(result), result.stderr, calls(), existsSync(cache)]).toEqual(['own', '', [], false]);
  });

  test.for([
    ['micromamba', { micromamba: 'works', conda: 'works', npm: 'works' }, CONDA_CALL],
    ['conda', { conda: 'works', npm: 'works' }, CONDA_CALL],
    ['npm', { npm: 'works' }, `${NPM_PACKAGE}@24`],
  ])('an old Node fetches with %s, once, and says so in one line', async ([expected, managers, call]) => {
    const { libration, calls, cache } = machine(managers);
    const first = await libration().result;
    expect(ranOn(first)).toBe(expected);
    expect(first.stderr).toMatch(/^libration: Node 20.20.2 is too old, so fetching Node 24 from .*\n$/);
    expect(first.stderr).toContain(cache);
    const second = await libration().result;
    expect([ranOn(second), second.stderr]).toEqual([expected, '']);
    expect(calls()).toEqual([expect.stringContaining(call)]);
  });

  test.for(['fails', 'broken'])('npm is the last resort after a conda fetch that is "%s"', async (behaviour) => {
    const { libration, cache } = machine({ micromamba: behaviour, npm: 'works' });
    expect(ranOn(await libration().result)).toBe('npm');
    expect(readdirSync(cache)).toHaveLength(1);
  });

  test.for([
    [{ conda: 'fails', npm: 'fails' }, /conda is offline[^]*npm is offline/],
    [{ npm: 'broken' }, /does not run here/],
    [{}, /None of micromamba, conda and npm is on PATH/],
  ])('with %o, the error gives the cause and the remedy', async ([managers, cause]) => {
    const { libration, cache } = machine(managers);
    const { status, stdout, stderr } = await libration().result;
    expect([status, stdout, readdirSync(cache)]).toEqual([1, '', []]);
    expect(stderr).toMatch(cause);
    expect(stderr).toContain('Install Node 22.18 or later');
  });

  test('a cache that cannot be made is named', async () => {
    const { libration, cache } = machine({ npm: 'works' });
    write(cache, 'a file');
    const { status, stderr } = await libration().result;
    expect(status).toBe(1);
    expect(stderr).toContain(`could not be fetched into ${cache}`);
  });

  test('an interrupted fetch is never used, though its Node runs, and is cleared away', async () => {
    const { libration, calls, cache, release } = machine({ micromamba: 'waits' });
    const interrupted = libration();
    await until(() => calls().length === 1);
    await interrupted.stop('SIGKILL');
    release();
    const [leftover] = readdirSync(cache);
    expect(ranOn(await libration().result)).toBe('micromamba');
    expect(calls()).toHaveLength(2);
    expect(readdirSync(cache)).toEqual([expect.not.stringContaining(leftover)]);
  });

  test('fetches at the same time leave each other alone, and all succeed', async () => {
    const { libration, calls, cache, release } = machine({ micromamba: 'waits' });
    const runs = [];
    for (const count of [1, 2, 3]) {
      runs.push(libration());
      await until(() => calls().length === count);
    }
    expect(readdirSync(cache)).toHaveLength(3);
    release();
    for (const { result } of runs) expect(ranOn(await result)).toBe('micromamba');
  });

  test('a cached Node that has been damaged is fetched again', async () => {
    const { libration, calls, cache } = machine({ conda: 'works' });
    await libration().result;
    rmSync(join(cache, readdirSync(cache)[0], 'env/bin/node'));
    expect(ranOn(await libration().result)).toBe('conda');
    expect(calls()).toHaveLength(2);
  });
});

describe("the launcher's child", () => {
  async function running(task, stdio?) {
    const program = machine({ npm: 'works' }).launch('bin/libration.js', [task], stdio);
    await until(() => program.printed.stdout);
    return program;
  }

  test('gets the arguments whole, and its status is passed on', async () => {
    const { status, stdout } = await machine({ npm: 'works' }).libration('fail', 'CQ K1ABC', '').result;
    expect([status, JSON.parse(stdout).rest]).toEqual([3, ['CQ K1ABC', '']]);
  });

  test.for(['SIGINT', 'SIGTERM', 'SIGHUP'])(
    'is asked to quit by a message at %s, if it is a station',
    async (signal) => {
      const { child, result } = await running('station');
      child.kill(signal);
      expect(await result).toMatchObject({ status: 7, signal: null });
    },
  );

  test.for([
    ['decode', 'SIGINT'],
    ['decode', 'SIGTERM'],
    ['former station', 'SIGTERM'],
  ])('is ended in a busy %s by %s', { timeout: 20_000 }, async ([task, signal]) => {
    const { child, result } = await running(task);
    child.kill(signal);
    expect(await result).toMatchObject({ status: null, signal });
  });

  test('learns that the launcher has been killed', async () => {
    const { child, result } = await running('station');
    child.kill('SIGKILL');
    expect((await result).stdout).toContain('released');
  });

  test.for([
    ['sends it "quit"', (child) => child.send({ type: 'quit' })],
    ['closes its channel', (child) => child.disconnect()],
  ])('is asked to quit when the program that started the launcher %s', { timeout: 20_000 }, async ([, act]) => {
    const { child, result } = await running('station', ['ignore', 'pipe', 'pipe', 'ipc']);
    act(child);
    expect((await result).status).toBe(7);
  });
});

describe('an npm script', () => {
  const installs = (calls) => calls().filter((call) => call.startsWith('npm ci')).length;

  test('finds the fetched Node on PATH, gets its arguments whole, and passes its status on', async () => {
    const { withNode } = machine({ micromamba: 'works', npm: 'works' });
    const args = ["it's $HOME; *", ''];
    const { status, stdout } = await withNode('true && node out/main/cli.js fail', ...args);
    expect([status, JSON.parse(stdout)]).toEqual([3, { from: 'micromamba', rest: args }]);
  });

  test('does not run if the packages cannot be installed', async () => {
    const { status, stdout } = await machine({ npm: 'fails' }, '24.0.0').withNode('echo ran');
    expect([status, stdout]).toEqual([1, '']);
  });

  test("installs again on the newer Node if an old one has left out the bundler's binary", async () => {
    const { withNode, calls, checkout } = machine({ npm: 'works' }, '22.11.0');
    write(join(checkout, 'node_modules/@rolldown/pluginutils/index.js'), '');
    await withNode('true');
    expect(installs(calls)).toBe(1);
    write(join(checkout, 'node_modules/@rolldown/binding-linux-x64-gnu/index.js'), '');
    await withNode('true');
    expect(installs(calls)).toBe(1);
  });

  test('installs missing packages, and updates old ones when asked, but never through a link', async () => {
    const { withNode, calls, checkout } = machine({ npm: 'works' }, '24.0.0');
    const packages = join(checkout, 'node_modules');
    write(join(checkout, 'package-lock.json'), '');
    await withNode('true');
    expect(installs(calls)).toBe(1);

    write(join(packages, '.package-lock.json'), '');
    await withNode('--update', 'true');
    utimesSync(join(packages, '.package-lock.json'), 1, 1);
    await withNode('true');
    expect(installs(calls)).toBe(1);
    await withNode('--update', 'true');
    expect(installs(calls)).toBe(2);

    rmSync(packages, { recursive: true });
    symlinkSync(scratchDir(), packages);
    await withNode('--update', 'true');
    expect(installs(calls)).toBe(2);
  });
});
