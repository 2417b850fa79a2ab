/** The contact in progress, as a console is shown it. */
import { z } from 'zod';
import { STEPS } from './parse-message.ts';

export const qsoViewSchema = z.object({
  dxCall: z.string(),
  dxGrid: z.string(),
  step: z.enum(STEPS),
  reportDb: z.number(),
  cwReport: z.string(),
  messages: z.record(z.enum(STEPS), z.string().nullable()),
  sent: z.partialRecord(z.enum(STEPS), z.string()),
  copied: z.partialRecord(z.enum(STEPS), z.string()),
  customText: z.string().nullable(),
  nextMessage: z.string().nullable(),
  outcome: z.enum(['open', 'acknowledged', 'complete']),
  /** The contact is in the log, on disk. */
  logged: z.boolean(),
});
export type QsoView = z.infer<typeof qsoViewSchema>;
