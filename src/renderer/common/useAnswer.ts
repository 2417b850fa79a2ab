import { useEffect, useState } from 'react';
import { messageOf } from '../../shared/base/errors.ts';
import type { Command, ResultOf } from '../../shared/contract/commands.ts';
import { ask, useEngine } from '../engine.ts';

/** Lets typing finish, and keeps a held key within the engine's limit on commands. */
const SETTLE_MS = 60;

interface Answer<C extends Command> {
  readonly result: ResultOf<C> | null;
  /** What `result` answers, which may not yet be the latest question. */
  readonly asked: C | null;
  readonly error: string;
}

/** The engine's answer to a question about the log, asked again whenever the question or the log changes. */
export function useAnswer<C extends Command>(command: C | null): Answer<C> {
  const [json, revision] = [JSON.stringify(command), useEngine('logRevision')];
  const [answer, setAnswer] = useState<Answer<C>>({ result: null, asked: null, error: '' });
  useEffect(() => {
    const asked = JSON.parse(json) as C | null;
    if (!asked) return undefined;
    let isWanted = true;
    const take = (result: ResultOf<C> | null, error = ''): void =>
      void (isWanted && setAnswer({ result, asked, error }));
    const timer = setTimeout(
      () => void ask(asked).then(take, (error: unknown) => take(null, messageOf(error))),
      SETTLE_MS,
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [json, revision]);
  return answer;
}
