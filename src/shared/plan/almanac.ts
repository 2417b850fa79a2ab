/** The Moon at many times, quickly: its place is computed every six hours, and a cubic runs between. */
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

/** From the Earth's centre. */
export interface MoonPlace extends EclipticPlace {
  readonly rangeKm: number;
  readonly declinationDeg: number;
  readonly sunSeparationDeg: number;
  /** Where it stands overhead. */
  readonly beneath: Place;
}

export interface StationView extends Look {
  /** Doppler shift over frequency, for this station's leg of the path. */
  readonly dopplerRatio: number;
  /** How the station's direction moves in the Moon's sky, in radians a second. */
  readonly libration: Vector;
}

const KNOT_MS = 6 * 3_600_000;
const EARTH = { radiusKm: 6378.137, flattening: 1 / 298.257, radiansPerSecond: 7.292115e-5 };
const MOON_RADIANS_PER_SECOND = 2.6617e-6;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const lengthOf = (a: Vector): number => Math.sqrt(dot(a, a));
const vectorOf = (part: (axis: number) => number): Vector => [part(0), part(1), part(2)];
const degrees = (radians: number): number => radians / RADIANS_PER_DEGREE;

/** Vectors are in the axes of the equator of date, but `ecliptic` is of J2000. */
function knotAt(utcMs: number): Record<'moon' | 'ecliptic' | 'sun' | 'pole', Vector> & { siderealRadians: number } {
  const time = MakeTime(new Date(utcMs));
  const [moon, toDate] = [GeoMoon(time), Rotation_EQJ_EQD(time)];
  const turned = (vector: AstroVector, scale = 1, rotation = toDate): Vector => {
    const { x, y, z } = RotateVector(rotation, vector);
    return [scale * x, scale * y, scale * z];
  };
  return {
    moon: turned(moon, KM_PER_AU),
    ecliptic: turned(moon, 1, Rotation_EQJ_ECL()),
    sun: turned(GeoVector(Body.Sun, time, false)),
    pole: turned(RotationAxis(Body.Moon, time).north),
    siderealRadians: (SiderealTime(time) * Math.PI) / 12,
  };
}

export class Almanac {
  readonly #knots = new Map<number, ReturnType<typeof knotAt>>();

  placeAt(utcMs: number): MoonPlace {
    const [moon, ecliptic, sun] = (['moon', 'ecliptic', 'sun'] as const).map((name) => this.#between(name, utcMs));
    const declinationDeg = degrees(Math.asin(moon[2] / lengthOf(moon)));
    const eastDeg = degrees(Math.atan2(moon[1], moon[0]) - this.#siderealRadians(utcMs));
    return {
      rangeKm: lengthOf(moon),
      declinationDeg,
      longitudeDeg: modulo(degrees(Math.atan2(ecliptic[1], ecliptic[0])), 360),
      latitudeDeg: degrees(Math.asin(ecliptic[2] / lengthOf(ecliptic))),
      sunSeparationDeg: degrees(Math.acos(clamp(dot(moon, sun) / lengthOf(moon) / lengthOf(sun), -1, 1))),
      beneath: { latitudeDeg: declinationDeg, longitudeDeg: modulo(eastDeg + 180, 360) - 180 },
    };
  }

  viewFrom({ latitudeDeg, longitudeDeg }: Place, utcMs: number): StationView {
    const [latitude, turn] = [
      latitudeDeg * RADIANS_PER_DEGREE,
      longitudeDeg * RADIANS_PER_DEGREE + this.#siderealRadians(utcMs),
    ];
    const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
    const east: Vector = [-Math.sin(turn), Math.cos(turn), 0];
    const up: Vector = [cosine * east[1], -cosine * east[0], sine];
    const north: Vector = [-sine * east[1], sine * east[0], cosine];
    const squash = (1 - EARTH.flattening) ** 2;
    const radiusKm = EARTH.radiusKm / Math.sqrt(cosine ** 2 + squash * sine ** 2);

    const [moon, moonSoon] = [this.#between('moon', utcMs), this.#between('moon', utcMs + 1000)];
    const toMoon = vectorOf((axis) => moon[axis] - radiusKm * up[axis] * (axis === 2 ? squash : 1));
    const velocity = vectorOf(
      (axis) => moonSoon[axis] - moon[axis] - EARTH.radiansPerSecond * radiusKm * cosine * east[axis],
    );
    const rangeKm = lengthOf(toMoon);
    const unit = vectorOf((axis) => toMoon[axis] / rangeKm);
    const recedingKmPerSecond = dot(unit, velocity);
    const { pole } = this.#knot(Math.floor(utcMs / KNOT_MS));
    const spun = vectorOf(
      (axis) => pole[(axis + 1) % 3] * unit[(axis + 2) % 3] - pole[(axis + 2) % 3] * unit[(axis + 1) % 3],
    );
    return {
      azimuthDeg: modulo(degrees(Math.atan2(dot(unit, east), dot(unit, north))), 360),
      elevationDeg: degrees(Math.asin(clamp(dot(unit, up), -1, 1))),
      rangeKm,
      dopplerRatio: -recedingKmPerSecond / LIGHT_KM_PER_SECOND,
      libration: vectorOf(
        (axis) => (velocity[axis] - recedingKmPerSecond * unit[axis]) / rangeKm - MOON_RADIANS_PER_SECOND * spun[axis],
      ),
    };
  }

  #knot(index: number): ReturnType<typeof knotAt> {
    if (!this.#knots.has(index)) this.#knots.set(index, knotAt(index * KNOT_MS));
    return this.#knots.get(index)!;
  }

  #siderealRadians(utcMs: number): number {
    return (
      this.#knot(Math.floor(utcMs / KNOT_MS)).siderealRadians + (EARTH.radiansPerSecond * modulo(utcMs, KNOT_MS)) / 1000
    );
  }

  /** Lagrange's cubic through the four nearest knots. */
  #between(name: 'moon' | 'ecliptic' | 'sun', utcMs: number): Vector {
    const index = Math.floor(utcMs / KNOT_MS);
    const t = utcMs / KNOT_MS - index;
    const [a, b, c, d] = [
      this.#knot(index - 1)[name],
      this.#knot(index)[name],
      this.#knot(index + 1)[name],
      this.#knot(index + 2)[name],
    ];
    return vectorOf(
      (axis) =>
        (t * (t - 1) * ((t + 1) * d[axis] - (t - 2) * a[axis])) / 6 +
        ((t + 1) * (t - 2) * ((t - 1) * b[axis] - t * c[axis])) / 2,
    );
  }
}

/** Limb to limb, as `librationSpreadHz` has it. */
export function spreadHzOf(own: StationView, dx: StationView, frequencyHz: number): number {
  const radiansPerSecond = lengthOf(vectorOf((axis) => own.libration[axis] + dx.libration[axis]));
  return (2 * MOON_RADIUS_KM * radiansPerSecond * frequencyHz) / LIGHT_KM_PER_SECOND;
}
