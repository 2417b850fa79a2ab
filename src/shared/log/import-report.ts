/** What an import tells the operator. */

const LISTED_PROBLEMS = 200;

export type Counts = Record<'added' | 'merged' | 'confirmed' | 'unchanged', number>;

export const problemText = ({ line, call, isSkipped, text }: Problem): string =>
  // What came from a file must not steer a terminal.
  `Line ${line}${call && `, ${call}`}: ${isSkipped ? 'not imported, as ' : ''}${text}`.replace(/\p{Cc}/gu, '?');

/** Completes "Cannot import FILE: …". */
export function nothingRead(what: string, problems: readonly Problem[]): Error {
  return new Error(`it holds no ${what} that can be read${problems.length > 0 ? `. ${problemText(problems[0])}` : ''}`);
}

export function reportOf(counts: Partial<Counts>, problems: readonly Problem[], summary: string): ImportReport {
  const [skipped, others] = [true, false].map((flag) => problems.filter(({ isSkipped }) => isSkipped === flag));
  return {
    ...{ added: 0, merged: 0, confirmed: 0, unchanged: 0, ...counts },
    skipped: skipped.length,
    problems: [...skipped, ...others].slice(0, LISTED_PROBLEMS),
    problemCount: problems.length,
    summary: skipped.length > 0 ? `${summary} Could not read ${skipped.length.toLocaleString('en')}.` : summary,
  };
}

export interface Problem {
  readonly line: number;
  readonly call: string;
  /** False if the record was taken all the same. */
  readonly isSkipped: boolean;
  readonly text: string;
}

export interface ImportReport {
  readonly added: number;
  /** Contacts already in the log that gained something. */
  readonly merged: number;
  /** Contacts, added or merged, that were not confirmed before. */
  readonly confirmed: number;
  readonly unchanged: number;
  readonly skipped: number;
  /** The first few, with the skipped ones ahead. */
  readonly problems: readonly Problem[];
  readonly problemCount: number;
  /** All that in a sentence or two. */
  readonly summary: string;
}
