/** Seeded damage to bytes that were well formed. Bytes are Latin-1 text, one character each. */
import * as fc from 'fast-check';

/** FUZZ=20 makes every fuzzing test twenty times as long. */
export const runs = (count) => ({ numRuns: count * Number(process.env.FUZZ ?? 1) });

const ODD = [
  '',
  '\0',
  '\r',
  '\n',
  '-',
  '.',
  '..',
  '1e999',
  '9'.repeat(400),
  '\xff\xfe',
  '\xc3',
  '__proto__',
  'constructor',
];

/** A list of edits, for `damaged`. `pieces` are the format's own marks. */
export function editsWith(pieces = []) {
  const byte = fc.nat(255).map((code) => String.fromCharCode(code));
  const edit = fc.record({
    at: fc.noBias(fc.nat(100_000)),
    remove: fc.constantFrom(0, 0, 1, 1, 2, 5, 40, Infinity),
    insert: fc.oneof(byte, fc.constantFrom(...ODD), fc.constantFrom('0', ...pieces)),
    times: fc.constantFrom(1, 1, 1, 1, 2, 30),
  });
  return fc.array(edit, { maxLength: 4 });
}

export const damaged = (text, edits) =>
  edits.reduce((each, { at, remove, insert, times }) => {
    const from = at % (each.length + 1);
    return each.slice(0, from) + insert.repeat(times) + each.slice(from + remove);
  }, text);

/** What JavaScript or SQLite says when code trips, and what a missing value looks like in a sentence. */
export const TRIPPED =
  /Cannot (read|set) propert|Cannot (convert|destructure)|is not (a function|iterable)|Invalid (time|array|typed|string length)|out of bounds|call stack|constraint|SQL|\b(undefined|NaN)\b/;
