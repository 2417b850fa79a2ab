/** A polar plot of the sky, with north at the top and the zenith in the middle. */
import { type ReactNode, useMemo } from 'react';
import { placeOf } from '../../shared/amateur/locator.ts';
import { RADIANS_PER_DEGREE } from '../../shared/dsp/numbers.ts';
import { horizonDegAt, spanDeg } from '../../shared/moon/keep-out.ts';
import { lookAtMoon, lookAtSun, type Pointing } from '../../shared/moon/position.ts';
import { useSettings, useStation } from '../engine.ts';

const STEP_MS = 600_000;
const STEPS_EACH_WAY = 74;
const COMPASS = ['N', 'E', 'S', 'W'];

function plot({ azimuthDeg, elevationDeg }: Pointing): { x: number; y: number } {
  const radius = 90 - elevationDeg;
  const angle = azimuthDeg * RADIANS_PER_DEGREE;
  return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
}

function coordinatesOf(pointing: Pointing): string {
  const { x, y } = plot(pointing);
  return `${x} ${y}`;
}

/** An SVG path through the points, with a gap wherever they are below the horizon. */
function pathOf(points: readonly Pointing[]): string {
  const isUp = (index: number): boolean => points[index]?.elevationDeg >= 0;
  const segments = points.map((point, i) => {
    if (!isUp(i)) return '';
    return (isUp(i - 1) ? 'L' : 'M') + coordinatesOf(point);
  });
  return segments.join('');
}

/** The outline of the region between the horizon and a given elevation, over a range of azimuths. */
function bandAlongRim(fromDeg: number, widthDeg: number, heightDeg: (azimuthDeg: number) => number): string {
  const azimuths = Array.from({ length: 73 }, (_, i) => fromDeg + (widthDeg * i) / 72);
  const top = azimuths.map((azimuthDeg) => ({ azimuthDeg, elevationDeg: heightDeg(azimuthDeg) }));
  const bottom = azimuths.toReversed().map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 0 }));
  return `${pathOf([...top, ...bottom])}Z`;
}

export function SkyPlot(): ReactNode {
  const { myGrid, keepOut } = useSettings();
  const { utcMs, moon, antenna } = useStation();
  const stepUtcMs = utcMs - (utcMs % STEP_MS);
  const { track, sun } = useMemo(() => {
    const place = placeOf(myGrid);
    const looks = Array.from({ length: 2 * STEPS_EACH_WAY }, (_, i) =>
      lookAtMoon(place, stepUtcMs + (i - STEPS_EACH_WAY) * STEP_MS),
    );
    return { track: pathOf(looks), sun: lookAtSun(place, stepUtcMs + STEP_MS / 2) };
  }, [myGrid, stepUtcMs]);
  const blocked = useMemo(
    () => [
      bandAlongRim(0, 360, (azimuthDeg) => horizonDegAt(keepOut.horizon, azimuthDeg)),
      ...keepOut.sectors.map((sector) => bandAlongRim(sector.fromDeg, spanDeg(sector), () => sector.belowDeg)),
    ],
    [keepOut],
  );
  const at = (pointing: Pointing): string => `translate(${coordinatesOf(pointing)})`;
  return (
    <svg
      className="sky"
      viewBox="-108 -108 216 216"
      role="img"
      aria-label="The Moon's track, and where the antenna points"
    >
      {[90, 60, 30].map((radius) => (
        <circle key={radius} className="ring" r={radius} />
      ))}
      {blocked.map((outline, index) => (
        <path key={index} className="blocked" d={outline} />
      ))}
      {COMPASS.map((letter, index) => (
        <text key={letter} {...plot({ azimuthDeg: 90 * index, elevationDeg: -10 })}>
          {letter}
        </text>
      ))}
      <path className="track" d={track} />
      {sun.elevationDeg > 0 && (
        <text className="sun" {...plot(sun)}>
          ☀
        </text>
      )}
      {moon && moon.elevationDeg >= 0 && <circle className="moon" r={6} transform={at(moon)} />}
      {antenna.beam && <path className="beam" d="M-16 0h7M9 0h7M0-16v7M0 9v7" transform={at(antenna.beam)} />}
    </svg>
  );
}
