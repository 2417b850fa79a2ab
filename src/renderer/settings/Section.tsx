/** A group of settings that is saved together, so that hardware is never driven by a half-finished change. */
import { type ReactNode, useRef, useState } from 'react';
import { messageOf } from '../../shared/base/errors.ts';
import type { Health } from '../../shared/contract/events.ts';
import type { Patch, Settings } from '../../shared/contract/settings.ts';
import { ask } from '../engine.ts';

/** The props that tie a field to one key of a draft. */
export type Bind<T> = <K extends keyof T>(key: K) => Bound<T[K]>;
export interface Bound<V> {
  readonly value: V;
  readonly onChange: (value: V) => void;
}

export function binder<T>(draft: T, change: (edit: Partial<T>) => void): Bind<T> {
  return (key) => ({ value: draft[key], onChange: (value) => change({ [key]: value } as unknown as Partial<T>) });
}

interface SectionProps<T> {
  readonly title: string;
  readonly saved: T;
  readonly toPatch: (edits: Partial<T>) => Patch<Settings>;
  readonly test?: 'rig' | 'rotator';
  readonly health?: readonly Health[];
  readonly children: (draft: T, bind: Bind<T>) => ReactNode;
}

export function Section<T extends object>({
  title,
  saved,
  toPatch,
  test,
  health = [],
  children,
}: SectionProps<T>): ReactNode {
  const [edits, setEdits] = useState<Partial<T>>({});
  const [outcome, setOutcome] = useState({ text: '', isError: false });
  const fields = useRef<HTMLDivElement>(null);
  const draft = { ...saved, ...edits };
  const isEdited = Object.keys(edits).length > 0;
  const edit = (change: Partial<T>): void => {
    setEdits((earlier) => ({ ...earlier, ...change }));
    setOutcome({ text: '', isError: false });
  };

  async function save(device?: 'rig' | 'rotator'): Promise<void> {
    try {
      if (fields.current!.querySelector('[aria-invalid=true]')) throw new Error('Correct the marked field first');
      if (isEdited) await ask({ type: 'changeSettings', patch: toPatch(edits) });
      setEdits({});
      setOutcome({ text: device ? 'Testing…' : 'Saved', isError: false });
      if (device) setOutcome({ text: await ask({ type: 'testDevice', device }), isError: false });
    } catch (error) {
      setOutcome({ text: messageOf(error), isError: true });
    }
  }

  const faults = health.filter(({ state, detail }) => state === 'fault' && detail !== outcome.text);
  return (
    <section className="panel settings-section" aria-label={title}>
      <h2>{title}</h2>
      <div className="fields" ref={fields}>
        {children(draft, binder(draft, edit))}
      </div>
      <div className="row">
        <button className={isEdited ? 'primary' : undefined} onClick={() => void save()}>
          Save
        </button>
        {test && <button onClick={() => void save(test)}>{isEdited ? 'Save and test' : 'Test'}</button>}
        {isEdited && <button onClick={() => setEdits({})}>Revert</button>}
        <output className={outcome.isError ? 'error' : 'done'}>
          {outcome.text || (isEdited && <span className="caution">Not saved yet</span>)}
        </output>
        <span className="error">{faults.map(({ detail }) => detail).join('. ')}</span>
      </div>
    </section>
  );
}
