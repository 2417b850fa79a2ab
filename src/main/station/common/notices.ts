/** Things that have happened, kept on screen until the operator has seen them. */
import type { Notice } from '../../../shared/contract/events.ts';

export class Notices {
  readonly #byId = new Map<string, Notice>();

  get all(): Notice[] {
    return [...this.#byId.values()];
  }

  /** Replaces an earlier notice with the same id. */
  post(id: string, level: Notice['level'], text: string): void {
    this.#byId.set(id, { id, level, text, dismissible: true });
  }

  dismiss(id: string): void {
    this.#byId.delete(id);
  }
}

/** A notice that lasts as long as its cause: none if there is no text. */
export function standing(id: string, level: Notice['level'], text: string | null | false): Notice[] {
  return text ? [{ id, level, text, dismissible: false }] : [];
}
