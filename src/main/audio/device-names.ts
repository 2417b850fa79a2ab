/** Sound devices are remembered by name. Their numbers change whenever something is plugged in. */

export type Side = 'input' | 'output';

/** As PortAudio describes it. */
export interface SoundDevice {
  readonly id: number;
  readonly name: string;
  readonly hostAPIName: string;
  readonly maxInputChannels: number;
  readonly maxOutputChannels: number;
  readonly defaultHighOutputLatency: number;
}

export const channelsOf = (device: SoundDevice, side: Side): number =>
  side === 'input' ? device.maxInputChannels : device.maxOutputChannels;

/** Windows offers each card through several interfaces, so there the name includes the interface. */
function fullName({ name, hostAPIName }: SoundDevice): string {
  return ['ALSA', 'Core Audio'].includes(hostAPIName) ? name : `${name} [${hostAPIName}]`;
}

/** The name without the card number that ALSA and Windows put in, which changes when cards are plugged in. */
function stableName(device: SoundDevice): string {
  return fullName(device)
    .replace(/\(hw:\d+,/, '(hw:*,')
    .replace(/\(\d+- /, '(');
}

/** Two cards of one model (twins) keep their numbers in their names, so that one can never stand in for the other. */
export function namesOf(devices: readonly SoundDevice[], side: Side): string[] {
  const usable = devices.filter((device) => channelsOf(device, side) > 0);
  const hasTwin = (device: SoundDevice): boolean =>
    usable.some((other) => other !== device && stableName(other) === stableName(device));
  // On Windows the first twin has no number, so its own name would match the other.
  return [...new Set(usable.map((device) => (hasTwin(device) ? `${fullName(device)} (exactly)` : stableName(device))))];
}

export function findDevice(devices: readonly SoundDevice[], side: Side, name: string): SoundDevice {
  const matches = devices.filter(
    (device) =>
      channelsOf(device, side) > 0 &&
      [stableName(device), fullName(device), `${fullName(device)} (exactly)`].includes(name),
  );
  if (matches.length === 0) throw new Error(`"${name}" is not there, or another program has it`);
  if (matches.length > 1) throw new Error(`There is more than one "${name}". Choose it again in Settings`);
  return matches[0];
}
