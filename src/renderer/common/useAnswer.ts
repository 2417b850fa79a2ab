import { useEffect, useState } from 'react';
import { messageOf } from '../../shared/base/errors.ts';
import type { Command, ResultOf } from '../../shared/contract/commands.ts';
import { ask, useEngine } from '../engine.ts';

/** Waits for a pause in typing, so that a held key stays within the engine's rate limit on commands. */
const DEBOUNCE_MS = 60;

interface Answer<C extends Command> {
  readonly result: ResultOf<C> | null;
  /** The command that `result` answers. It lags behind the latest command until the next answer arrives. */
  readonly asked: C | null;
  readonly error: string;
}

/** The engine's answer to a question about the log, asked again whenever the question or the log changes. */
export function useAnswer<C extends Command>(command: C | null): Answer<C> {
  const json = JSON.stringify(command);
  const revision = useEngine('logRevision');
  const [answer, setAnswer] = useState<Answer<C>>({ result: null, asked: null, error: '' });
  useEffect(() => {
    const asked = JSON.parse(json) as C | null;
    if (!asked) return undefined;
    let isWanted = true;
    const store = (result: ResultOf<C> | null, error = ''): void => {
      if (isWanted) setAnswer({ result, asked, error });
    };
    const timer = setTimeout(() => {
      ask(asked).then(store, (error: unknown) => store(null, messageOf(error)));
    }, DEBOUNCE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [json, revision]);
  return answer;
}
