/**
 * A fast lunar ephemeris for planning. The Moon's position is computed in full every six hours, and interpolated
 * by a cubic in between.
 */
import {
  Body,
  GeoMoon,
  GeoVector,
  KM_PER_AU,
  MakeTime,
  RotateVector,
  Rotation_EQJ_ECL,
  Rotation_EQJ_EQD,
  RotationAxis,
  SiderealTime,
  type Vector as AstroVector,
} from 'astronomy-engine';
import type { Place } from '../amateur/locator.ts';
import type { EclipticPlace } from '../budget/sky-noise.ts';
import { clamp, modulo, RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { LIGHT_KM_PER_SECOND, MOON_RADIUS_KM } from '../moon/path.ts';
import type { Look } from '../moon/position.ts';

type Vector = readonly [number, number, number];

/** The Moon's geocentric position. */
export interface MoonPlace extends EclipticPlace {
  readonly rangeKm: number;
  readonly declinationDeg: number;
  readonly sunSeparationDeg: number;
  /** The place on Earth where the Moon is overhead. */
  readonly sublunarPoint: Place;
}

/** The Moon as seen from one station. */
export interface StationView extends Look {
  /** Doppler shift as a fraction of the frequency, for this station's leg of the path. */
  readonly dopplerRatio: number;
  /** The libration rate: how fast the line of sight turns relative to the Moon's surface, in radians a second. */
  readonly libration: Vector;
}

const KNOT_MS = 6 * 3_600_000;
const EARTH = { radiusKm: 6378.137, flattening: 1 / 298.257, radiansPerSecond: 7.292115e-5 };
const MOON_RADIANS_PER_SECOND = 2.6617e-6;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const lengthOf = (a: Vector): number => Math.sqrt(dot(a, a));
const vectorOf = (part: (axis: number) => number): Vector => [part(0), part(1), part(2)];
const degrees = (radians: number): number => radians / RADIANS_PER_DEGREE;

/** One fully computed position. Vectors are in equatorial axes of date, except `ecliptic`. */
interface Knot {
  /** In kilometres. */
  readonly moon: Vector;
  /** The Moon again, in J2000 ecliptic axes. */
  readonly ecliptic: Vector;
  readonly sun: Vector;
  /** The Moon's north pole. */
  readonly pole: Vector;
  /** Greenwich sidereal time. */
  readonly siderealRadians: number;
}

function knotAt(utcMs: number): Knot {
  const time = MakeTime(new Date(utcMs));
  const moon = GeoMoon(time);
  const toDate = Rotation_EQJ_EQD(time);
  const rotated = (vector: AstroVector, scale = 1, rotation = toDate): Vector => {
    const { x, y, z } = RotateVector(rotation, vector);
    return [scale * x, scale * y, scale * z];
  };
  return {
    moon: rotated(moon, KM_PER_AU),
    ecliptic: rotated(moon, 1, Rotation_EQJ_ECL()),
    sun: rotated(GeoVector(Body.Sun, time, false)),
    pole: rotated(RotationAxis(Body.Moon, time).north),
    siderealRadians: (SiderealTime(time) * Math.PI) / 12,
  };
}

export class Almanac {
  readonly #knots = new Map<number, Knot>();

  placeAt(utcMs: number): MoonPlace {
    const moon = this.#interpolate('moon', utcMs);
    const ecliptic = this.#interpolate('ecliptic', utcMs);
    const sun = this.#interpolate('sun', utcMs);
    const declinationDeg = degrees(Math.asin(moon[2] / lengthOf(moon)));
    const eastDeg = degrees(Math.atan2(moon[1], moon[0]) - this.#siderealRadians(utcMs));
    return {
      rangeKm: lengthOf(moon),
      declinationDeg,
      longitudeDeg: modulo(degrees(Math.atan2(ecliptic[1], ecliptic[0])), 360),
      latitudeDeg: degrees(Math.asin(ecliptic[2] / lengthOf(ecliptic))),
      sunSeparationDeg: degrees(Math.acos(clamp(dot(moon, sun) / lengthOf(moon) / lengthOf(sun), -1, 1))),
      sublunarPoint: { latitudeDeg: declinationDeg, longitudeDeg: modulo(eastDeg + 180, 360) - 180 },
    };
  }

  viewFrom({ latitudeDeg, longitudeDeg }: Place, utcMs: number): StationView {
    const latitude = latitudeDeg * RADIANS_PER_DEGREE;
    const localSidereal = longitudeDeg * RADIANS_PER_DEGREE + this.#siderealRadians(utcMs);
    const sinLatitude = Math.sin(latitude);
    const cosLatitude = Math.cos(latitude);

    // The station's local axes, and the ellipsoid's radius of curvature there.
    const east: Vector = [-Math.sin(localSidereal), Math.cos(localSidereal), 0];
    const up: Vector = [cosLatitude * east[1], -cosLatitude * east[0], sinLatitude];
    const north: Vector = [-sinLatitude * east[1], sinLatitude * east[0], cosLatitude];
    const axisRatioSquared = (1 - EARTH.flattening) ** 2;
    const radiusKm = EARTH.radiusKm / Math.sqrt(cosLatitude ** 2 + axisRatioSquared * sinLatitude ** 2);

    const moon = this.#interpolate('moon', utcMs);
    const moonOneSecondLater = this.#interpolate('moon', utcMs + 1000);
    const toMoon = vectorOf((axis) => moon[axis] - radiusKm * up[axis] * (axis === 2 ? axisRatioSquared : 1));
    const velocity = vectorOf(
      (axis) => moonOneSecondLater[axis] - moon[axis] - EARTH.radiansPerSecond * radiusKm * cosLatitude * east[axis],
    );
    const rangeKm = lengthOf(toMoon);
    const unit = vectorOf((axis) => toMoon[axis] / rangeKm);
    const recedingKmPerSecond = dot(unit, velocity);
    const { pole } = this.#knot(Math.floor(utcMs / KNOT_MS));
    const poleCrossUnit = vectorOf(
      (axis) => pole[(axis + 1) % 3] * unit[(axis + 2) % 3] - pole[(axis + 2) % 3] * unit[(axis + 1) % 3],
    );
    return {
      azimuthDeg: modulo(degrees(Math.atan2(dot(unit, east), dot(unit, north))), 360),
      elevationDeg: degrees(Math.asin(clamp(dot(unit, up), -1, 1))),
      rangeKm,
      dopplerRatio: -recedingKmPerSecond / LIGHT_KM_PER_SECOND,
      libration: vectorOf(
        (axis) =>
          (velocity[axis] - recedingKmPerSecond * unit[axis]) / rangeKm - MOON_RADIANS_PER_SECOND * poleCrossUnit[axis],
      ),
    };
  }

  #knot(index: number): Knot {
    if (!this.#knots.has(index)) this.#knots.set(index, knotAt(index * KNOT_MS));
    return this.#knots.get(index)!;
  }

  #siderealRadians(utcMs: number): number {
    return (
      this.#knot(Math.floor(utcMs / KNOT_MS)).siderealRadians + (EARTH.radiansPerSecond * modulo(utcMs, KNOT_MS)) / 1000
    );
  }

  /** Lagrange's cubic through the four nearest knots. */
  #interpolate(name: 'moon' | 'ecliptic' | 'sun', utcMs: number): Vector {
    const index = Math.floor(utcMs / KNOT_MS);
    const t = utcMs / KNOT_MS - index;
    const a = this.#knot(index - 1)[name];
    const b = this.#knot(index)[name];
    const c = this.#knot(index + 1)[name];
    const d = this.#knot(index + 2)[name];
    return vectorOf(
      (axis) =>
        (t * (t - 1) * ((t + 1) * d[axis] - (t - 2) * a[axis])) / 6 +
        ((t + 1) * (t - 2) * ((t - 1) * b[axis] - t * c[axis])) / 2,
    );
  }
}

/** The libration spread from limb to limb. It is the fast counterpart of `librationSpreadHz`. */
export function spreadHzOf(own: StationView, dx: StationView, frequencyHz: number): number {
  const radiansPerSecond = lengthOf(vectorOf((axis) => own.libration[axis] + dx.libration[axis]));
  return (2 * MOON_RADIUS_KM * radiansPerSecond * frequencyHz) / LIGHT_KM_PER_SECOND;
}
