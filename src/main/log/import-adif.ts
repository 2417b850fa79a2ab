/** Takes an ADIF file into the log, whole or not at all. */
import type { Contact } from '../../shared/contract/contact.ts';
import { checkFileSize, type ImportReport, type Problem } from '../../shared/contract/log.ts';
import { messageOf } from '../../shared/errors.ts';
import { isVhfOrAbove } from '../../shared/log/adif-bands.ts';
import { type AdifRecord, readAdif } from '../../shared/log/adif-reader.ts';
import { bandOfContact, confirmationsOf, contactOf, withAdifSpelling } from '../../shared/log/fields.ts';
import { distance, fromLotwReport, merge, windowMsOf } from '../../shared/log/merge.ts';
import { counted, upper } from '../../shared/text.ts';
import { type Counts, nothingRead, reportOf } from '../../shared/log/import-report.ts';
import type { Logbook } from './logbook.ts';

interface Incoming {
  readonly line: number;
  readonly contact: Contact;
  /** The contact in the log that this is. */
  storedId?: string;
}

const MAX_CALL_LENGTH = 40;

const isConfirmed = (contact: Contact): boolean => confirmationsOf(contact.adif).length > 0;

/**
 * An id says what the record was when first imported, so it is known again even after the operator has corrected it.
 * Two records of one file are two contacts, however alike, since the log that they came from counts them so.
 */
function identify(records: readonly AdifRecord[], isLotw: boolean, markEme: boolean, problems: Problem[]): Incoming[] {
  const seen = new Map<string, number>();
  return records.flatMap(({ line, fields, repairs }) => {
    const call = upper(fields.CALL).slice(0, MAX_CALL_LENGTH);
    try {
      const spelled = withAdifSpelling(fields);
      const contact = contactOf('', isLotw ? fromLotwReport(spelled) : spelled);
      if (contact.call !== call) throw new Error('its CALL is too long');
      const band = bandOfContact(contact);
      if (markEme && !fields.PROP_MODE && isVhfOrAbove(band)) contact.adif!.PROP_MODE = 'EME';
      const key = `${contact.startUtcMs} ${call} ${`${band} ${contact.mode} ${contact.myCall}`.slice(0, 60)}`;
      seen.set(key, (seen.get(key) ?? 0) + 1);
      contact.id = `${key} ${seen.get(key)}`;
      if (repairs.length > 0) problems.push({ line, call, isSkipped: false, text: repairs.slice(0, 5).join(', and ') });
      return { line, contact };
    } catch (error) {
      problems.push({ line, call, isSkipped: true, text: messageOf(error) });
      return [];
    }
  });
}

/** The closest pairs go first, and no contact is taken twice, so that a new contact cannot pass for its neighbour. */
function pairUp(log: Logbook, incoming: readonly Incoming[], isLotw: boolean): void {
  const pairs: { record: Incoming; id: string; apart: number }[] = [];
  for (const record of incoming) {
    const { contact } = record;
    if (log.has(contact.id)) pairs.push({ record, id: contact.id, apart: -1 });
    else {
      for (const stored of log.near(contact.call, contact.startUtcMs, windowMsOf(isLotw)))
        pairs.push({ record, id: stored.id, apart: distance(contact, stored, isLotw) });
    }
  }
  const taken = new Set<string>();
  for (const { record, id } of pairs.filter(({ apart }) => apart < Infinity).sort((a, b) => a.apart - b.apart))
    if (!record.storedId && !taken.has(id)) taken.add((record.storedId = id));
}

function summaryOf({ added, merged, confirmed, unchanged }: Counts): string {
  const parts = [
    added > 0 ? `Added ${counted(added, 'contact')}.` : 'No new contacts.',
    merged > 0 && `Merged new details into ${counted(merged, 'contact')}.`,
    confirmed > 0 && `Newly confirmed: ${confirmed.toLocaleString('en')}.`,
    unchanged > 0 && `Already in the log: ${unchanged.toLocaleString('en')}.`,
  ];
  return parts.filter(Boolean).join(' ');
}

/** Throws if the file holds no contact. The Error then completes "Cannot import FILE: …". */
export function importAdif(log: Logbook, file: Uint8Array, markEme = false): ImportReport {
  checkFileSize('adif', file.length);
  const { header, records, fieldTypes } = readAdif(file);
  const [isLotw, problems] = [upper(header.PROGRAMID) === 'LOTW', [] as Problem[]];
  const incoming = identify(records, isLotw, markEme, problems);
  if (incoming.length === 0) throw nothingRead('contact in ADIF (.adi) form', problems);

  const counts: Counts = { added: 0, merged: 0, confirmed: 0, unchanged: 0 };
  if (log.count() > 0) log.backUp('import');
  log.atomically(() => {
    if (log.count() > 0) pairUp(log, incoming, isLotw);
    for (const fieldType of fieldTypes) log.learn(fieldType);
    for (const { line, contact, storedId } of incoming) {
      const stored = storedId ? log.get(storedId)! : null;
      const { merged, differing } = stored ? merge(stored, contact, isLotw) : { merged: contact, differing: [] };
      counts[stored ? (merged ? 'merged' : 'unchanged') : 'added']++;
      if (merged) log.write(merged);
      if (merged && isConfirmed(merged) && !(stored && isConfirmed(stored))) counts.confirmed++;
      if (differing.length > 0) {
        const text = `the log keeps its own ${differing.slice(0, 8).join(', ')}`;
        problems.push({ line, call: contact.call, isSkipped: false, text });
      }
    }
  });
  return reportOf(counts, problems, summaryOf(counts));
}
