/** A sked (a scheduled contact), as the notebook stores it. */
import { z } from 'zod';
import { bandOf } from '../amateur/bands.ts';
import { callSchema, gridSchema } from '../amateur/schemas.ts';
import { OPERATING_MODES } from '../modes/modes.ts';

export const skedSchema = z.object({
  id: z.string().regex(/^[\w-]{1,64}$/),
  call: callSchema.refine(Boolean, "enter the partner's callsign"),
  grid: gridSchema,
  startUtcMs: z.int().min(0).max(Date.UTC(2200, 0)),
  minutes: z.int().min(1).max(1440),
  frequencyHz: z.int().refine(bandOf, 'outside the amateur bands'),
  /** A mode's name also gives its T/R period, as in Q65-60A. */
  mode: z.enum(OPERATING_MODES),
  /** True if we transmit in the first period. */
  txFirst: z.boolean(),
});
export type Sked = z.infer<typeof skedSchema>;
