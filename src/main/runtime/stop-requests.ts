/** The ways in which a process is asked to shut down in order. */

/** What a parent process sends its child. On Windows a signal from a parent ends the child with no chance to unkey. */
export const QUIT_MESSAGE = { type: 'quit' } as const;

/** Windows gives SIGBREAK for Ctrl+Break, and SIGHUP when the console is closed. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];

export function isMessageOfType(message: unknown, type: string): boolean {
  return (message as { type?: unknown } | null)?.type === type;
}

/**
 * Calls `stop` for each signal, for the parent's quit message, and if the parent has died. Returns a function that
 * ends the watch.
 */
export function onStopRequest(stop: () => void): () => void {
  const events = [...SIGNALS, 'disconnect'];
  const onMessage = (message: unknown): void => {
    if (isMessageOfType(message, QUIT_MESSAGE.type)) stop();
  };
  for (const event of events) process.on(event, stop);
  process.on('message', onMessage);
  // The parent may have died while this process was still loading.
  if (process.send && !process.connected) queueMicrotask(stop);
  return () => {
    for (const event of events) process.off(event, stop);
    process.off('message', onMessage);
  };
}

/** What the window's process tells the command that launched it: it has a window, or it has passed on a quit. */
export type WindowNews = 'opened' | 'quitting';

/** Does nothing if the window was started in some other way. */
export function tellLauncher(type: WindowNews): void {
  if (process.connected) process.send?.({ type }, () => undefined);
}
