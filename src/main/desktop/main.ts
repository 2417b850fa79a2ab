/** The Electron host: one window, and the contract over IPC. */
import { join } from 'node:path';
import { app, BrowserWindow, dialog, ipcMain, powerMonitor, powerSaveBlocker } from 'electron';
import { messageOf } from '../../shared/base/errors.ts';
import { IPC_CHANNELS } from '../../shared/contract/bridge.ts';
import { Application } from '../app/application.ts';
import { defaultDataDir } from '../app/data-dir.ts';
import { PRELOAD_PATH, RENDERER_DIR } from '../runtime/entry-points.ts';

const AWAKE_CHECK_MS = 2000;

function openWindow(application: Application): BrowserWindow {
  const window = new BrowserWindow({
    ...{ width: 1366, height: 768, minWidth: 1024, minHeight: 640, backgroundColor: '#0d1117', autoHideMenuBar: true },
    webPreferences: {
      preload: PRELOAD_PATH,
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      backgroundThrottling: false,
    },
  });
  const page = window.webContents;
  page.setWindowOpenHandler(() => ({ action: 'deny' }));
  page.on('will-navigate', (event) => event.preventDefault());
  page.on('render-process-gone', () => page.reload());
  page.session.setPermissionRequestHandler((_page, _permission, grant) => grant(false));

  let unsubscribe = (): void => undefined;
  ipcMain.handle(IPC_CHANNELS.command, ({ sender }, command: unknown) =>
    sender === page ? application.handle(command) : null,
  );
  ipcMain.on(IPC_CHANNELS.listen, ({ sender }) => {
    if (sender !== page) return;
    unsubscribe();
    unsubscribe = application.subscribe((event) => page.isDestroyed() || page.send(IPC_CHANNELS.event, event));
  });
  void window.loadFile(join(RENDERER_DIR, 'index.html'));
  return window;
}

function stayAwakeWhileOperating(application: Application): void {
  let blocker: number | null = null;
  setInterval(() => {
    if (application.isOperating) blocker ??= powerSaveBlocker.start('prevent-display-sleep');
    else if (blocker !== null) {
      powerSaveBlocker.stop(blocker);
      blocker = null;
    }
  }, AWAKE_CHECK_MS).unref();
  powerMonitor.on('suspend', () => void application.handle({ type: 'halt' }));
}

function start(dataDir: string): void {
  const application = new Application(dataDir);
  const window = openWindow(application);
  stayAwakeWhileOperating(application);
  let closing: Promise<void> | undefined;
  app.on('second-instance', () => (window.isMinimized() ? window.restore() : window.focus()));
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    closing ??= application.close().then((warning) => {
      if (warning) dialog.showErrorBox('Check the radio', warning);
      app.exit(warning ? 1 : 0);
    });
  });
}

const dataDir = defaultDataDir();
// The single-instance lock goes with this path, so two stations can run with two folders.
app.setPath('userData', join(dataDir, 'window'));
// Electron's own answer to an uncaught error is a dialog, behind which a transmission would run on unwatched.
process.on('uncaughtException', (error) => {
  console.error(error);
  app.exit(1);
});
if (app.requestSingleInstanceLock()) {
  app
    .whenReady()
    .then(() => start(dataDir))
    .catch((error: unknown) => {
      dialog.showErrorBox('Libration cannot start', messageOf(error));
      app.exit(1);
    });
} else app.quit();
