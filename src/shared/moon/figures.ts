/** The Moon's position, Doppler shift, delay and spread for both stations, as the Moon panel shows them. */
import type { Place } from '../amateur/locator.ts';
import { dopplerRatio, librationSpreadHz, LIGHT_KM_PER_SECOND, polarisationOffsetDeg } from './path.ts';
import { lookAtMoon, nextRiseAndSet, type RiseAndSet } from './position.ts';
import type { MoonFigures } from './schemas.ts';

/** Rise and set times are slow to find, so a caller that asks every second can pass a caching `riseAndSetOf`. */
export function moonFigures(
  own: Place,
  dx: Place | null,
  frequencyHz: number,
  utcMs: number,
  riseAndSetOf: (place: Place, utcMs: number) => RiseAndSet = nextRiseAndSet,
): MoonFigures {
  const look = lookAtMoon(own, utcMs);
  const dxLook = dx && lookAtMoon(dx, utcMs);
  const dxPass = dx && riseAndSetOf(dx, utcMs);
  return {
    ...look,
    ...riseAndSetOf(own, utcMs),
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
