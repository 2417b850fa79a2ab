/**
 * The engine's own process, under a window. Its one argument is the data folder. It goes on while the window's process
 * is stopped, and releases the transmitter in the usual order if that process dies.
 */
import { messageOf } from '../../shared/base/errors.ts';
import { onStopRequest } from '../runtime/stop-requests.ts';
import { Application } from './application.ts';
import type { FromEngine, ToEngine } from './engine-messages.ts';
import { Outbox } from './outbox.ts';

/** A window that is stopped may never take the last message. It then learns of the problem from the exit status. */
const LAST_MESSAGE_WITHIN_MS = 2000;

/** `onSent` is called even if the window has gone. */
function tell(message: FromEngine, onSent = (): void => undefined): void {
  process.send!(message, onSent);
}

function exit(problem: string | null): void {
  if (!problem) process.exit(0);
  const exitWithFailure = (): never => process.exit(1);
  tell({ type: 'problem', text: problem }, exitWithFailure);
  setTimeout(exitWithFailure, LAST_MESSAGE_WITHIN_MS);
  // The window may be gone, and unable to show it.
  console.error(`libration: ${problem}`);
}

function run(dataDir: string): void {
  const application = new Application(dataDir);
  let closing: Promise<void> | undefined;
  onStopRequest(() => void (closing ??= application.close().catch(messageOf).then(exit)));

  const outbox = new Outbox({
    send: (items) => tell({ type: 'batch', items, isOperating: application.isOperating }),
    subscribe: (listener) => application.subscribe(listener),
  });
  process.on('message', (message: ToEngine) => {
    if (message.type === 'listen') outbox.listen();
    if (message.type === 'received') outbox.noteReceived();
    if (message.type === 'command')
      void application.handle(message.command).then((reply) => outbox.addReply(message.id, reply));
  });
}

try {
  run(process.argv[2]);
} catch (error) {
  exit(messageOf(error));
}
