/** What the live station remembers between runs. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { StateFiles } from '../../src/main/app/state-files.ts';
import { StoredFile } from '../../src/main/app/stored-file.ts';
import { ServiceThread } from '../../src/main/runtime/service-thread.ts';
import { scratchDir } from '../support/counterparts.ts';

function stateIn(dir) {
  const thread = new ServiceThread({ entry: 'files', name: 'The disk', maxWaitingCalls: 4 });
  onTestFinished(() => thread.close());
  return new StateFiles(dir, (path, text) => thread.call('replaceFile', path, text));
}

test('each file holds the last value of a burst, as it is, for the next run', async () => {
  const dir = scratchDir();
  const state = stateIn(dir);
  expect([state.read('radio'), state.read('contacts')]).toEqual([undefined, undefined]);
  for (let count = 1; count <= 1000; count++) void state.write('contacts', { count });
  expect(state.read('contacts')).toEqual({ count: 1000 });
  void state.write('radio', { mayBeKeyed: true });
  await state.settled;
  expect(readdirSync(dir)).toEqual(['contacts.json', 'radio.json']);
  expect(JSON.parse(readFileSync(join(dir, 'radio.json'), 'utf8'))).toEqual({ mayBeKeyed: true });
  expect(stateIn(dir).read('contacts')).toEqual({ count: 1000 });
});

test.for(['', '{"mayBe', '\0\0\0\0'])('a file that holds %j reads as null, and can be replaced', async (text) => {
  const dir = scratchDir();
  writeFileSync(join(dir, 'radio.json'), text);
  const state = stateIn(dir);
  expect(state.read('radio')).toBe(null);
  await state.write('radio', 1);
  expect(stateIn(dir).read('radio')).toBe(1);
});

test('a write that fails rejects, and harms no other', async () => {
  const dir = scratchDir();
  mkdirSync(join(dir, 'radio.json'));
  const state = stateIn(dir);
  expect(state.read('radio')).toBe(null);
  await expect(state.write('radio', 1)).rejects.toThrow('radio.json');
  await state.write('contacts', 2);
  expect(stateIn(dir).read('contacts')).toBe(2);
});

test('however writes and the disk interleave, a write resolves only with its value or a later one on disk', async () => {
  const steps = fc.array(fc.constantFrom('write', 'succeed', 'fail'), { maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(steps, async (actions) => {
      const underWay = [];
      const outcomes = [];
      let onDisk = 0;
      const file = new StoredFile('', async (_path, text) => {
        await new Promise((succeed, fail) => underWay.push({ succeed, fail }));
        onDisk = Number(text);
      });
      for (const action of [...actions, 'write', 'succeed', 'succeed']) {
        const value = outcomes.length + 1;
        const isStored = () => onDisk >= value;
        if (action === 'write') outcomes.push(file.write(String(value)).then(isStored, () => 'failed'));
        else underWay.shift()?.[action]();
        await new Promise(setImmediate);
        expect(underWay.length).toBeLessThanOrEqual(1);
      }
      expect(await Promise.all(outcomes)).not.toContain(false);
      expect(onDisk).toBe(outcomes.length);
    }),
  );
});
