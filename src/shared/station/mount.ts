/** Between the sky and what a rotator's controller reads, and the choice of how to follow a pass. */
import { clamp, modulo } from '../dsp/numbers.ts';
import type { Pointing } from '../moon/position.ts';

export type RangeDeg = readonly [min: number, max: number];

export interface Mount {
  readonly azimuthRangeDeg: RangeDeg;
  /** Null for azimuth only. */
  readonly elevationRangeDeg: RangeDeg | null;
  readonly azimuthOffsetDeg: number;
  readonly elevationOffsetDeg: number;
}

/** One of the ways to point at a place in the sky, in the controller's terms. It may lie beyond the limits. */
export interface Course extends Pointing {
  /** Turned half round, with the elevation past the zenith. */
  readonly flipped: boolean;
}

/** The equivalent of an angle that is nearest to another. */
export function nearestTurnDeg(angleDeg: number, nearDeg: number): number {
  return nearDeg + modulo(angleDeg - nearDeg + 180, 360) - 180;
}

export function beamOf(mount: Mount, reading: Pointing): Pointing {
  const azimuthDeg = reading.azimuthDeg - mount.azimuthOffsetDeg;
  const elevationDeg = mount.elevationRangeDeg ? reading.elevationDeg - mount.elevationOffsetDeg : 0;
  return elevationDeg > 90
    ? { azimuthDeg: modulo(azimuthDeg + 180, 360), elevationDeg: 180 - elevationDeg }
    : { azimuthDeg: modulo(azimuthDeg, 360), elevationDeg };
}

/** Carries a course on to a new place in the sky, with no unwinding and no change of flip. */
export function follow(mount: Mount, course: Course, sky: Pointing): Course {
  const { flipped } = course;
  return {
    flipped,
    azimuthDeg: nearestTurnDeg(sky.azimuthDeg + (flipped ? 180 : 0) + mount.azimuthOffsetDeg, course.azimuthDeg),
    elevationDeg: (flipped ? 180 - sky.elevationDeg : sky.elevationDeg) + mount.elevationOffsetDeg,
  };
}

export function withinLimits(mount: Mount, { azimuthDeg, elevationDeg }: Pointing): Pointing {
  return {
    azimuthDeg: clamp(azimuthDeg, ...mount.azimuthRangeDeg),
    elevationDeg: mount.elevationRangeDeg ? clamp(elevationDeg, ...mount.elevationRangeDeg) : 0,
  };
}

/** How far a course lies beyond what the mount can do. An elevation stop counts only when flipped, since that is a choice. */
export function overrunDeg(mount: Mount, course: Course): number {
  const held = withinLimits(mount, course);
  const overTop = course.flipped ? Math.max(0, Math.min(course.elevationDeg, 180) - held.elevationDeg) : 0;
  return Math.abs(course.azimuthDeg - held.azimuthDeg) + overTop;
}

/**
 * Picks the course that follows `track` longest; of equals, an upright one, then the nearest to `reading`.
 * `reach` is how many points of the track it can follow. Steps in the track must be under 180°.
 */
export function planPass(
  mount: Mount,
  track: readonly Pointing[],
  reading: Pointing,
): { course: Course; reach: number } {
  const flips = mount.elevationRangeDeg && mount.elevationRangeDeg[1] > 90 ? [false, true] : [false];
  const plans = flips.flatMap((flipped) =>
    [-360, 0, 360, 720].map((azimuthDeg) => {
      const course = follow(mount, { flipped, azimuthDeg, elevationDeg: 0 }, track[0]);
      let ahead = course;
      const firstMissed = track.findIndex((sky) => overrunDeg(mount, (ahead = follow(mount, ahead, sky))) > 0);
      return { course, reach: firstMissed < 0 ? track.length : firstMissed };
    }),
  );
  const travelDeg = (course: Course): number => Math.abs(course.azimuthDeg - reading.azimuthDeg);
  return plans.sort(
    (a, b) =>
      b.reach - a.reach ||
      overrunDeg(mount, a.course) - overrunDeg(mount, b.course) ||
      Number(a.course.flipped) - Number(b.course.flipped) ||
      travelDeg(a.course) - travelDeg(b.course),
  )[0];
}
