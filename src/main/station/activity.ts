/** The recent lines of band activity and rows of the waterfall, kept for a console that joins late. */
import { type EngineEvent, KEPT_LINES, type Line, WATERFALL, type WaterfallRow } from '../../shared/contract/events.ts';

type WithoutId<T> = T extends unknown ? Omit<T, 'id'> : never;

export class Activity {
  readonly #emit: (event: EngineEvent) => void;
  #nextId = 1;
  #firstIdOnBand = 1;
  lines: Line[] = [];
  readonly rows: WaterfallRow[] = [];

  constructor(emit: (event: EngineEvent) => void) {
    this.#emit = emit;
  }

  add(entries: readonly WithoutId<Line>[]): Line[] {
    const lines = entries.map((entry): Line => ({ ...entry, id: this.#nextId++ }));
    this.lines = [...this.lines, ...lines].slice(-KEPT_LINES);
    if (lines.length > 0) this.#emit({ type: 'lines', lines });
    return lines;
  }

  replace(line: Line): void {
    this.lines = this.lines.map((other) => (other.id === line.id ? line : other));
    this.#emit({ type: 'lines', lines: [line] });
  }

  addRow(row: WaterfallRow): void {
    if (this.rows.push(row) > WATERFALL.keptRows) this.rows.shift();
    this.#emit({ type: 'row', row });
  }

  noteBandChange(): void {
    this.#firstIdOnBand = this.#nextId;
  }

  /** Only what was heard on the air, on this band, can be answered. */
  heardLine(id: number): Extract<Line, { kind: 'heard' }> {
    const line = this.lines.find((each) => each.id === id);
    if (line?.kind !== 'heard' || id < this.#firstIdOnBand)
      throw new Error('Only a station heard on this band can be answered');
    return line;
  }
}
