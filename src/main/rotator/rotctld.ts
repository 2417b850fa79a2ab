/** Any rotator that Hamlib knows, through its daemon. */
import type { RotatorSettings } from '../../shared/station/hardware.ts';
import type { OnLost } from '../device/device.ts';
import type { Rotator } from '../device/rotator.ts';
import { greet } from '../device/serial/conversation.ts';
import { command, connectToDaemon, numberOf } from '../device/serial/hamlib.ts';

export async function openRotctld({ host, port }: RotatorSettings, onLost: OnLost): Promise<Rotator> {
  const talk = await connectToDaemon('rotctld', host, port, onLost);
  return greet(talk, async () => {
    // The state has no sure ending, so a position is asked for after it. Older daemons give no labels, and so no limits.
    const state = await talk.ask('\\dump_state\n+p\n', (received) =>
      /RPRT -?\d+\r?\n/.test(received.split('get_pos:').slice(1).join()) ? received : null,
    );
    const limit = (label: string, otherwise: number): number =>
      Number(new RegExp(`${label}=(-?\\d{1,4}(?:\\.\\d*)?)\\s`).exec(state)?.[1] ?? otherwise);
    const maxElevationDeg = limit('max_el', 180);
    return {
      name: talk.name,
      capabilities: {
        azimuthRangeDeg: [limit('min_az', -180), limit('max_az', 540)],
        elevationRangeDeg: maxElevationDeg > 0 ? [limit('min_el', -20), maxElevationDeg] : null,
        resolutionDeg: 0.01,
      },
      close: () => talk.close(),
      async readPointing() {
        const reply = await command(talk, 'p', 'read the position');
        return { azimuthDeg: numberOf(reply, 'Azimuth'), elevationDeg: numberOf(reply, 'Elevation') };
      },
      moveTo: async ({ azimuthDeg, elevationDeg }) =>
        void (await command(talk, `P ${azimuthDeg.toFixed(2)} ${elevationDeg.toFixed(2)}`, 'turn')),
      stop: async () => void (await command(talk, 'S', 'stop')),
    };
  });
}
