/** The Test buttons. They only read. */
import { formatMhz } from '../../shared/amateur/bands.ts';
import type { Link } from '../device/link.ts';
import type { Rig } from '../device/rig.ts';
import type { Rotator } from '../device/rotator.ts';

export async function describeRig(link: Link<Rig>): Promise<string> {
  await link.connect();
  return link.use(
    async (rig) => `${rig.name} answered: ${formatMhz(await rig.readFrequencyHz())} MHz, ${await rig.readMode()}`,
  );
}

export async function describeRotator(link: Link<Rotator>): Promise<string> {
  await link.connect();
  return link.use(async (rotator) => {
    const { azimuthDeg, elevationDeg } = await rotator.readPointing();
    return `${rotator.name} answered: azimuth ${azimuthDeg.toFixed(1)}°, elevation ${elevationDeg.toFixed(1)}°`;
  });
}
