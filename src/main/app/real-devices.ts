import { openSoundCard } from '../audio/sound-card.ts';
import { openGuard } from '../guard/guard.ts';
import { openRig } from '../rig/open-rig.ts';
import { openRotator } from '../rotator/open-rotator.ts';
import { SerialPorts } from '../serial/ports.ts';
import { openSense, openSwitch } from '../serial/switches.ts';
import type { Devices } from '../station/devices.ts';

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
