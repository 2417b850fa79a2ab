/** The Electron host and preload script, against a stand-in for Electron. The real one runs the specs in e2e/. */
import { existsSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { lockDataDir } from '../../src/main/app/data-dir.ts';
import { MAX_WAITING_EVENTS, Outbox } from '../../src/main/app/outbox.ts';
import { scratchDir } from '../support/counterparts.ts';
import { childrenOf, startWindow } from '../support/desktop.ts';
import { until } from '../support/processes.ts';

test('the window is sandboxed, its bridge carries the contract, and quitting closes the station first', async (context) => {
  const dir = scratchDir();
  const window = await startWindow(context, dir);
  const page = await window.openPage();
  const seen = await page.ask({ type: 'inspect' });
  expect(seen).toMatchObject({
    popUp: { action: 'deny' },
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false },
  });
  expect(existsSync(seen.path)).toBe(true);
  expect(await page.ask({ type: 'emit', target: 'page', event: 'will-navigate' })).toEqual({ isPrevented: true });

  expect(await page.send({ type: 'enableTx', enabled: true })).toEqual({ ok: true, result: null });
  const reloaded = await window.openPage();
  expect([reloaded.settings.band, reloaded.state.tx.enabled]).toEqual(['2m', true]);
  await until(async () => (await reloaded.ask({ type: 'inspect' })).isKeptAwake);
  await reloaded.ask({ type: 'emit', target: 'powerMonitor', event: 'suspend' });
  await reloaded.until(({ tx }) => !tx.enabled);

  expect(await reloaded.ask({ type: 'emit', target: 'app', event: 'will-quit' })).toEqual({ isPrevented: true });
  expect([await window.exited, window.stderr()]).toEqual([[0, null], '']);
  lockDataDir(dir)();
});

test('an engine that cannot start says why in a dialog', async (context) => {
  const dir = scratchDir();
  context.onTestFinished(lockDataDir(dir));
  const window = await startWindow(context, dir);
  await window.allEnded;
  expect([await window.exited, window.stderr()]).toEqual([
    [1, null],
    expect.stringMatching(/Dialog: .*Another Libration/),
  ]);
});

test.runIf(process.platform === 'linux')(
  'an engine that is killed is reported, and no browser takes over',
  async (context) => {
    const launcher = await startWindow(context, scratchDir(), { byLauncher: true });
    const { pid } = await (await launcher.openPage()).ask({ type: 'inspect' });
    process.kill(childrenOf(pid)[0], 'SIGKILL');
    await launcher.allEnded;
    expect([await launcher.exited, launcher.stderr()]).toEqual([
      [1, null],
      expect.stringMatching(/Dialog: .*The engine has stopped \(SIGKILL\)/),
    ]);
  },
);

test('however a window stalls, little waits for it, it gets every reply, and it never misses an event unawares', async () => {
  const step = fc.oneof(fc.constantFrom('receive', 'reply', 'reload'), fc.integer({ min: 1, max: 300 }));
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
      const engine = { rows: 0, replies: 0, listeners: new Set() };
      const window = { rows: null, replies: 0 };
      const onTheirWay = [];
      const outbox = new Outbox({
        send: (items) => onTheirWay.push(items),
        subscribe(listener) {
          engine.listeners.add(listener);
          listener({ type: 'reset', rows: engine.rows });
          return () => engine.listeners.delete(listener);
        },
      });
      const receive = () => {
        const items = onTheirWay.shift();
        if (!items) return;
        expect(items.filter(({ event }) => event).length).toBeLessThanOrEqual(MAX_WAITING_EVENTS);
        for (const { id, event } of items) {
          if (id) expect(id).toBe(++window.replies);
          if (event?.type === 'reset') window.rows = event.rows;
          if (event?.type === 'row' && event.row !== ++window.rows) throw new Error(`Row ${window.rows} was missed`);
        }
        outbox.noteReceived();
      };
      const addRows = (count) => {
        for (let i = 0; i < count; i++)
          for (const event of [{ type: 'row', row: ++engine.rows }, { type: 'state' }])
            for (const listener of engine.listeners) listener(event);
      };
      outbox.listen();
      for (const each of steps) {
        if (each === 'receive') receive();
        else if (each === 'reply') outbox.addReply(++engine.replies, { ok: true });
        else if (each === 'reload') outbox.listen();
        else addRows(each);
        expect(Math.max(onTheirWay.length, engine.listeners.size)).toBeLessThanOrEqual(1);
      }
      while (onTheirWay.length > 0) receive();
      expect(window).toEqual({ rows: engine.rows, replies: engine.replies });
    }),
  );
});
