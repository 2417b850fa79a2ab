/** The PTT state as it is stored between runs. */
import { z } from 'zod';
import { keyingOf, type PttState } from './ptt-state.ts';

const recordSchema = z.object({
  version: z.literal(1),
  mayBeKeyed: z.boolean(),
  keying: z.object({ wiring: z.string(), isByCat: z.boolean() }).nullable(),
});
type PttRecord = z.infer<typeof recordSchema>;

/** A radio that the operator has keyed by hand is the operator's to unkey, and is not remembered. */
export function recordOf(state: PttState): PttRecord {
  return { version: 1, mayBeKeyed: state.phase === 'keyed' || state.phase === 'unknown', keying: keyingOf(state) };
}

/** `stored` is undefined if there is no record. */
export function stateFrom(stored: unknown): PttState {
  if (stored === undefined) return { phase: 'unread' };
  const record = recordSchema.safeParse(stored).data;
  // A record that cannot be read may have said that the radio was keyed.
  return record?.mayBeKeyed === false ? { phase: 'unread' } : { phase: 'unknown', keying: record?.keying ?? null };
}
