import type { ReactNode } from 'react';
import { z } from 'zod';
import { parseUtcMs, utcDate, utcTimeOfDay } from '../../shared/base/text.ts';
import { TextField } from './fields.tsx';

const timeSchema = z.string().refine((text) => {
  const utcMs = parseUtcMs(text) ?? NaN;
  return utcMs >= 0 && utcMs < Date.UTC(2200, 0);
}, 'not a time such as 2027-01-31 18:30');

/** A UTC date and time. It is a text field, because a browser's own date picker suggests local time. */
export function TimeField({
  label,
  value,
  onChange,
}: {
  label: string;
  value: number;
  onChange: (utcMs: number) => void;
}): ReactNode {
  return (
    <TextField
      label={label}
      size={15}
      schema={timeSchema}
      value={`${utcDate(value)} ${utcTimeOfDay(value)}`}
      onChange={(text) => onChange(parseUtcMs(text)!)}
    />
  );
}
