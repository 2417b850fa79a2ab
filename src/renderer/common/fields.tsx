/** Labelled inputs. Typed text takes effect on Enter or on leaving the field, and only if it is valid. */
import { type ReactNode, useId, useState } from 'react';
import { z } from 'zod';

interface FieldProps<T> {
  readonly label: string;
  readonly value: T;
  readonly onChange: (value: T) => void;
  readonly hint?: string;
}

function Field({
  label,
  hint,
  error,
  children,
}: {
  label: string;
  hint?: string;
  error?: string;
  children: (id: string) => ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children(id)}
      {error ? (
        <small className="error" id={`${id}-error`} role="alert">
          {error}
        </small>
      ) : (
        hint && <small>{hint}</small>
      )}
    </div>
  );
}

/** Replaces zod's messages about numbers, which are written for programmers. */
const plainErrorMessage: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === 'too_small') return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
  if (issue.code === 'too_big') return `must be at most ${issue.maximum}`;
  return issue.code === 'invalid_type' ? `not a ${issue.expected === 'int' ? 'whole ' : ''}number` : undefined;
};

interface Validation<T> {
  /** Text that the schema refuses stays in the field, with the reason shown under it. */
  readonly schema?: z.ZodType<T>;
  readonly onInvalid?: () => void;
}

interface TextProps<T> extends Omit<FieldProps<T>, 'value'>, Validation<T> {
  readonly value: string;
  readonly size?: number;
  readonly upper?: boolean;
  readonly suggestions?: readonly (readonly [value: string, description: string])[];
}

export function TextField<T = string>({
  label,
  hint,
  value,
  onChange,
  size = 14,
  upper,
  suggestions,
  schema,
  onInvalid,
}: TextProps<T>): ReactNode {
  const [error, setError] = useState('');
  const [typed, setTyped] = useState<string | null>(null);
  const commit = (): void => {
    if (typed !== null && typed !== value) {
      const result = (schema ?? z.custom<T>()).safeParse(typed, { error: plainErrorMessage });
      if (!result.success) {
        setError(result.error.issues[0].message.replace(/^./, (letter) => letter.toUpperCase()));
        onInvalid?.();
        return;
      }
      onChange(result.data);
    }
    setError('');
    setTyped(null);
  };
  return (
    <Field label={label} hint={hint} error={error}>
      {(id) => (
        <>
          <input
            id={id}
            list={suggestions && `${id}-list`}
            style={{ width: `${size + 2}ch` }}
            className={upper ? 'upper' : undefined}
            aria-invalid={!!error}
            aria-describedby={error ? `${id}-error` : undefined}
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

/** Accepts a decimal comma, a typographic minus sign and spaces between digits. NaN if the text is blank. */
function parseNumber(text: string): number {
  if (!text.trim()) return NaN;
  return Number(text.replace(',', '.').replace('−', '-').replace(/\s/g, ''));
}

/** A field for a number. With `inMhz`, the value is in hertz but is shown and typed in megahertz. */
export function NumberField({
  value,
  inMhz,
  size = inMhz ? 11 : 5,
  schema,
  ...rest
}: Omit<TextProps<number>, 'value'> & { value: number | null; inMhz?: boolean }): ReactNode {
  const figureSchema = z
    .string()
    .transform(parseNumber)
    .transform((figure): unknown => (inMhz ? Math.round(1e6 * figure) : figure))
    .pipe(schema ?? z.number());
  return (
    <TextField
      {...rest}
      size={size}
      schema={figureSchema}
      value={value === null ? '' : String(inMhz ? value / 1e6 : value)}
    />
  );
}

export type Options<T> = readonly (readonly [value: T, text: string])[];

export function optionsOf<T extends string>(texts: Record<T, string>): Options<T> {
  return Object.entries(texts) as [T, string][];
}

/** A drop-down list. A value that is not among the options, such as an unplugged device, is added to them. */
export function SelectField<T extends string | number>({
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

export function Checkbox({ label, hint, value, onChange }: FieldProps<boolean>): ReactNode {
  return (
    <label className="check" title={hint}>
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} />
      {label}
    </label>
  );
}
