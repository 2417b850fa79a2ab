/** Reads ADIF's .adi form as real programs write it, which is seldom as the specification says. */
import { fromUtf16, fromUtf8, fromWindows1252 } from '../base/text-file.ts';
import type { AdifFields } from '../contact/record.ts';

export interface AdifRecord {
  /** Where it starts in the file, from 1. */
  readonly line: number;
  readonly fields: AdifFields;
  /** What had to be put right to read it. */
  readonly repairs: readonly string[];
}

/** The type of an application's field, or with `definition`, a field that a header defines. */
export interface FieldType {
  readonly name: string;
  readonly type: string;
  readonly definition: string | null;
}

export interface AdifFile {
  readonly header: AdifFields;
  readonly records: readonly AdifRecord[];
  readonly fieldTypes: readonly FieldType[];
}

export const MAX_RECORDS = 500_000;
const MAX_FIELDS = 1000;
const MAX_VALUE_LENGTH = 100_000;

/** Old WSJT-X logs end their header with <eh>. */
const TAG = String.raw`<(?:([\w#&+./-][\w #&+./-]{0,79}): ?(\d{1,9})(?::([a-z]?))?|(eo[hr]|eh))>`;
const ANY_TAG = new RegExp(TAG, 'i');
/** What follows a value whose length is right: a tag, one of LoTW's remarks, or the end, perhaps in mid-tag. */
const AFTER_VALUE = new RegExp(String.raw`\s{0,2000}(?:${TAG}|<APP_LoTW_EOF>|(?:<[^<>]{0,99})?$)|[ \t]{1,9}//`, 'iy');
const LONGEST_TAG = 100;
const MAX_SPELLINGS = 10_000;
const NOT_ASCII = /[\u0080-\uffff]/;
const HEADER_FIELD = /^(ADIF_VER|PROGRAMID|PROGRAMVERSION|CREATED_TIMESTAMP)$/;

interface Tag {
  readonly name: string;
  readonly type: string;
  readonly length: number;
  readonly at: number;
  readonly valueAt: number;
}

/** A log has few different tags, in much the same order. So each is taken apart once, and says what to expect next. */
interface Spelling extends Pick<Tag, 'name' | 'type' | 'length'> {
  readonly text: string;
  next: Spelling | null;
  /** The next tag, with the spaces before it. */
  nextLead: string;
}

/** A file whose every byte is one character of `text`, since a length may count either. */
class Source {
  readonly text: string;
  readonly #bytes: Uint8Array;
  readonly #lineEnd: string;
  readonly #tags = new RegExp(TAG, 'gi');
  readonly #spellings = new Map<string, Spelling>();
  #latest: Spelling | null = null;
  #line = 1;
  #nextLineAt: number;

  constructor(file: Uint8Array) {
    const wide = fromUtf16(file);
    this.#bytes = wide === null ? file : new TextEncoder().encode(wide);
    this.text = fromWindows1252(this.#bytes);
    this.#lineEnd = this.text.includes('\n') ? '\n' : '\r';
    this.#nextLineAt = this.text.indexOf(this.#lineEnd);
  }

  /** Must be asked in order. */
  lineAt(at: number): number {
    for (; this.#nextLineAt >= 0 && this.#nextLineAt < at; this.#line++)
      this.#nextLineAt = this.text.indexOf(this.#lineEnd, this.#nextLineAt + 1);
    return this.#line;
  }

  /** Each value is judged alone: a log kept for years can hold both encodings. */
  valueOf(from: number, to: number): string {
    const narrow = this.text.slice(from, to);
    // A file turned from UTF-8 into Windows-1252 keeps its old lengths, which then reach into the spaces after.
    return NOT_ASCII.test(narrow) ? (fromUtf8(this.#bytes.subarray(from, to)) ?? narrow.trimEnd()) : narrow;
  }

  /** Where a value really ends, and whether its tag said so. */
  endOf(from: number, length: number): [to: number, isAsTold: boolean] {
    const told = from + length;
    if (length > MAX_VALUE_LENGTH) return [this.#endOfText(from, from), false];
    if (this.#canEndAt(told)) return [told, true];
    for (const astralUnits of [1, 2]) {
      const to = this.#afterCharacters(from, length, astralUnits);
      if (to !== told && this.#canEndAt(to)) return [to, true];
    }
    const swallowed = this.text.slice(from, told + LONGEST_TAG).search(ANY_TAG);
    if (swallowed >= 0 && swallowed < length)
      return [from + this.text.slice(from, from + swallowed).trimEnd().length, false];
    if (told > this.text.length) return [told, false];
    // Anything may stand between fields, but a word cut in two is a wrong length.
    const isInWord = /^[\w\u0080-\uffff]{2}$/.test(this.text.slice(told - 1, told + 1));
    return isInWord ? [this.#endOfText(from, told), false] : [told, true];
  }

  /** Must be asked in order. */
  tagFrom(from: number): Tag | null {
    const [latest, isExpected] = [this.#latest, this.#isExpectedAt(from)];
    const spelling = isExpected ? latest!.next : this.#spellingFrom(from);
    if (!spelling) return null;
    this.#latest = spelling;
    const { name, type, length, text } = spelling;
    const valueAt = isExpected ? from + latest!.nextLead.length : this.#tags.lastIndex;
    if (latest && !isExpected) {
      const lead = this.text.slice(from, valueAt);
      if (lead.length < LONGEST_TAG && lead.trimStart() === text) [latest.next, latest.nextLead] = [spelling, lead];
    }
    return { name, type, length, at: valueAt - text.length, valueAt };
  }

  #isExpectedAt(at: number): boolean {
    const lead = this.#latest?.nextLead;
    return !!lead && this.text.slice(at, at + lead.length) === lead;
  }

  #spellingFrom(from: number): Spelling | null {
    this.#tags.lastIndex = from;
    const text = this.#tags.exec(this.text)?.[0];
    if (!text || this.#spellings.has(text)) return this.#spellings.get(text!) ?? null;
    const [name, length, type = ''] = text.slice(1, -1).toUpperCase().split(':');
    const spelling = { name: name.trim(), type, length: Number(length), text, next: null, nextLead: '' };
    if (this.#spellings.size < MAX_SPELLINGS) this.#spellings.set(text, spelling);
    return spelling;
  }

  #canEndAt(at: number): boolean {
    if (this.#isExpectedAt(at)) return true;
    AFTER_VALUE.lastIndex = at;
    return AFTER_VALUE.test(this.text);
  }

  #afterCharacters(from: number, count: number, astralUnits: number): number {
    let [at, left] = [from, count];
    while (left > 0 && at < this.#bytes.length) {
      left -= this.#bytes[at++] >= 0xf0 ? astralUnits : 1;
      while ((this.#bytes[at] & 0xc0) === 0x80) at++;
    }
    return left > 0 ? from + count : at;
  }

  #endOfText(from: number, at: number): number {
    const rest = /^[^<\r\n]*/.exec(this.text.slice(at, from + MAX_VALUE_LENGTH))![0];
    return at + rest.trimEnd().length;
  }
}

function checkCount(records: number): void {
  if (records > MAX_RECORDS) throw new Error(`it holds more than ${MAX_RECORDS.toLocaleString('en')} records`);
}

function definitionOf(name: string, type: string, value: string): FieldType | null {
  if (/^USERDEF\d+$/.test(name)) return { name: value.split(',')[0].trim().toUpperCase(), type, definition: value };
  return type && name.startsWith('APP_') ? { name, type, definition: null } : null;
}

/**
 * Hands on each record as it is read, with the header so far. Field names are in upper case. Throws only past a limit.
 */
export function scanAdif(
  file: Uint8Array,
  onRecord: (record: AdifRecord, header: AdifFields) => void,
): Omit<AdifFile, 'records'> {
  const source = new Source(file);
  // Too many are refused before any is handed on, unless they lack their ends.
  for (let ends = /<eor>/gi, count = 0; ends.test(source.text);) checkCount(++count);
  const [header, types] = [{} as AdifFields, new Map<string, FieldType>()];
  const fresh = (): { line: number; fields: AdifFields; repairs: string[] } => ({ line: 0, fields: {}, repairs: [] });
  let [open, firstName, fieldCount, recordCount] = [fresh(), '', 0, 0];

  const restart = (): void => void ([open, fieldCount] = [fresh(), 0]);
  const close = (repair?: string): void => {
    if (repair) open.repairs.push(repair);
    // A header that is never ended runs into the first record.
    if (recordCount === 0)
      for (const name of Object.keys(open.fields)) if (HEADER_FIELD.test(name)) delete open.fields[name];
    if (Object.keys(open.fields).length > 0) {
      checkCount(++recordCount);
      onRecord(open, header);
    }
    restart();
  };

  for (let tag = source.tagFrom(0), to: number; tag; tag = source.tagFrom(to)) {
    const { name, type, length, at, valueAt } = tag;
    to = valueAt;
    if (name === 'EOR') close();
    else if (name === 'EOH' || name === 'EH') {
      Object.assign(header, open.fields);
      restart();
    } else {
      const [end, isAsTold] = source.endOf(valueAt, length);
      if (end > source.text.length) break;
      const value = source.valueOf(valueAt, (to = end));
      if (name === firstName && open.fields.CALL && open.fields.QSO_DATE && open.fields[name] !== undefined)
        close('it has no <EOR>');
      if (fieldCount++ === 0) [open.line, firstName] = [source.lineAt(at), name];
      if (fieldCount > MAX_FIELDS) throw new Error(`the record at line ${open.line} has over ${MAX_FIELDS} fields`);
      const known = type || name.startsWith('USERDEF') ? definitionOf(name, type, value) : null;
      if (known) types.set(known.name, known);
      if (!isAsTold) open.repairs.push(`the length of ${name} is wrong`);
      if (!open.fields[name]) open.fields[name] = value;
      else if (value && value !== open.fields[name]) open.repairs.push(`a second ${name} is left out`);
    }
  }
  close('it has no <EOR>, so the file may be cut short');
  return { header, fieldTypes: [...types.values()] };
}

export function readAdif(file: Uint8Array): AdifFile {
  const records: AdifRecord[] = [];
  return { ...scanAdif(file, (record) => records.push(record)), records };
}
