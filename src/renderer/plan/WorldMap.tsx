/** Who sees the Moon. */
import { geoCircle, geoEquirectangular, geoGraticule10, geoPath } from 'd3-geo';
import type { ReactNode } from 'react';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json';
import { RADIANS_PER_DEGREE } from '../../shared/dsp/numbers.ts';
import type { MoonPlace } from '../../shared/plan/almanac.ts';
import { type Place, placeOf } from '../../shared/qso/locator.ts';

const [WIDTH, HEIGHT] = [720, 360];
const EARTH_RADIUS_KM = 6371;
const projection = geoEquirectangular().fitSize([WIDTH, HEIGHT], { type: 'Sphere' });
const pathOf = geoPath(projection);
const topology = world as unknown as Parameters<typeof feature>[0];
const [LAND, GRATICULE] = [pathOf(feature(topology, topology.objects.land))!, pathOf(geoGraticule10())!];

const pointOf = ({ longitudeDeg, latitudeDeg }: Place): [number, number] => [longitudeDeg, latitudeDeg];
const moveTo = (place: Place): string => `translate(${projection(pointOf(place))!.join()})`;

export function WorldMap({ moon, grids }: { moon: MoonPlace; grids: readonly string[] }): ReactNode {
  const radiusDeg = Math.acos(EARTH_RADIUS_KM / moon.rangeKm) / RADIANS_PER_DEGREE;
  return (
    <svg className="world" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="Who sees the Moon">
      <rect width={WIDTH} height={HEIGHT} />
      <path className="graticule" d={GRATICULE} />
      <path className="land" d={LAND} />
      <path
        className="moonlit"
        d={pathOf(geoCircle().center(pointOf(moon.beneath)).radius(radiusDeg).precision(2)())!}
      />
      <circle className="moon" r={8} transform={moveTo(moon.beneath)} />
      {grids.map((grid, index) => (
        <g key={index} transform={moveTo(placeOf(grid))}>
          <circle r={5} />
          <text y={-10}>{grid}</text>
        </g>
      ))}
    </svg>
  );
}
