/** Reads the radio's mode, and says what is wrong with it. */
import { isKeyedByLine, type Settings } from '../../../shared/contract/settings.ts';
import { DATA_USB, type Rig } from '../../device/rig.ts';

/** The first is the one to ask for. For a key line the operator chooses CW on the radio, with its filter and sideband. */
function acceptedModes(rig: Rig, settings: Settings): string[] {
  if (isKeyedByLine(settings)) return ['CW', 'CWR'];
  // In plain USB, a radio that is wired for data would transmit its microphone.
  if (settings.rig.mode === 'dataUsb' && !rig.capabilities.lacksDataMode) return [DATA_USB];
  return ['USB', DATA_USB];
}

function faultIn(subject: string, mode: string, accepted: string[]): string | null {
  return accepted.includes(mode) ? null : `${subject} is in ${mode}, not ${accepted[0]}`;
}

/** Null if the mode is right. */
export async function readModeFault(rig: Rig, settings: Settings): Promise<string | null> {
  return faultIn('The radio', await rig.readMode(), acceptedModes(rig, settings));
}

/** Null if the mode of the split Tx VFO is right, or cannot be read, or if that VFO is not in use. */
export async function readTxModeFault(rig: Rig, settings: Settings): Promise<string | null> {
  const mode = settings.rig.split === 'rig' ? await rig.readTxMode?.() : null;
  return mode ? faultIn("The radio's Tx VFO", mode, acceptedModes(rig, settings)) : null;
}
