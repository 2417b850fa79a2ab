/** The directions in which the station must not transmit. */
import { z } from 'zod';
import { modulo } from '../dsp/numbers.ts';
import type { Pointing } from './position.ts';

const azimuthSchema = z.number().min(0).max(360);
const elevationSchema = z.number().min(0).max(90);

export const keepOutSchema = z.strictObject({
  /** The horizon mask, which is the station's skyline. Straight lines join the points. */
  horizon: z
    .array(z.strictObject({ azimuthDeg: azimuthSchema, elevationDeg: elevationSchema }))
    .max(72)
    .default([]),
  /** No-transmit sectors. Each runs clockwise from `fromDeg` to `toDeg`, and up to the elevation `belowDeg`. */
  sectors: z
    .array(z.strictObject({ fromDeg: azimuthSchema, toDeg: azimuthSchema, belowDeg: elevationSchema }))
    .max(16)
    .default([]),
});
export type KeepOut = z.infer<typeof keepOutSchema>;

/** The elevation of the horizon mask at an azimuth, interpolated between the nearest point on each side. */
export function horizonDegAt(horizon: KeepOut['horizon'], azimuthDeg: number): number {
  if (horizon.length === 0) return 0;
  const clockwise = horizon
    .map((point) => ({ aheadDeg: modulo(point.azimuthDeg - azimuthDeg, 360), elevationDeg: point.elevationDeg }))
    .sort((a, b) => a.aheadDeg - b.aheadDeg);
  const next = clockwise[0];
  const previous = clockwise.at(-1)!;
  const behindDeg = 360 - previous.aheadDeg;
  return (next.elevationDeg * behindDeg + previous.elevationDeg * next.aheadDeg) / (behindDeg + next.aheadDeg);
}

/** The width of a sector. From 0 to 360 is the whole circle. */
export function spanDeg({ fromDeg, toDeg }: KeepOut['sectors'][number]): number {
  return toDeg >= fromDeg ? toDeg - fromDeg : toDeg - fromDeg + 360;
}

/** Why a direction is barred, in words that complete "The Moon is …". Null if it is clear. */
export function obstruction({ horizon, sectors }: KeepOut, { azimuthDeg, elevationDeg }: Pointing): string | null {
  const sector = sectors.find(
    (each) => modulo(azimuthDeg - each.fromDeg, 360) <= spanDeg(each) && elevationDeg <= each.belowDeg,
  );
  if (sector) return `in the no-transmit sector from ${sector.fromDeg}° to ${sector.toDeg}°`;
  const horizonDeg = horizonDegAt(horizon, azimuthDeg);
  return horizonDeg > 0 && elevationDeg < horizonDeg ? 'below the horizon mask' : null;
}
