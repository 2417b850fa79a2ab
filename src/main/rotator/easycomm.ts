/** EasyComm II. */
import type { RotatorSettings } from '../../shared/station/hardware.ts';
import type { Rotator } from '../device/rotator.ts';
import type { Conversation } from '../device/serial/conversation.ts';

/** A number counts only once white space follows it, since a reply can arrive in pieces. */
function angleIn(received: string, axis: 'AZ' | 'EL'): number | null {
  const figure = new RegExp(`(?<![A-Z])${axis}([+-]?\\d{1,4}(?:\\.\\d*)?)\\s`).exec(received);
  return figure && Number(figure[1]);
}

export function greetEasycomm(talk: Conversation, { azimuthOnly }: RotatorSettings): Rotator {
  return {
    name: `EasyComm II on ${talk.name}`,
    capabilities: {
      azimuthRangeDeg: [-180, 540],
      elevationRangeDeg: azimuthOnly ? null : [-20, 180],
      resolutionDeg: 0.1,
    },
    close: () => talk.close(),
    readPointing: () =>
      talk.ask(azimuthOnly ? 'AZ \n' : 'AZ EL \n', (received) => {
        const azimuthDeg = angleIn(received, 'AZ');
        const elevationDeg = azimuthOnly ? 0 : angleIn(received, 'EL');
        return azimuthDeg === null || elevationDeg === null ? null : { azimuthDeg, elevationDeg };
      }),
    moveTo: ({ azimuthDeg, elevationDeg }) =>
      talk.tell(`AZ${azimuthDeg.toFixed(1)}${azimuthOnly ? '' : ` EL${elevationDeg.toFixed(1)}`}\n`),
    stop: () => talk.tell('SA SE \n'),
  };
}
