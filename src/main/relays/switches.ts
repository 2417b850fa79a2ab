/** Control lines and USB relay boards. */
import type { InhibitSettings } from '../../shared/station/hardware.ts';
import type { OnLost, Sense, Switch } from '../device/device.ts';
import type { SwitchAddress } from '../device/devices.ts';
import type { SerialPorts } from '../device/serial/ports.ts';

const BOARD_BAUD_RATE = 9600;
/** Neither board acknowledges these, so a stage relies on its delay. */
const BOARD_COMMANDS = {
  lcus: (channel: number, on: number) => [0xa0, channel, on, 0xa0 + channel + on],
  kmtronic: (channel: number, on: number) => [0xff, channel, on],
};

export async function openSwitch(
  ports: SerialPorts,
  { output, path, channel }: SwitchAddress,
  onLost: OnLost,
): Promise<Switch> {
  const isLine = output === 'rts' || output === 'dtr';
  const port = await ports.acquire(
    isLine ? { path, claims: [output] } : { path, baudRate: BOARD_BAUD_RATE, claims: [`relay ${channel}`] },
    onLost,
  );
  const set = (energised: boolean): Promise<void> =>
    isLine
      ? port.setLine(output, energised)
      : port.write(String.fromCharCode(...BOARD_COMMANDS[output](channel, Number(energised))));
  const close = async (): Promise<void> => {
    await set(false).catch(() => undefined);
    await port.close();
  };
  try {
    await set(false);
  } catch (error) {
    await port.close();
    throw error;
  }
  if (isLine) return { name: `${output.toUpperCase()} on ${path}`, set, close };
  return { name: `Relay ${channel} on ${path}`, set, close, detach: () => port.close() };
}

export async function openSense(ports: SerialPorts, { line, path }: InhibitSettings, onLost: OnLost): Promise<Sense> {
  if (line === 'none') throw new Error('No inhibit line is chosen');
  const port = await ports.acquire({ path, claims: [] }, onLost);
  return { name: `${line.toUpperCase()} on ${path}`, isHigh: () => port.readLine(line), close: () => port.close() };
}
