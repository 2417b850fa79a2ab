/** Everything on the Moon panel. */
import type { Place } from '../amateur/locator.ts';
import { dopplerRatio, librationSpreadHz, LIGHT_KM_PER_SECOND, polarisationOffsetDeg } from './path.ts';
import { lookAtMoon, nextRiseAndSet, type Pass } from './position.ts';
import type { MoonFigures } from './schemas.ts';

/** `passOf` lets a caller who asks every second keep the rise and set times, which are slow to find. */
export function moonFigures(
  own: Place,
  dx: Place | null,
  frequencyHz: number,
  utcMs: number,
  passOf: (place: Place, utcMs: number) => Pass = nextRiseAndSet,
): MoonFigures {
  const look = lookAtMoon(own, utcMs);
  const dxLook = dx && lookAtMoon(dx, utcMs);
  const dxPass = dx && passOf(dx, utcMs);
  return {
    ...look,
    ...passOf(own, utcMs),
    echoDelaySeconds: (2 * look.rangeKm) / LIGHT_KM_PER_SECOND,
    selfDopplerHz: frequencyHz * dopplerRatio(own, own, utcMs),
    selfSpreadHz: librationSpreadHz(own, own, utcMs, frequencyHz),
    dxAzimuthDeg: dxLook && dxLook.azimuthDeg,
    dxElevationDeg: dxLook && dxLook.elevationDeg,
    dxRangeKm: dxLook && dxLook.rangeKm,
    dxRiseUtcMs: dxPass && dxPass.riseUtcMs,
    dxSetUtcMs: dxPass && dxPass.setUtcMs,
    dxDelaySeconds: dxLook && (look.rangeKm + dxLook.rangeKm) / LIGHT_KM_PER_SECOND,
    dxDopplerHz: dx && frequencyHz * dopplerRatio(dx, own, utcMs),
    dxSpreadHz: dx && librationSpreadHz(dx, own, utcMs, frequencyHz),
    polarisationOffsetDeg: dx && dxLook && polarisationOffsetDeg(own, look, dx, dxLook),
  };
}
