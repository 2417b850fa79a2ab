import type { RotatorSettings } from '../../shared/station/hardware.ts';
import type { OnLost } from '../device/device.ts';
import type { Rotator } from '../device/rotator.ts';
import { Conversation, greet } from '../device/serial/conversation.ts';
import type { SerialPorts } from '../device/serial/ports.ts';
import { greetEasycomm } from './easycomm.ts';
import { greetGs232 } from './gs232.ts';
import { openRotctld } from './rotctld.ts';
import { greetSpid } from './spid.ts';

/** Enough for a Rot2Prog at 600 baud. */
const REPLY_TIMEOUT_MS = 2000;

/** Resolves only once the controller has answered. */
export async function openRotator(ports: SerialPorts, settings: RotatorSettings, onLost: OnLost): Promise<Rotator> {
  const { driver, path, baudRate } = settings;
  if (driver === 'rotctld') return openRotctld(settings, onLost);
  const talk = new Conversation(await ports.acquire({ path, baudRate, claims: ['data'] }, onLost), REPLY_TIMEOUT_MS);
  const introduce = async (): Promise<Rotator> => {
    const rotator = await (driver === 'spid' ? greetSpid : driver === 'easycomm' ? greetEasycomm : greetGs232)(
      talk,
      settings,
    );
    await rotator.readPointing();
    return rotator;
  };
  return greet(talk, introduce);
}
