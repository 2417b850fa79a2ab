/** The times when two stations both see the Moon. */
import type { Place } from '../amateur/locator.ts';
import { groundGainDb } from '../budget/antenna.ts';
import { linkOf } from '../budget/link.ts';
import { thresholdDb } from '../budget/margins.ts';
import type { Terminal } from '../budget/terminal.ts';
import { bestOf } from '../dsp/numbers.ts';
import type { OperatingMode } from '../modes/modes.ts';
import { type KeepOut, obstruction } from '../moon/keep-out.ts';
import { polarisationOffsetDeg } from '../moon/path.ts';
import { type Almanac, spreadHzOf, type StationView } from './almanac.ts';
import { endAt, type Equipment } from './outlook.ts';

export interface Pair extends Equipment {
  readonly mode: OperatingMode;
  readonly ownPlace: Place;
  readonly dxPlace: Place;
  readonly keepOut: KeepOut;
  readonly horizonDeg: number;
  readonly dxHorizonDeg: number;
}

export interface Window {
  readonly startUtcMs: number;
  readonly endUtcMs: number;
  /** When the margin is greatest. The SNR and the polarisation offset are for then. */
  readonly bestUtcMs: number;
  /** Of the weaker direction, with polarisation aligned and no ground gain. Null if the mode is too narrow throughout. */
  readonly marginDb: number | null;
  readonly snrDb: number;
  readonly polarisationOffsetDeg: number;
  readonly startDopplerHz: number;
  readonly endDopplerHz: number;
  readonly leastSpreadHz: number;
  readonly leastSpreadUtcMs: number;
  /** The peak of each lobe, in order of time. */
  readonly groundGain: readonly { readonly station: 'own' | 'dx'; readonly utcMs: number; readonly gainDb: number }[];
}

interface Moment extends Record<'own' | 'dx', StationView> {
  readonly utcMs: number;
}

export const MAX_PLAN_DAYS = 732;
const MINUTE_MS = 60_000;
const MAX_CLIMB_DEG_PER_MINUTE = 0.26;
/** Above this no ground lobe or horizon is near, and a skyline is still followed to a few minutes. */
const LOW_DEG = 16;
const HIGH_STEP_MINUTES = 4;
const MARGIN_EVERY_MOMENTS = 8;
const SHORTEST_MS = 5 * MINUTE_MS;
const LEAST_LOBE_DB = 2;

function lobesOf(pair: Pair, moments: readonly Moment[], station: 'own' | 'dx'): Window['groundGain'] {
  const { heightMetres, beamwidthDeg } = pair[station];
  const gainsDb = moments.map((moment) =>
    groundGainDb(moment[station].elevationDeg, heightMetres, beamwidthDeg, pair.frequencyHz),
  );
  return gainsDb.flatMap((gainDb, i) =>
    gainDb > Math.max(LEAST_LOBE_DB, gainsDb[i - 1] ?? 0, gainsDb[i + 1] ?? 0)
      ? { station, utcMs: moments[i].utcMs, gainDb }
      : [],
  );
}

function describe(almanac: Almanac, pair: Pair, moments: readonly Moment[]): Window {
  const spreadHz = ({ own, dx }: Moment): number => spreadHzOf(own, dx, pair.frequencyHz);
  const dopplerHz = ({ own, dx }: Moment): number => pair.frequencyHz * (own.dopplerRatio + dx.dopplerRatio);
  const [ownAloft, dxAloft] = [pair.own, pair.dx].map((terminal): Terminal => ({ ...terminal, heightMetres: 0 }));
  const judged = moments
    .filter((_, i) => i % MARGIN_EVERY_MOMENTS === 0)
    .map((moment) => {
      const moon = almanac.placeAt(moment.utcMs);
      const [own, dx] = [endAt(pair, ownAloft, moon, moment.own), endAt(pair, dxAloft, moon, moment.dx)];
      const snrDb = Math.min(linkOf(own, dx).snrDb, linkOf(dx, own).snrDb);
      const neededDb = thresholdDb(pair.mode, spreadHz(moment));
      return { moment, snrDb, marginDb: neededDb === null ? null : snrDb - neededDb };
    });
  const { moment: best, snrDb, marginDb } = bestOf(judged, (each) => each.marginDb ?? -Infinity);
  const stillest = bestOf(moments, (moment) => -spreadHz(moment));
  return {
    ...{ startUtcMs: moments[0].utcMs, endUtcMs: moments.at(-1)!.utcMs, bestUtcMs: best.utcMs, marginDb, snrDb },
    polarisationOffsetDeg: polarisationOffsetDeg(pair.ownPlace, best.own, pair.dxPlace, best.dx),
    ...{ startDopplerHz: dopplerHz(moments[0]), endDopplerHz: dopplerHz(moments.at(-1)!) },
    ...{ leastSpreadHz: spreadHz(stillest), leastSpreadUtcMs: stillest.utcMs },
    groundGain: [...lobesOf(pair, moments, 'own'), ...lobesOf(pair, moments, 'dx')].sort((a, b) => a.utcMs - b.utcMs),
  };
}

/** The greatest margin first. A window under five minutes is left out. */
export function findWindows(almanac: Almanac, pair: Pair, fromUtcMs: number, toUtcMs: number): Window[] {
  const windows: Window[] = [];
  let moments: Moment[] = [];
  const close = (): void => {
    if (moments.length > 0 && moments.at(-1)!.utcMs - moments[0].utcMs >= SHORTEST_MS)
      windows.push(describe(almanac, pair, moments));
    moments = [];
  };
  for (let utcMs = MINUTE_MS * Math.ceil(fromUtcMs / MINUTE_MS); utcMs <= toUtcMs;) {
    const [own, dx] = [almanac.viewFrom(pair.ownPlace, utcMs), almanac.viewFrom(pair.dxPlace, utcMs)];
    const clearDeg = Math.min(own.elevationDeg - pair.horizonDeg, dx.elevationDeg - pair.dxHorizonDeg);
    if (clearDeg >= 0 && !obstruction(pair.keepOut, own)) moments.push({ utcMs, own, dx });
    else close();
    utcMs +=
      MINUTE_MS *
      (clearDeg > LOW_DEG ? HIGH_STEP_MINUTES : Math.max(1, Math.floor(-clearDeg / MAX_CLIMB_DEG_PER_MINUTE)));
  }
  close();
  return windows.sort((a, b) => (b.marginDb ?? -1000) - (a.marginDb ?? -1000));
}
