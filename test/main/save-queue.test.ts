import { expect, test } from 'vitest';
import { SaveQueue } from '../../src/main/station/contact/save-queue.ts';

const settle = () => new Promise(setImmediate);

/** A log whose writes end when the test says so. */
function slowLog() {
  const writes = [];
  const queue = new SaveQueue((contact) => new Promise((resolve, reject) => writes.push({ contact, resolve, reject })));
  return { queue, writes, versions: () => writes.map(({ contact }) => contact.version) };
}

test('a newer version waits for the write before it, and closing waits for both', async () => {
  const { queue, writes, versions } = slowLog();
  for (const version of [1, 2, 3]) queue.add({ id: 'a', version });
  queue.retry();
  let isClosed = false;
  void queue.close().then(() => (isClosed = true));
  expect([versions(), queue.refused]).toEqual([[1], []]);
  writes[0].resolve();
  await settle();
  expect([versions(), queue.waiting.length, isClosed]).toEqual([[1, 3], 1, false]);
  writes[1].resolve();
  await settle();
  expect([queue.waiting, isClosed]).toEqual([[], true]);
});

test('a refused contact is kept with the reason, and tried once more at closing', async () => {
  const { queue, writes, versions } = slowLog();
  queue.add({ id: 'a', version: 1 });
  const closed = queue.close();
  writes[0].reject(new Error('Disk full'));
  await settle();
  writes[1].reject(new Error('Still full'));
  await closed;
  expect(versions()).toEqual([1, 1]);
  expect(queue.refused).toEqual([{ value: { id: 'a', version: 1 }, reason: 'Still full' }]);
});
