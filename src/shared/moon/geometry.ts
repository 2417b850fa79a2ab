/** What deep search needs to know of the Moon. From this, any station's view of it takes only a few multiplications. */
import { EquatorFromVector, GeoMoon, KM_PER_AU, RotateVector, Rotation_EQJ_EQD, SiderealTime } from 'astronomy-engine';
import { modulo } from '../dsp/numbers.ts';
import type { MoonGeometry } from '../modes/decode.ts';
import { LIGHT_KM_PER_SECOND } from './path.ts';

const DEGREES_PER_HOUR = 15;
/** A station that sees the Moon is nearer to it than the Earth's centre is, by half the Earth's radius on average. */
const USUAL_NEARER_KM = 3190;

export function moonGeometryAt(utcMs: number): MoonGeometry {
  const date = new Date(utcMs);
  const { ra, dec, dist } = EquatorFromVector(RotateVector(Rotation_EQJ_EQD(date), GeoMoon(date)));
  const longitudeDeg = modulo(DEGREES_PER_HOUR * (ra - SiderealTime(date)) + 180, 360) - 180;
  return {
    sublunarPoint: { latitudeDeg: dec, longitudeDeg },
    delaySeconds: (2 * (dist * KM_PER_AU - USUAL_NEARER_KM)) / LIGHT_KM_PER_SECOND,
  };
}
