/** A world map that shades the part of the Earth from which the Moon is above the horizon. */
import { geoCircle } from 'd3-geo';
import type { ReactNode } from 'react';
import { type Place, placeOf } from '../../shared/amateur/locator.ts';
import { RADIANS_PER_DEGREE } from '../../shared/dsp/numbers.ts';
import type { MoonPlace } from '../../shared/plan/almanac.ts';
import { Earth, pathOf, projection } from '../common/Earth.tsx';

const EARTH_RADIUS_KM = 6371;

const pointOf = ({ longitudeDeg, latitudeDeg }: Place): [number, number] => [longitudeDeg, latitudeDeg];
const moveTo = (place: Place): string => `translate(${projection(pointOf(place))!.join()})`;

export function WorldMap({ moon, grids }: { moon: MoonPlace; grids: readonly string[] }): ReactNode {
  const radiusDeg = Math.acos(EARTH_RADIUS_KM / moon.rangeKm) / RADIANS_PER_DEGREE;
  return (
    <Earth label="Who sees the Moon">
      <path
        className="moonlit"
        d={pathOf(geoCircle().center(pointOf(moon.sublunarPoint)).radius(radiusDeg).precision(2)())!}
      />
      <circle className="moon" r={8} transform={moveTo(moon.sublunarPoint)} />
      {grids.map((grid, index) => (
        <g key={index} transform={moveTo(placeOf(grid))}>
          <circle r={5} />
          <text y={-10}>{grid}</text>
        </g>
      ))}
    </Earth>
  );
}
