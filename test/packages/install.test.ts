/** Each kind of package is made from the files that git would keep, and used outside the checkout. */
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, test } from 'vitest';
import { cacheDir } from '../../bin/node-runtime.js';
import { adifOf, upload } from '../support/logs.ts';
import { connectTo, startServe } from '../support/serve.ts';

const ROOT = resolve(import.meta.dirname, '../..');
const TOP = mkdtempSync(join(tmpdir(), 'libration-'));
const SOURCE = join(TOP, 'source');
const NO_CARDS = join(TOP, 'alsa.conf');
/** The machine's own Node, as a user has it, and not one that was fetched for the tests. No sound server is asked for anything. */
const env = {
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules') && !folder.startsWith(cacheDir()))
    .join(delimiter),
  ALSA_CONFIG_PATH: NO_CARDS,
  NODE_ENV: undefined,
};

async function run(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env: { ...process.env, ...env } })).stdout;
}

function folder(...names) {
  mkdirSync(join(TOP, ...names), { recursive: true });
  return join(TOP, ...names);
}

let packing;

beforeAll(async () => {
  writeFileSync(NO_CARDS, 'pcm.default { type null }\n');
  cpSync(ROOT, SOURCE, {
    recursive: true,
    filter: (path) => !/^(node_modules|\.git|dist)$/.test(relative(ROOT, path)),
  });
  await run(SOURCE, 'git', 'init');
  await run(SOURCE, 'git', 'add', '.');
  await run(
    SOURCE,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    'commit',
    '--no-gpg-sign',
    '-qm.',
  );
  await run(SOURCE, 'git', 'clean', '-dfX');
  symlinkSync(join(ROOT, 'node_modules'), join(SOURCE, 'node_modules'));
  packing = run(SOURCE, 'npm', 'pack', '--silent', '--pack-destination', TOP).then((name) => join(TOP, name.trim()));
});

afterAll(() => rmSync(TOP, { recursive: true, force: true }));

/** The page, the log's thread and every native module are all put to use. */
async function expectWorkingConsole({ expect, onTestFinished }, dataDir, command) {
  const server = await startServe(dataDir, { ...command, env });
  onTestFinished(() => server.stop('SIGTERM'));
  const script = /src="(.*?\.js)"/.exec(await (await fetch(server.url)).text())[1];
  expect(await (await fetch(new URL(script, server.url))).text()).toContain('Practise without a radio');
  const client = await connectTo(server.url);
  expect(await upload(client, 'adif', adifOf([{}]))).toMatchObject({ added: 1 });
  expect((await client.ask({ type: 'listDevices' })).problems).toEqual([]);
}

test.concurrent.for([
  ['git URL', async () => `git+${pathToFileURL(SOURCE)}`],
  ['tarball', () => packing],
])('the %s installs in an empty folder, and makes a practice contact', async ([name, locate], context) => {
  // naudiodon does not compile under a path with a space.
  const home = folder(name.replace(' ', '-'));
  await run(home, 'npm', 'install', '--prefix', home, '--prefer-offline', '--no-audit', '--no-fund', await locate());
  context.expect(existsSync(join(home, 'node_modules/node'))).toBe(false);
  const bin = join(home, 'node_modules/.bin/libration');
  const printed = await run(home, bin, 'practice', '--mode', 'Q65-30A', '--snr', '-12', '--json');
  const { logged } = JSON.parse(printed.trim().split('\n').at(-1));
  context.expect(logged).toMatchObject({ myCall: 'K1ABC', mode: 'Q65-30A', complete: true });
  await expectWorkingConsole(context, folder(name, 'data'), { node: 'node', bin });

  rmSync(join(home, 'node_modules/naudiodon'), { recursive: true });
  const server = await startServe(folder(name, 'no-sound'), { node: 'node', bin, env });
  context.onTestFinished(() => server.stop('SIGTERM'));
  const { problems } = await (await connectTo(server.url)).ask({ type: 'listDevices' });
  context.expect(problems).toEqual([context.expect.stringMatching(/C\+\+ compiler.*no space/)]);
});

test.concurrent('electron-builder packs all that the engine needs', async (context) => {
  // Electron's binary cannot be counted on, so an empty file is packed in its place, and Node runs the engine.
  folder('electron', 'resources');
  writeFileSync(join(TOP, 'electron/electron'), '');
  const options = [`-c.electronDist=${join(TOP, 'electron')}`, `-c.directories.output=${TOP}`, '--publish=never'];
  await run(ROOT, process.execPath, 'node_modules/electron-builder/cli.js', '--linux', 'dir', '--x64', ...options);
  const app = join(TOP, 'linux-unpacked/resources/app');
  // On a user's machine, the folder where the sound module was built is not there.
  const addon = join(app, 'node_modules/naudiodon/build/Release/naudiodon.node');
  const bytes = readFileSync(addon, 'latin1').replaceAll('naudiodon/build/Release', 'naudiodon/build/Nowhere');
  // The copy may be a hard link to the checkout's.
  rmSync(addon);
  writeFileSync(addon, bytes, 'latin1');
  await expectWorkingConsole(context, folder('packed'), { bin: join(app, 'out/main/cli.js') });
});
