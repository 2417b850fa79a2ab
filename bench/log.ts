/** How long a large log takes to import and to show, and how long it holds up the engine meanwhile. Build first. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { PART_BYTES } from '../src/shared/contract/log.ts';
import { libration } from '../test/support/command.ts';
import { adifOf, manyContacts } from '../test/support/logs.ts';
import { connectTo, startServe } from '../test/support/serve.ts';

const SMALL = 10_000;
const LARGE = 100_000;
const ROUNDS = 5;
const list = { type: 'listContacts', practice: false };
const QUESTIONS = {
  'first page': list,
  'last page': { ...list, page: LARGE / 200 - 1 },
  'sorted by grid': { ...list, sort: 'grid' },
  search: { ...list, search: 'DL1 23cm' },
  awards: { type: 'readAwards', practice: false, emeOnly: true },
};

const seen = new Map<string, number[]>();
const note = (name: string, ms: number): void => void seen.set(name, [...(seen.get(name) ?? []), ms]);
const median = (name: string): number => seen.get(name)!.toSorted((a, b) => a - b)[(ROUNDS - 1) / 2];

async function timed<T>(name: string, work: () => Promise<T>): Promise<T> {
  const startMs = performance.now();
  return work().finally(() => note(name, performance.now() - startMs));
}

async function round(count: number, seed: number): Promise<void> {
  const dir = mkdtempSync(join(tmpdir(), 'libration-'));
  const file = adifOf(manyContacts(count, seed));
  writeFileSync(join(dir, 'log.adi'), file);
  const { code } = await timed(`command, ${count}`, () =>
    libration('log', 'import', join(dir, 'log.adi'), '--data-dir', join(dir, 'other')),
  );
  if (code !== 0) throw new Error('The command failed');
  const server = await startServe(dir);
  const client = await connectTo(server.url);
  const watcher = await connectTo(server.url);
  const take = async (): Promise<{ added: number; unchanged: number }> => {
    let id = null;
    for (let at = 0; at < file.length; at += PART_BYTES)
      id = await client.ask({ type: 'upload', id, base64: file.toString('base64', at, at + PART_BYTES) });
    return client.ask({ type: 'importFile', id, kind: 'adif' });
  };
  await client.ask(list);
  let isOver = false;
  let slowestMs = 0;
  const halting = (async () => {
    for (; !isOver; await delay(20)) {
      const startMs = performance.now();
      await watcher.ask({ type: 'halt' });
      slowestMs = Math.max(slowestMs, performance.now() - startMs);
    }
  })();
  const { added, unchanged } = await timed(`console, ${count}`, take);
  // By chance, a few made-up contacts repeat another.
  if (added < 0.999 * count) throw new Error(`Only ${added} were added, and ${unchanged} were there`);
  if (count === LARGE) {
    for (const [name, question] of Object.entries(QUESTIONS)) await timed(name, () => client.ask(question));
    await timed('the same import again', take);
    note('slowest Halt meanwhile', slowestMs);
  }
  isOver = true;
  await halting;
  await server.stop('SIGTERM');
  rmSync(dir, { recursive: true });
}

for (let seed = 501; seed < 501 + ROUNDS; seed++) for (const count of [SMALL, LARGE]) await round(count, seed);
for (const name of seen.keys()) console.log(`${name}: ${median(name).toFixed(0)} ms`);
for (const way of ['command', 'console'])
  console.log(`${way}, ratio: ${(median(`${way}, ${LARGE}`) / median(`${way}, ${SMALL}`)).toFixed(1)}`);
