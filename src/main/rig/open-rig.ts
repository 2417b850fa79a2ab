import type { RigSettings } from '../../shared/station/hardware.ts';
import { RIG_MODELS, type RigModel } from '../../shared/station/rig-models.ts';
import type { OnLost } from '../device/device.ts';
import type { Rig } from '../device/rig.ts';
import { Conversation, greet } from '../device/serial/conversation.ts';
import type { OutputLine, SerialPorts } from '../device/serial/ports.ts';
import { greetIcom } from './icom.ts';
import { greetKenwood } from './kenwood.ts';
import { openRigctld } from './rigctld.ts';
import { greetYaesu } from './yaesu.ts';

const REPLY_TIMEOUT_MS = 1200;
const LINES_HELD: Record<RigSettings['holdHigh'], OutputLine[]> = {
  none: [],
  rts: ['rts'],
  dtr: ['dtr'],
  both: ['rts', 'dtr'],
};

/** Resolves only once the radio has answered. */
export async function openRig(ports: SerialPorts, settings: RigSettings, onLost: OnLost): Promise<Rig> {
  if (settings.driver === 'rigctld') return openRigctld(settings, onLost);
  const model: RigModel = RIG_MODELS[settings.model];
  const held = LINES_HELD[settings.holdHigh];
  const port = await ports.acquire(
    { path: settings.path, baudRate: settings.baudRate, claims: ['data', ...held] },
    onLost,
  );
  const talk = new Conversation(port, REPLY_TIMEOUT_MS);
  return greet(talk, async () => {
    for (const line of held) await port.setLine(line, true);
    if (model.protocol === 'icom') return greetIcom(talk, model, settings);
    return (model.protocol === 'kenwood' ? greetKenwood : greetYaesu)(talk, model, settings);
  });
}
