/** Doppler shift, libration spread and polarisation offset on the path between two stations by way of the Moon. */
import { type AstroTime, Body, GeoMoon, KM_PER_AU, MakeTime, ObserverVector, RotationAxis } from 'astronomy-engine';
import type { Place } from '../amateur/locator.ts';
import { foldedDeg } from '../amateur/polarisation.ts';
import { RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { observerAt, type Pointing } from './position.ts';

type Vector = readonly [number, number, number];

export const LIGHT_KM_PER_SECOND = 299_792.458;
export const MOON_RADIUS_KM = 1737.4;
const SECONDS_PER_DAY = 86_400;
/** Rates of change are central differences, between this long before and this long after the time wanted. */
const HALF_STEP_SECONDS = 10;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const later = (time: AstroTime, seconds: number): AstroTime => time.AddDays(seconds / SECONDS_PER_DAY);

/** The vector from the Moon at one time to a station at another, in J2000 axes. */
function moonToStationKm(place: Place, moonTime: AstroTime, stationTime: AstroTime): Vector {
  const moon = GeoMoon(moonTime);
  const station = ObserverVector(stationTime, observerAt(place), false);
  return [(station.x - moon.x) * KM_PER_AU, (station.y - moon.y) * KM_PER_AU, (station.z - moon.z) * KM_PER_AU];
}

function delaySeconds(from: Place, to: Place, arrival: AstroTime): number {
  const legSeconds = (place: Place, bounce: AstroTime, at: AstroTime): number =>
    Math.hypot(...moonToStationKm(place, bounce, at)) / LIGHT_KM_PER_SECOND;
  // The two legs differ by 0.02 s at most, so one estimate gives the times of both reflection and transmission.
  const roughSeconds = legSeconds(to, arrival, arrival);
  const bounce = later(arrival, -roughSeconds);
  return legSeconds(to, bounce, arrival) + legSeconds(from, bounce, later(bounce, -roughSeconds));
}

/**
 * Doppler shift as a fraction of the frequency, for a signal that arrives at `utcMs`. Positive while the path
 * shortens.
 */
export function dopplerRatio(from: Place, to: Place, utcMs: number): number {
  const time = MakeTime(new Date(utcMs));
  const before = delaySeconds(from, to, later(time, -HALF_STEP_SECONDS));
  const after = delaySeconds(from, to, later(time, HALF_STEP_SECONDS));
  return (before - after) / (2 * HALF_STEP_SECONDS);
}

/** The unit vector toward a station, in axes fixed in the Moon. */
function directionFromMoon(place: Place, time: AstroTime): Vector {
  const { north, spin } = RotationAxis(Body.Moon, time);
  // Three axes that do not spin: the Moon's pole, the ascending node of its equator, and 90° east of that node.
  const cosDeclination = Math.hypot(north.x, north.y);
  const pole: Vector = [north.x, north.y, north.z];
  const node: Vector = [-north.y / cosDeclination, north.x / cosDeclination, 0];
  const eastOfNode: Vector = [-north.z * node[1], north.z * node[0], cosDeclination];

  const toStation = moonToStationKm(place, time, time);
  const rangeKm = Math.hypot(...toStation);
  const x = dot(node, toStation) / rangeKm;
  const y = dot(eastOfNode, toStation) / rangeKm;
  const z = dot(pole, toStation) / rangeKm;

  // Rotate about the pole to the Moon's prime meridian.
  const cos = Math.cos(spin * RADIANS_PER_DEGREE);
  const sin = Math.sin(spin * RADIANS_PER_DEGREE);
  return [x * cos + y * sin, y * cos - x * sin, z];
}

/**
 * The full width, limb to limb, of an echo spread by libration. A point r on the Moon shifts the echo by
 * f·r·(u̇₁ + u̇₂)/c, u being the direction of each station as seen from the turning Moon.
 */
export function librationSpreadHz(from: Place, to: Place, utcMs: number, frequencyHz: number): number {
  const time = MakeTime(new Date(utcMs));
  const sumOfDirections = (at: AstroTime): number[] => {
    const toSender = directionFromMoon(from, at);
    const toReceiver = directionFromMoon(to, at);
    return toSender.map((value, axis) => value + toReceiver[axis]);
  };
  const before = sumOfDirections(later(time, -HALF_STEP_SECONDS));
  const after = sumOfDirections(later(time, HALF_STEP_SECONDS));
  const radiansPerSecond = Math.hypot(...after.map((value, axis) => value - before[axis])) / (2 * HALF_STEP_SECONDS);
  return (2 * MOON_RADIUS_KM * radiansPerSecond * frequencyHz) / LIGHT_KM_PER_SECOND;
}

/** The angle between a station's vertical and the Earth's axis, as seen along the line to the Moon. */
function polarAngleDeg(place: Place, moon: Pointing): number {
  const latitude = place.latitudeDeg * RADIANS_PER_DEGREE;
  const azimuth = moon.azimuthDeg * RADIANS_PER_DEGREE;
  const elevation = moon.elevationDeg * RADIANS_PER_DEGREE;
  const upward =
    Math.sin(latitude) * Math.cos(elevation) - Math.cos(latitude) * Math.cos(azimuth) * Math.sin(elevation);
  return Math.atan2(Math.cos(latitude) * Math.sin(azimuth), upward) / RADIANS_PER_DEGREE;
}

/**
 * The spatial polarisation offset (WSJT-X's Dpol), from −90° to +90°. If it is positive, turn the antenna
 * clockwise as seen from behind it.
 */
export function polarisationOffsetDeg(own: Place, ownMoon: Pointing, dx: Place, dxMoon: Pointing): number {
  return foldedDeg(polarAngleDeg(dx, dxMoon) - polarAngleDeg(own, ownMoon));
}
