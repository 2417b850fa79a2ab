/** Predicted sky noise, degradation and SNR at a given time. */
import type { Place } from '../amateur/locator.ts';
import { conditionsOf, type End, linkOf } from '../budget/link.ts';
import { type FluxReading, sunSource } from '../budget/sources.ts';
import type { Terminal } from '../budget/terminal.ts';
import type { LinkPrediction } from '../moon/schemas.ts';
import type { Almanac, MoonPlace } from './almanac.ts';

export interface Equipment {
  readonly frequencyHz: number;
  readonly own: Terminal;
  readonly dx: Terminal;
  readonly solarFlux: readonly FluxReading[];
}

export interface MoonConditions extends Pick<MoonPlace, 'rangeKm' | 'declinationDeg' | 'sunSeparationDeg'> {
  readonly utcMs: number;
  readonly skyTemperatureK: number;
  readonly degradationDb: number;
}

export const DAY_MS = 86_400_000;
const USUAL_ELEVATION_DEG = 30;

/** One end of a link, with the real sky and Sun behind the Moon. */
export function endAt(
  { frequencyHz, solarFlux }: Equipment,
  terminal: Terminal,
  { longitudeDeg, latitudeDeg, sunSeparationDeg }: MoonPlace,
  { rangeKm, elevationDeg }: { rangeKm: number; elevationDeg: number },
): End {
  const backdrop = { longitudeDeg, latitudeDeg, sunSeparationDeg, sun: sunSource(solarFlux, frequencyHz) };
  return { terminal, scene: { frequencyHz, rangeKm, elevationDeg, backdrop } };
}

/**
 * Conditions at one time. They are geocentric and assume 30° elevation, so they do not depend on the station's
 * place.
 */
export function moonConditionsAt(almanac: Almanac, equipment: Equipment, utcMs: number): MoonConditions {
  const moon = almanac.placeAt(utcMs);
  const { rangeKm, declinationDeg, sunSeparationDeg } = moon;
  const end = endAt(equipment, equipment.own, moon, { rangeKm, elevationDeg: USUAL_ELEVATION_DEG });
  return { utcMs, rangeKm, declinationDeg, sunSeparationDeg, ...conditionsOf(end) };
}

/** An SNR is for aligned polarisation, and is null while the Moon is down at either end. */
export function predictionAt(
  almanac: Almanac,
  equipment: Equipment,
  own: Place,
  dx: Place | null,
  utcMs: number,
): LinkPrediction {
  const moon = almanac.placeAt(utcMs);
  const ownEnd = endAt(equipment, equipment.own, moon, almanac.viewFrom(own, utcMs));
  const dxEnd = dx && endAt(equipment, equipment.dx, moon, almanac.viewFrom(dx, utcMs));
  const snrDbFrom = (from: End | null): number | null =>
    from && from.scene.elevationDeg > 0 && ownEnd.scene.elevationDeg > 0 ? linkOf(from, ownEnd).snrDb : null;
  const { skyTemperatureK, degradationDb } = moonConditionsAt(almanac, equipment, utcMs);
  return { skyTemperatureK, degradationDb, echoSnrDb: snrDbFrom(ownEnd), dxSnrDb: snrDbFrom(dxEnd) };
}
