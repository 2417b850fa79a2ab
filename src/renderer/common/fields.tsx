/** Labelled inputs. Typed text takes effect on Enter or on leaving the field, never half typed. */
import { type ReactNode, useId, useState } from 'react';
import { remark } from '../engine.ts';

interface FieldProps<T> {
  readonly label: string;
  readonly value: T;
  readonly onChange: (value: T) => void;
  readonly hint?: string;
}

function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: (id: string) => ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children(id)}
      {hint && <small>{hint}</small>}
    </div>
  );
}

interface TextProps extends FieldProps<string> {
  readonly size?: number;
  readonly upper?: boolean;
  readonly suggestions?: readonly (readonly [value: string, description: string])[];
}

export function Text({ label, hint, value, onChange, size = 14, upper, suggestions }: TextProps): ReactNode {
  const [typed, setTyped] = useState<string | null>(null);
  const commit = (): void => {
    if (typed !== null && typed !== value) onChange(typed);
    setTyped(null);
  };
  return (
    <Field label={label} hint={hint}>
      {(id) => (
        <>
          <input
            id={id}
            list={suggestions && `${id}-list`}
            style={{ width: `${size + 2}ch` }}
            className={upper ? 'upper' : undefined}
            spellCheck={false}
            autoComplete="off"
            value={typed ?? value}
            onChange={(event) => setTyped(event.target.value)}
            onBlur={commit}
            onKeyDown={(event) => event.key === 'Enter' && commit()}
          />
          {suggestions && (
            <datalist id={`${id}-list`}>
              {suggestions.map(([option, description]) => (
                <option key={option} value={option} label={description || undefined} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

/** With `inMhz`, the value is in hertz and is typed in megahertz. A decimal comma is accepted. */
export function Figure({
  value,
  onChange,
  inMhz,
  size = inMhz ? 11 : 5,
  ...rest
}: FieldProps<number> & { inMhz?: boolean; size?: number }): ReactNode {
  const parse = (text: string): void => {
    const figure = text.trim() ? Number(text.replace(',', '.').replace('−', '-').replace(/\s/g, '')) : NaN;
    if (Number.isFinite(figure)) onChange(inMhz ? Math.round(1e6 * figure) : figure);
    else remark(`${rest.label}: "${text}" is not a number`, true);
  };
  return <Text {...rest} size={size} value={String(inMhz ? value / 1e6 : value)} onChange={parse} />;
}

export type Options<T> = readonly (readonly [value: T, text: string])[];

export function optionsOf<T extends string>(texts: Record<T, string>): Options<T> {
  return Object.entries(texts) as [T, string][];
}

export function Choice<T extends string | number>({
  label,
  hint,
  value,
  onChange,
  options,
}: FieldProps<T> & { options: Options<T> }): ReactNode {
  const all: Options<T> = options.some(([each]) => each === value) ? options : [...options, [value, String(value)]];
  return (
    <Field label={label} hint={hint}>
      {(id) => (
        <select id={id} value={value} onChange={(event) => onChange(all[event.target.selectedIndex][0])}>
          {all.map(([each, text]) => (
            <option key={each} value={each}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function Check({ label, hint, value, onChange }: FieldProps<boolean>): ReactNode {
  return (
    <label className="check" title={hint}>
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} />
      {label}
    </label>
  );
}
