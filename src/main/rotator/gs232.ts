/** Yaesu's GS-232A and B, which differ only in how they write a position. */
import type { RotatorSettings } from '../../shared/station/hardware.ts';
import type { Rotator } from '../device/rotator.ts';
import type { Conversation } from '../device/serial/conversation.ts';

/** A reply counts only once its line has ended, since it can come in pieces. */
const POSITION = /(?:\+|AZ= *)(\d{1,4}) *(?:(?:\+|EL= *)(\d{1,4}) *)?[\r\n]/;

const threeDigits = (angleDeg: number): string => String(Math.round(angleDeg)).padStart(3, '0');

export async function greetGs232(
  talk: Conversation,
  { driver, azimuthOnly, minAzimuthDeg }: RotatorSettings,
): Promise<Rotator> {
  // The protocol has no minus sign. A rotator that stops at south counts the west from 180 to 360.
  const stopsAtSouth = minAzimuthDeg < 0;
  const ask = (): Promise<RegExpExecArray> =>
    talk.ask(azimuthOnly ? 'C\r' : 'C2\r', (received) => POSITION.exec(received));
  const hasElevation = !azimuthOnly && (await ask()).at(2) !== undefined;
  return {
    name: `${driver === 'gs232a' ? 'GS-232A' : 'GS-232B'} on ${talk.name}`,
    capabilities: {
      azimuthRangeDeg: stopsAtSouth ? [-179, 179] : [0, 450],
      elevationRangeDeg: hasElevation ? [0, 180] : null,
      resolutionDeg: 1,
    },
    close: () => talk.close(),
    async readPointing() {
      const [, azimuth, elevation = '0'] = await ask();
      return {
        azimuthDeg: Number(azimuth) - (stopsAtSouth && Number(azimuth) > 180 ? 360 : 0),
        elevationDeg: Number(elevation),
      };
    },
    moveTo({ azimuthDeg, elevationDeg }) {
      const azimuth = threeDigits(Math.round(azimuthDeg) < 0 ? azimuthDeg + 360 : azimuthDeg);
      return talk.tell(hasElevation ? `W${azimuth} ${threeDigits(elevationDeg)}\r` : `M${azimuth}\r`);
    },
    stop: () => talk.tell('S\r'),
  };
}
