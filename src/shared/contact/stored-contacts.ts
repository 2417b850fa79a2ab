/** The form in which contacts are kept from one run to the next. test/released/ has a sample of each version. */
import { z } from 'zod';
import { type Contacts, NO_CONTACTS, setAside } from './contacts.ts';
import { isLogged, qsoSchema, RESUMABLE_MS, silenceMs } from './qso.ts';
import { type Contact, contactSchema } from './record.ts';

const VERSION = 1;

const envelopeSchema = z.object({
  version: z.literal(VERSION),
  current: z.unknown(),
  earlier: z.array(z.unknown()),
  /** Entries that the log had not yet accepted. They are kept however old they are. */
  unsaved: z.array(z.unknown()),
});
const soundQsoSchema = qsoSchema.refine((qso) => !isLogged(qso) || qso.exchanges.length > 0);
const soundEntrySchema = contactSchema.extend({ startUtcMs: qsoSchema.shape.lastActivityUtcMs });

export interface Restored {
  readonly contacts: Contacts;
  readonly unsaved: readonly Contact[];
  /** False if something had to be left out because it could not be read. */
  readonly isWhole: boolean;
}

export function storedFormOf({ current, earlier }: Contacts, unsaved: readonly Contact[]): unknown {
  return { version: VERSION, current, earlier, unsaved };
}

/** Takes anything. One damaged contact does not lose the others. */
export function restoreContacts(stored: unknown, nowUtcMs: number): Restored {
  const envelope = envelopeSchema.safeParse(stored).data;
  if (!envelope) return { contacts: NO_CONTACTS, unsaved: [], isWhole: stored === undefined };
  const current = soundQsoSchema.nullable().safeParse(envelope.current).data;
  const earlier = envelope.earlier.flatMap((each) => soundQsoSchema.safeParse(each).data ?? []);
  const unsaved = envelope.unsaved.flatMap((each) => soundEntrySchema.safeParse(each).data ?? []);
  const contacts = { ...NO_CONTACTS, current: current ?? null, earlier };
  return {
    // Yesterday's DX call is not left waiting for Enable Tx.
    contacts: current && silenceMs(current, nowUtcMs) > RESUMABLE_MS ? setAside(contacts) : contacts,
    unsaved,
    isWhole:
      current !== undefined && earlier.length === envelope.earlier.length && unsaved.length === envelope.unsaved.length,
  };
}
