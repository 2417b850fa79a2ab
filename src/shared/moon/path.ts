/** The path from one station to another by way of the Moon. */
import { type AstroTime, Body, GeoMoon, KM_PER_AU, MakeTime, ObserverVector, RotationAxis } from 'astronomy-engine';
import type { Place } from '../amateur/locator.ts';
import { foldedDeg } from '../amateur/polarisation.ts';
import { RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { observerAt, type Pointing } from './position.ts';

type Vector = readonly [number, number, number];

export const LIGHT_KM_PER_SECOND = 299_792.458;
export const MOON_RADIUS_KM = 1737.4;
const SECONDS_PER_DAY = 86_400;
/** Rates are central differences over twice this. */
const HALF_STEP_SECONDS = 10;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const later = (time: AstroTime, seconds: number): AstroTime => time.AddDays(seconds / SECONDS_PER_DAY);

/** From the Moon at one time to a station at another, in J2000 axes. */
function moonToStationKm(place: Place, moonTime: AstroTime, stationTime: AstroTime): Vector {
  const moon = GeoMoon(moonTime);
  const station = ObserverVector(stationTime, observerAt(place), false);
  return [(station.x - moon.x) * KM_PER_AU, (station.y - moon.y) * KM_PER_AU, (station.z - moon.z) * KM_PER_AU];
}

function delaySeconds(from: Place, to: Place, arrival: AstroTime): number {
  const legSeconds = (place: Place, bounce: AstroTime, at: AstroTime): number =>
    Math.hypot(...moonToStationKm(place, bounce, at)) / LIGHT_KM_PER_SECOND;
  // The two legs differ by 0.02 s at most, so one estimate dates both the bounce and the departure.
  const roughSeconds = legSeconds(to, arrival, arrival);
  const bounce = later(arrival, -roughSeconds);
  return legSeconds(to, bounce, arrival) + legSeconds(from, bounce, later(bounce, -roughSeconds));
}

/** Doppler shift over frequency, for a signal that arrives at `utcMs`. Positive while the path shortens. */
export function dopplerRatio(from: Place, to: Place, utcMs: number): number {
  const time = MakeTime(new Date(utcMs));
  const [before, after] = [-1, 1].map((side) => delaySeconds(from, to, later(time, side * HALF_STEP_SECONDS)));
  return (before - after) / (2 * HALF_STEP_SECONDS);
}

/** The unit vector toward a station, in axes fixed in the Moon. */
function directionFromMoon(place: Place, time: AstroTime): Vector {
  const { north, spin } = RotationAxis(Body.Moon, time);
  const across = Math.hypot(north.x, north.y);
  const node: Vector = [-north.y / across, north.x / across, 0];
  const quarter: Vector = [-north.z * node[1], north.z * node[0], across];
  const toStation = moonToStationKm(place, time, time);
  const [x, y, z] = [node, quarter, [north.x, north.y, north.z] as const].map(
    (axis) => dot(axis, toStation) / Math.hypot(...toStation),
  );
  const [cos, sin] = [Math.cos(spin * RADIANS_PER_DEGREE), Math.sin(spin * RADIANS_PER_DEGREE)];
  return [x * cos + y * sin, y * cos - x * sin, z];
}

/**
 * The full width, limb to limb, of an echo spread by libration. A point r on the Moon shifts the echo by
 * f·r·(u̇₁ + u̇₂)/c, u being the direction of each station as seen from the turning Moon.
 */
export function librationSpreadHz(from: Place, to: Place, utcMs: number, frequencyHz: number): number {
  const time = MakeTime(new Date(utcMs));
  const [before, after] = [-1, 1].map((side) => {
    const [a, b] = [from, to].map((place) => directionFromMoon(place, later(time, side * HALF_STEP_SECONDS)));
    return a.map((value, axis) => value + b[axis]);
  });
  const radiansPerSecond = Math.hypot(...after.map((value, axis) => value - before[axis])) / (2 * HALF_STEP_SECONDS);
  return (2 * MOON_RADIUS_KM * radiansPerSecond * frequencyHz) / LIGHT_KM_PER_SECOND;
}

function polarAngleDeg(place: Place, moon: Pointing): number {
  const [latitude, azimuth, elevation] = [place.latitudeDeg, moon.azimuthDeg, moon.elevationDeg].map(
    (degrees) => degrees * RADIANS_PER_DEGREE,
  );
  const upward =
    Math.sin(latitude) * Math.cos(elevation) - Math.cos(latitude) * Math.cos(azimuth) * Math.sin(elevation);
  return Math.atan2(Math.cos(latitude) * Math.sin(azimuth), upward) / RADIANS_PER_DEGREE;
}

/** WSJT-X's Dpol, from −90° to +90°. Positive: turn the antenna clockwise, seen from behind it. */
export function polarisationOffsetDeg(own: Place, ownMoon: Pointing, dx: Place, dxMoon: Pointing): number {
  return foldedDeg(polarAngleDeg(dx, dxMoon) - polarAngleDeg(own, ownMoon));
}
