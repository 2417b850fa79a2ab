import type { Settings } from '../../shared/contract/settings.ts';
import type { Almanac } from '../../shared/plan/almanac.ts';
import type { Equipment } from '../../shared/plan/prediction.ts';

/** What the tabs of the Plan view share. */
export interface PlanState {
  readonly almanac: Almanac;
  /** The settings, with `band` set to the band being planned, which need not be the one in use. */
  readonly settings: Settings;
  readonly equipment: Equipment;
  readonly dxGrid: string;
  readonly setDxGrid: (grid: string) => void;
  readonly fromUtcMs: number;
  readonly setFromUtcMs: (utcMs: number) => void;
  /** The time shown on the map. The Link budget, Polarisation and Skeds tabs use it too. */
  readonly chosenUtcMs: number;
  readonly setChosenUtcMs: (utcMs: number) => void;
}
