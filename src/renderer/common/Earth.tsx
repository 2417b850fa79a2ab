/** A flat map of the world, for others to draw on. */
import { geoEquirectangular, geoGraticule, geoPath } from 'd3-geo';
import type { ReactNode } from 'react';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json';

const [WIDTH, HEIGHT] = [720, 360];
export const projection = geoEquirectangular().fitSize([WIDTH, HEIGHT], { type: 'Sphere' });
export const pathOf = geoPath(projection);
const topology = world as unknown as Parameters<typeof feature>[0];
/** The lines are the edges of the Maidenhead fields. */
const [LAND, GRATICULE] = [pathOf(feature(topology, topology.objects.land))!, pathOf(geoGraticule().step([20, 10])())!];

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
