/** All that the sandboxed page can reach in Electron. */
import { contextBridge, ipcRenderer } from 'electron';
import { type Bridge, IPC_CHANNELS } from '../shared/contract/bridge.ts';
import type { Reply } from '../shared/contract/commands.ts';
import type { EngineEvent } from '../shared/contract/events.ts';

const bridge: Bridge = {
  send: (command) => ipcRenderer.invoke(IPC_CHANNELS.command, command) as Promise<Reply>,
  listen(onEvent) {
    ipcRenderer.on(IPC_CHANNELS.event, (_ipc, event: EngineEvent) => onEvent(event));
    ipcRenderer.send(IPC_CHANNELS.listen);
  },
};
contextBridge.exposeInMainWorld('libration', bridge);
