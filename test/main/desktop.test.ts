/** The Electron host and preload script, against a stand-in for Electron. The real one runs the specs in e2e/. */
import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { lockDataDir } from '../../src/main/app/data-dir.ts';
import { scratchDir } from '../support/counterparts.ts';
import { until } from '../support/processes.ts';

test('the window is sandboxed, its bridge carries the contract, and quitting closes the station first', async () => {
  const dataDir = scratchDir();
  vi.stubEnv('LIBRATION_DATA_DIR', dataDir);
  const [ipcMain, ipcRenderer, page, app] = Array.from({ length: 4 }, () => new EventEmitter());
  const seen = {};
  Object.assign(page, {
    setWindowOpenHandler: (handler) => (seen.popUp = handler()),
    session: { setPermissionRequestHandler: () => {} },
  });
  Object.assign(page, {
    isDestroyed: () => false,
    send: (channel, event) => ipcRenderer.emit(channel, {}, structuredClone(event)),
  });
  Object.assign(ipcMain, { handle: (channel, handler) => (seen[channel] = handler) });
  Object.assign(ipcRenderer, {
    send: (channel) => ipcMain.emit(channel, { sender: page }),
    invoke: (channel, command) => seen[channel]({ sender: page }, command),
  });
  Object.assign(app, {
    setPath: () => {},
    requestSingleInstanceLock: () => true,
    whenReady: async () => {},
    exit: vi.fn(),
  });
  const powerSaveBlocker = { start: vi.fn(() => 1), stop: vi.fn() };
  const powerMonitor = new EventEmitter();
  class BrowserWindow {
    webContents = page;
    loadFile = (path) => (seen.path = path);
    constructor({ webPreferences }) {
      seen.webPreferences = webPreferences;
    }
  }
  const contextBridge = { exposeInMainWorld: (name, bridge) => (seen[name] = bridge) };
  vi.doMock('electron', () => ({
    app,
    BrowserWindow,
    contextBridge,
    dialog: {},
    ipcMain,
    ipcRenderer,
    powerMonitor,
    powerSaveBlocker,
  }));
  await import('../../src/main/desktop/main.ts');
  await import('../../src/preload/index.ts');
  await until(() => seen.path);

  expect(seen).toMatchObject({
    popUp: { action: 'deny' },
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false },
  });
  for (const path of [seen.path, seen.webPreferences.preload]) expect(existsSync(path), path).toBe(true);
  const events = [];
  seen.libration.listen((event) => events.push(event));
  expect(await seen.libration.send({ type: 'enableTx', enabled: true })).toEqual({ ok: true, result: null });
  expect([events[0].type, events.at(-1).state.tx.enabled]).toEqual(['reset', true]);
  await until(() => powerSaveBlocker.start.mock.calls.length);
  powerMonitor.emit('suspend');
  await until(() => !events.at(-1).state.tx.enabled);

  const preventDefault = vi.fn();
  page.emit('will-navigate', { preventDefault });
  app.emit('will-quit', { preventDefault });
  await until(() => app.exit.mock.calls.length);
  expect(preventDefault).toHaveBeenCalledTimes(2);
  lockDataDir(dataDir)();
});
