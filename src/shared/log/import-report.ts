/** What an import tells the operator. */

/** A fault in one record or line of an imported file. */
export interface ImportProblem {
  readonly line: number;
  readonly call: string;
  /** False if the record was imported despite the fault. */
  readonly isSkipped: boolean;
  readonly text: string;
}

export interface ImportReport {
  readonly added: number;
  /** Contacts already in the log that gained a field or a QSL. */
  readonly merged: number;
  /** Contacts, added or merged, that are newly confirmed. */
  readonly confirmed: number;
  readonly unchanged: number;
  readonly skipped: number;
  /** At most 200 of the problems, with the skipped records first. */
  readonly problems: readonly ImportProblem[];
  readonly problemCount: number;
  /** The outcome in a sentence or two, for the operator. */
  readonly summary: string;
}

export type ImportCounts = Record<'added' | 'merged' | 'confirmed' | 'unchanged', number>;

const MAX_LISTED_PROBLEMS = 200;

export function problemText({ line, call, isSkipped, text }: ImportProblem): string {
  const where = call ? `Line ${line}, ${call}` : `Line ${line}`;
  const what = isSkipped ? `not imported, as ${text}` : text;
  // Control characters from a file must not reach a terminal.
  return `${where}: ${what}`.replace(/\p{Cc}/gu, '?');
}

/** The error for a file with nothing usable in it. Its message completes "Cannot import FILE: …". */
export function nothingReadError(what: string, problems: readonly ImportProblem[]): Error {
  const firstProblem = problems.length > 0 ? `. ${problemText(problems[0])}` : '';
  return new Error(`it holds no ${what} that can be read${firstProblem}`);
}

export function reportOf(
  counts: Partial<ImportCounts>,
  problems: readonly ImportProblem[],
  summary: string,
): ImportReport {
  const skipped = problems.filter(({ isSkipped }) => isSkipped);
  const imported = problems.filter(({ isSkipped }) => !isSkipped);
  return {
    added: 0,
    merged: 0,
    confirmed: 0,
    unchanged: 0,
    ...counts,
    skipped: skipped.length,
    problems: [...skipped, ...imported].slice(0, MAX_LISTED_PROBLEMS),
    problemCount: problems.length,
    summary: skipped.length > 0 ? `${summary} Could not read ${skipped.length.toLocaleString('en')}.` : summary,
  };
}
