/** The page's copy of what the engine has told it, and the way to send it commands. */
import { useSyncExternalStore } from 'react';
import { messageOf } from '../shared/base/errors.ts';
import type { Bridge } from '../shared/contract/bridge.ts';
import type { Command, ResultOf } from '../shared/contract/commands.ts';
import {
  type EngineEvent,
  type Holder,
  KEPT_LINES,
  type Line,
  type PracticeView,
  type StationState,
  type WaterfallRow,
} from '../shared/contract/events.ts';
import type { Patch, Settings } from '../shared/contract/settings.ts';
import { FINE_WATERFALL, WATERFALL } from '../shared/dsp/waterfall-scale.ts';
import type { Profile } from '../shared/station/profile.ts';
import { socketBridge } from './socket-bridge.ts';

export interface Snapshot {
  readonly connected: boolean;
  /** The station wants an access token that we have not given. */
  readonly needsToken: boolean;
  /** Null where every console may transmit. */
  readonly holder: Holder | null;
  readonly settings: Settings | null;
  readonly state: StationState | null;
  readonly practice: PracticeView | null;
  readonly lines: readonly Line[];
  readonly rows: readonly WaterfallRow[];
  readonly fineRows: readonly WaterfallRow[];
  readonly dataDir: string;
  /** Goes up when a log changes. */
  readonly logRevision: number;
  readonly notebookRevision: number;
  /** The answer to the operator's last action, if it needs one. */
  readonly remark: { readonly text: string; readonly isError: boolean } | null;
}

const REMARK_SHOWN_MS = 8000;
const bridge = (window as { libration?: Bridge }).libration ?? socketBridge();
const listeners = new Set<() => void>();
let snapshot: Snapshot = {
  connected: false,
  needsToken: false,
  holder: null,
  settings: null,
  state: null,
  practice: null,
  lines: [],
  rows: [],
  fineRows: [],
  notebookRevision: 0,
  dataDir: '',
  logRevision: 0,
  remark: null,
};

function update(change: Partial<Snapshot>): void {
  snapshot = { ...snapshot, ...change };
  for (const listener of listeners) listener();
}

function changeFor(event: EngineEvent): Partial<Snapshot> {
  switch (event.type) {
    case 'reset':
      return {
        connected: true,
        needsToken: false,
        settings: event.settings,
        lines: event.lines,
        rows: event.rows,
        fineRows: [],
        notebookRevision: snapshot.notebookRevision + 1,
        dataDir: event.dataDir,
        logRevision: snapshot.logRevision + 1,
      };
    case 'state':
      return { state: event.state, practice: event.practice };
    case 'settings':
      return { settings: event.settings };
    case 'lines':
      return {
        lines: [...new Map([...snapshot.lines, ...event.lines].map((line) => [line.id, line])).values()].slice(
          -KEPT_LINES,
        ),
      };
    case 'row':
      return { rows: [...snapshot.rows, event.row].slice(-WATERFALL.keptRows) };
    case 'fineRow':
      return { fineRows: [...snapshot.fineRows, event.row].slice(-FINE_WATERFALL.keptRows) };
    case 'notebookChanged':
      return { notebookRevision: snapshot.notebookRevision + 1 };
    case 'control':
      return { holder: event.holder };
    case 'logChanged':
      return { logRevision: snapshot.logRevision + 1 };
  }
}

bridge.listen(
  (event) => update(changeFor(event)),
  (needsToken = false) => update({ connected: false, holder: null, needsToken }),
);

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useEngine<K extends keyof Snapshot>(key: K): Snapshot[K] {
  return useSyncExternalStore(subscribe, () => snapshot[key]);
}

/** These two are for components under `App`, which shows nothing until both have come. */
export const useSettings = (): Settings => useEngine('settings')!;
export const useStation = (): StationState => useEngine('state')!;

/** For a component that needs the time once, and must not be drawn again at every tick. */
export const stationUtcMs = (): number => snapshot.state!.utcMs;

export function remark(text: string, isError = false): void {
  const shown = { text, isError };
  update({ remark: shown });
  setTimeout(() => snapshot.remark === shown && update({ remark: null }), REMARK_SHOWN_MS);
}

/** Rejects with the engine's reason. */
export async function ask<C extends Command>(command: C): Promise<ResultOf<C>> {
  const reply = await bridge.send(command);
  if (!reply.ok) throw new Error(reply.error);
  return reply.result as ResultOf<C>;
}

export function complain(error: unknown): void {
  remark(messageOf(error), true);
}

/** A refusal is shown to the operator. */
export function send(command: Command): void {
  ask(command).catch(complain);
}

export function changeSettings(patch: Patch<Settings>): void {
  send({ type: 'changeSettings', patch });
}

export function changeProfile(patch: Patch<Profile>): void {
  changeSettings({ profiles: { [snapshot.settings!.band]: patch } });
}
