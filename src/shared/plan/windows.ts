/** Mutual windows: the times when two stations both see the Moon. */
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
import { endAt, type Equipment } from './prediction.ts';

export interface StationPair extends Equipment {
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
  /** When the margin is greatest. `snrDb` and `polarisationOffsetDeg` are for this time. */
  readonly bestUtcMs: number;
  /**
   * The margin in the weaker direction, with polarisation aligned and no ground gain. Null if the spread is too wide
   * for the mode throughout.
   */
  readonly marginDb: number | null;
  readonly snrDb: number;
  readonly polarisationOffsetDeg: number;
  readonly startDopplerHz: number;
  readonly endDopplerHz: number;
  readonly leastSpreadHz: number;
  readonly leastSpreadUtcMs: number;
  /** The peak of each ground-gain lobe, in order of time. */
  readonly groundGain: readonly { readonly station: 'own' | 'dx'; readonly utcMs: number; readonly gainDb: number }[];
}

interface Moment extends Record<'own' | 'dx', StationView> {
  readonly utcMs: number;
}

export const MAX_PLAN_DAYS = 732;
const MINUTE_MS = 60_000;
/** The Moon's elevation never changes faster than this. */
const MAX_CLIMB_DEG_PER_MINUTE = 0.26;
/**
 * Within this angle of either horizon the search steps by one minute, to catch ground-gain lobes and the window's
 * edges. Higher up it takes longer steps, which still follow a horizon mask to within a few minutes.
 */
const LOW_ELEVATION_DEG = 16;
const HIGH_STEP_MINUTES = 4;
/** The link budget is slow and changes little, so it is worked out for only one sample in this many. */
const MARGIN_EVERY_MOMENTS = 8;
const MIN_WINDOW_MS = 5 * MINUTE_MS;
const MIN_LOBE_GAIN_DB = 2;

function groundLobesOf(pair: StationPair, moments: readonly Moment[], station: 'own' | 'dx'): Window['groundGain'] {
  const { heightMetres, beamwidthDeg } = pair[station];
  const gainsDb = moments.map((moment) =>
    groundGainDb(moment[station].elevationDeg, heightMetres, beamwidthDeg, pair.frequencyHz),
  );
  return gainsDb.flatMap((gainDb, i) => {
    const isPeak = gainDb > Math.max(MIN_LOBE_GAIN_DB, gainsDb[i - 1] ?? 0, gainsDb[i + 1] ?? 0);
    return isPeak ? [{ station, utcMs: moments[i].utcMs, gainDb }] : [];
  });
}

function windowOf(almanac: Almanac, pair: StationPair, moments: readonly Moment[]): Window {
  const spreadHz = ({ own, dx }: Moment): number => spreadHzOf(own, dx, pair.frequencyHz);
  const dopplerHz = ({ own, dx }: Moment): number => pair.frequencyHz * (own.dopplerRatio + dx.dopplerRatio);
  const ownInFreeSpace: Terminal = { ...pair.own, heightMetres: 0 };
  const dxInFreeSpace: Terminal = { ...pair.dx, heightMetres: 0 };
  const margins = moments
    .filter((_, i) => i % MARGIN_EVERY_MOMENTS === 0)
    .map((moment) => {
      const moon = almanac.placeAt(moment.utcMs);
      const own = endAt(pair, ownInFreeSpace, moon, moment.own);
      const dx = endAt(pair, dxInFreeSpace, moon, moment.dx);
      const snrDb = Math.min(linkOf(own, dx).snrDb, linkOf(dx, own).snrDb);
      const neededDb = thresholdDb(pair.mode, spreadHz(moment));
      return { moment, snrDb, marginDb: neededDb === null ? null : snrDb - neededDb };
    });
  const { moment: best, snrDb, marginDb } = bestOf(margins, (each) => each.marginDb ?? -Infinity);
  const librationMinimum = bestOf(moments, (moment) => -spreadHz(moment));
  return {
    startUtcMs: moments[0].utcMs,
    endUtcMs: moments.at(-1)!.utcMs,
    bestUtcMs: best.utcMs,
    marginDb,
    snrDb,
    polarisationOffsetDeg: polarisationOffsetDeg(pair.ownPlace, best.own, pair.dxPlace, best.dx),
    startDopplerHz: dopplerHz(moments[0]),
    endDopplerHz: dopplerHz(moments.at(-1)!),
    leastSpreadHz: spreadHz(librationMinimum),
    leastSpreadUtcMs: librationMinimum.utcMs,
    groundGain: [...groundLobesOf(pair, moments, 'own'), ...groundLobesOf(pair, moments, 'dx')].sort(
      (a, b) => a.utcMs - b.utcMs,
    ),
  };
}

/** How far the search may step, given the Moon's height above the horizon at the station where that is less. */
function stepMinutes(clearanceDeg: number): number {
  if (clearanceDeg > LOW_ELEVATION_DEG) return HIGH_STEP_MINUTES;
  const soonestRiseMinutes = Math.floor(-clearanceDeg / MAX_CLIMB_DEG_PER_MINUTE);
  return Math.max(1, soonestRiseMinutes);
}

/** The windows between two times, with the greatest margin first. A window under five minutes is left out. */
export function findWindows(almanac: Almanac, pair: StationPair, fromUtcMs: number, toUtcMs: number): Window[] {
  const windows: Window[] = [];
  let moments: Moment[] = [];
  const closeWindow = (): void => {
    if (moments.length > 0 && moments.at(-1)!.utcMs - moments[0].utcMs >= MIN_WINDOW_MS)
      windows.push(windowOf(almanac, pair, moments));
    moments = [];
  };
  for (let utcMs = MINUTE_MS * Math.ceil(fromUtcMs / MINUTE_MS); utcMs <= toUtcMs;) {
    const own = almanac.viewFrom(pair.ownPlace, utcMs);
    const dx = almanac.viewFrom(pair.dxPlace, utcMs);
    const clearanceDeg = Math.min(own.elevationDeg - pair.horizonDeg, dx.elevationDeg - pair.dxHorizonDeg);
    if (clearanceDeg >= 0 && !obstruction(pair.keepOut, own)) moments.push({ utcMs, own, dx });
    else closeWindow();
    utcMs += MINUTE_MS * stepMinutes(clearanceDeg);
  }
  closeWindow();
  return windows.sort((a, b) => (b.marginDb ?? -1000) - (a.marginDb ?? -1000));
}
