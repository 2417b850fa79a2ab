/** The directions in which the station must not transmit. */
import { z } from 'zod';
import { modulo } from '../dsp/numbers.ts';
import type { Pointing } from './position.ts';

export function horizonDegAt(horizon: KeepOut['horizon'], azimuthDeg: number): number {
  if (horizon.length === 0) return 0;
  const around = horizon
    .map((point) => ({ aheadDeg: modulo(point.azimuthDeg - azimuthDeg, 360), elevationDeg: point.elevationDeg }))
    .sort((a, b) => a.aheadDeg - b.aheadDeg);
  const [next, previous] = [around[0], around.at(-1)!];
  const behindDeg = 360 - previous.aheadDeg;
  return (next.elevationDeg * behindDeg + previous.elevationDeg * next.aheadDeg) / (behindDeg + next.aheadDeg);
}

/** The width of a sector. From 0 to 360 is the whole circle. */
export function spanDeg({ fromDeg, toDeg }: KeepOut['sectors'][number]): number {
  return toDeg >= fromDeg ? toDeg - fromDeg : toDeg - fromDeg + 360;
}

/** Completes "The Moon is …", or is null where the way is clear. */
export function obstruction({ horizon, sectors }: KeepOut, { azimuthDeg, elevationDeg }: Pointing): string | null {
  const sector = sectors.find(
    (each) => modulo(azimuthDeg - each.fromDeg, 360) <= spanDeg(each) && elevationDeg <= each.belowDeg,
  );
  if (sector) return `in the no-transmit sector from ${sector.fromDeg}° to ${sector.toDeg}°`;
  const horizonDeg = horizonDegAt(horizon, azimuthDeg);
  return horizonDeg > 0 && elevationDeg < horizonDeg ? 'below the horizon mask' : null;
}

const compassDeg = z.number().min(0).max(360);
const heightDeg = z.number().min(0).max(90);

export const keepOutSchema = z.strictObject({
  /** The skyline. Straight lines join the points. */
  horizon: z
    .array(z.strictObject({ azimuthDeg: compassDeg, elevationDeg: heightDeg }))
    .max(72)
    .default([]),
  /** Each runs clockwise from one azimuth to the other. */
  sectors: z
    .array(z.strictObject({ fromDeg: compassDeg, toDeg: compassDeg, belowDeg: heightDeg }))
    .max(16)
    .default([]),
});
export type KeepOut = z.infer<typeof keepOutSchema>;
