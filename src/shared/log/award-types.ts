/** The awards that are counted, and what is reported of them. */

/** An "initial" is EME's term for a station worked for the first time. */
export const AWARDS = ['initials', 'grids', 'dxcc', 'states', 'continents'] as const;
export type Award = (typeof AWARDS)[number];

/** One initial, square, entity, state or continent, with the first contact that earned it. */
export interface Credit {
  readonly key: string;
  readonly name: string;
  readonly call: string;
  readonly startUtcMs: number;
  readonly confirmed: boolean;
}

export interface BandAwards {
  readonly band: string;
  readonly totals: Record<Award, { readonly worked: number; readonly confirmed: number }>;
}

/** What working a station would add to the awards on one band. */
export interface Novelty {
  readonly country: string | null;
  readonly isNewInitial: boolean;
  readonly isNewGrid: boolean;
  readonly isNewCountry: boolean;
}
