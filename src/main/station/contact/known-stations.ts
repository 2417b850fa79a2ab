/** The stations that we know of: from the contact in progress, from band activity, and from the log. */
import { baseCall, isSameStation } from '../../../shared/amateur/callsign.ts';
import { bestGrid } from '../../../shared/amateur/locator.ts';
import type { StationState } from '../../../shared/contract/events.ts';
import { protocolOf, type Settings } from '../../../shared/contract/settings.ts';
import type { Caller, Stations } from '../../../shared/modes/decode.ts';
import type { Activity } from '../common/activity.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { ContactKeeper } from './contact-keeper.ts';

/** What the host looks up in the log and the lists of stations. */
export interface LookupServices {
  /** For deep search. It answers from memory. */
  readonly workedStations?: () => Stations['known'];
  /** Where a station is known to have been, the most trusted first. */
  readonly gridsOf?: (call: string) => readonly string[] | Promise<readonly string[]>;
}

export interface KnownStationsParts {
  readonly time: Timekeeper;
  readonly settings: () => Settings;
  readonly activity: Activity;
  readonly contact: ContactKeeper;
  readonly services: LookupServices;
}

const CALLER_KEPT_PERIODS = 20;

export class KnownStations {
  readonly #parts: KnownStationsParts;

  constructor(parts: KnownStationsParts) {
    this.#parts = parts;
  }

  /** What the decoder may assume. */
  get forDecoder(): Stations {
    const { settings, activity, contact, services } = this.#parts;
    const { heard, known } = activity.stations;
    return {
      myCall: settings().myCall,
      dxCall: contact.partner?.call ?? '',
      dxGrid: contact.dxGrid,
      heard,
      known: [...known, ...(services.workedStations?.() ?? [])],
    };
  }

  /** Stations that have called us lately, and have not been worked since. */
  get callers(): StationState['callers'] {
    const { settings, activity } = this.#parts;
    return activity.callers(settings().myCall, (call, periodUtcMs) => this.#isWaiting(call, periodUtcMs));
  }

  /**
   * The callers whose turn it is in a period, the latest first, on the audio frequencies where they now lie. `baseHz` is
   * the on-air frequency that 0 Hz of audio stands for.
   */
  callersIn(periodUtcMs: number, baseHz: number): Caller[] {
    const { settings, activity } = this.#parts;
    const turnMs = 2 * protocolOf(settings()).periodMs;
    const { known } = activity.stations;
    return this.callers
      .map(({ call, lineId }) => ({ call, line: activity.heardLine(lineId) }))
      .filter(({ line }) => (periodUtcMs - line.periodUtcMs) % turnMs === 0)
      .sort((a, b) => b.line.id - a.line.id)
      .map(({ call, line }) => ({
        call,
        grid: known.find((station) => station.call === call)?.grid ?? '',
        frequencyHz: line.rfHz === undefined ? line.frequencyHz : line.rfHz - baseHz,
      }));
  }

  /** Empty if none is known. A locator that was just heard comes first, since stations move. */
  async gridOf(call: string): Promise<string> {
    const { activity, services } = this.#parts;
    const heard = activity.stations.known.filter((station) => station.call === call).map(({ grid }) => grid);
    return bestGrid([...heard, ...((await services.gridsOf?.(call)) ?? [])]);
  }

  #isWaiting(call: string, periodUtcMs: number): boolean {
    const { time, settings } = this.#parts;
    const { partner, workedUtcMs } = this.#parts.contact;
    const sinceUtcMs = Math.max(
      workedUtcMs.get(baseCall(call)) ?? 0,
      time.utcMs - CALLER_KEPT_PERIODS * protocolOf(settings()).periodMs,
    );
    return periodUtcMs > sinceUtcMs && !(partner && isSameStation(partner.call, call));
  }
}
