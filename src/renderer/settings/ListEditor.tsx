import type { ReactNode } from 'react';
import { type Bind, binder } from './Section.tsx';

interface ListProps<T> {
  /** What one item is called, as in the button "Add sector". */
  readonly noun: string;
  readonly value: T[];
  readonly onChange: (items: T[]) => void;
  /** The item that the Add button appends. */
  readonly fresh: T;
  /** Gives each item a Move up button. */
  readonly isOrdered?: boolean;
  readonly counts?: readonly [least: number, most: number];
  readonly children: (item: T, bind: Bind<T>) => ReactNode;
}

export function ListEditor<T>({
  noun,
  value: items,
  onChange,
  fresh,
  isOrdered,
  counts: [least, most] = [0, Infinity],
  children,
}: ListProps<T>): ReactNode {
  return (
    <div className="list">
      {items.map((item, index) => (
        <div key={index} className="fields" role="group" aria-label={`${noun} ${index + 1}`}>
          {children(
            item,
            binder(item, (edit) => onChange(items.with(index, { ...item, ...edit }))),
          )}
          {isOrdered && (
            <button
              disabled={index === 0}
              onClick={() => onChange(items.toSpliced(index - 1, 2, item, items[index - 1]))}
            >
              Move up
            </button>
          )}
          {items.length > least && <button onClick={() => onChange(items.toSpliced(index, 1))}>Remove</button>}
        </div>
      ))}
      <button disabled={items.length >= most} onClick={() => onChange([...items, fresh])}>
        Add {noun}
      </button>
    </div>
  );
}
