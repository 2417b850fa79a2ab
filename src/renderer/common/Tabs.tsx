import type { ReactNode } from 'react';

export function Tabs<T extends string>({
  names,
  value,
  onChange,
}: {
  names: readonly T[];
  value: T;
  onChange: (name: T) => void;
}): ReactNode {
  return (
    <div className="tabs" role="tablist">
      {names.map((name) => (
        <button key={name} role="tab" aria-selected={name === value} onClick={() => onChange(name)}>
          {name}
        </button>
      ))}
    </div>
  );
}
