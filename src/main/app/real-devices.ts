import { openSoundCard } from '../audio/sound-card.ts';
import type { Devices } from '../device/devices.ts';
import { SerialPorts } from '../device/serial/ports.ts';
import { openGuard } from '../guard/guard.ts';
import { openSense, openSwitch } from '../relays/switches.ts';
import { openRig } from '../rig/open-rig.ts';
import { openRotator } from '../rotator/open-rotator.ts';

/** `env` is added to the environment of the sound processes. */
export function realDevices(ports = new SerialPorts(), env: NodeJS.ProcessEnv = {}): Devices {
  return {
    openRig: (settings, onLost) => openRig(ports, settings, onLost),
    openRotator: (settings, onLost) => openRotator(ports, settings, onLost),
    openSwitch: (address, onLost) => openSwitch(ports, address, onLost),
    openSense: (settings, onLost) => openSense(ports, settings, onLost),
    openInput: (settings, onBlock, onLost) => openSoundCard({ side: 'input', settings, env, onBlock, onLost }),
    openOutput: (settings, onLost) => openSoundCard({ side: 'output', settings, env, onLost }),
    openGuard,
  };
}
