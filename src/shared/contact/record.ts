/** A contact, as the log holds it. */
import { z } from 'zod';

export const exchangeSchema = z.object({
  periodUtcMs: z.number().min(0).max(Date.UTC(2200, 0)),
  direction: z.enum(['sent', 'received']),
  message: z.string(),
});
export type Exchange = z.infer<typeof exchangeSchema>;

/** By their names in upper case. */
const adifFieldsSchema = z.record(z.string(), z.string());
export type AdifFields = z.infer<typeof adifFieldsSchema>;

export const contactSchema = z.object({
  /** The same for every stored version of one contact. */
  id: z.string(),
  call: z.string(),
  grid: z.string().nullable(),
  myCall: z.string(),
  myGrid: z.string(),
  startUtcMs: z.number(),
  endUtcMs: z.number(),
  /** Sked frequencies, without Doppler or the audio offset. 0 where an imported contact has only a band. */
  frequencyHz: z.number(),
  rxFrequencyHz: z.number(),
  mode: z.string(),
  reportSent: z.string().nullable(),
  reportReceived: z.string().nullable(),
  powerWatts: z.number().nullable(),
  /** False while our RRR has gone out and nothing has come back to show that it arrived. */
  complete: z.boolean(),
  exchanges: z.array(exchangeSchema).readonly(),
  /** Every field of a contact that was imported, typed or edited. The figures above are then read from these. */
  adif: adifFieldsSchema.optional(),
});
export type Contact = z.infer<typeof contactSchema>;

/** What must be right in every copy of a contact, as text that can be compared. */
export function essentialsOf({ call, grid, reportSent, reportReceived }: Contact): string {
  return JSON.stringify([call, grid, reportSent, reportReceived]);
}
