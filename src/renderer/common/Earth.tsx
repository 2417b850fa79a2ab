/** An equirectangular map of the world. Its children are drawn on top, using `projection`. */
import { geoEquirectangular, geoGraticule, geoPath } from 'd3-geo';
import type { ReactNode } from 'react';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json';

const WIDTH = 720;
const HEIGHT = 360;
export const projection = geoEquirectangular().fitSize([WIDTH, HEIGHT], { type: 'Sphere' });
export const pathOf = geoPath(projection);
const topology = world as unknown as Parameters<typeof feature>[0];
const LAND = pathOf(feature(topology, topology.objects.land))!;
/** The grid lines are the edges of the Maidenhead fields. */
const GRATICULE = pathOf(geoGraticule().step([20, 10])())!;

export function Earth({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <svg className="world" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={label}>
      <rect width={WIDTH} height={HEIGHT} />
      <path className="graticule" d={GRATICULE} />
      <path className="land" d={LAND} />
      {children}
    </svg>
  );
}
