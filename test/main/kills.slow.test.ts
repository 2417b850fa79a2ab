import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Logbook } from '../../src/main/log/logbook.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { scratchDir } from '../support/counterparts.ts';
import { start } from '../support/processes.ts';

const [FOLDERS, KILLS_EACH, IMPORT_SIZE] = [10, 20, 150];

test('200 kills at random moments lose no acknowledged contact, and leave no half import or half backup', async () => {
  const env = { ...process.env, NODE_COMPILE_CACHE: scratchDir() };
  const seen = { midWrite: 0, acknowledged: 0 };

  async function killOften(folder) {
    const [path, random, acknowledged] = [join(scratchDir(), 'log.sqlite'), new Random(folder), []];
    for (let run = 0; run < KILLS_EACH; run++) {
      const args = [join(import.meta.dirname, '../support/log-writer.ts'), path, run, IMPORT_SIZE];
      const { child } = start(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
      let printed = '';
      child.stdout.on('data', (text) => (printed += text));
      await once(child.stdout, 'data');
      await delay(random.between(0, 120));
      child.kill('SIGKILL');
      expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
      acknowledged.push(...printed.split('\n').slice(1, -1));
      if (existsSync(`${path}-journal`)) seen.midWrite++;
      // Every other time, it is the next writer that has to clear up.
      if (run % 2 === 0) continue;

      const log = new Logbook(path);
      log.count();
      log.close();
      const db = new Database(path);
      const counts = new Map(db.prepare('SELECT call, count(*) FROM contacts GROUP BY call').raw().all());
      db.close();
      expect(acknowledged.filter((call) => !counts.has(call))).toEqual([]);
      expect([...counts].filter(([call, count]) => count !== (call.endsWith('/1') ? 1 : IMPORT_SIZE))).toEqual([]);
      expect(log.backups.filter(({ contacts }) => !contacts)).toEqual([]);
    }
    seen.acknowledged += acknowledged.length;
  }

  for (let folder = 0; folder < FOLDERS; folder += 2) await Promise.all([killOften(folder), killOften(folder + 1)]);
  // Otherwise the kills would have tested nothing.
  expect([seen.midWrite > 10, seen.acknowledged > 50], JSON.stringify(seen)).toEqual([true, true]);
});
