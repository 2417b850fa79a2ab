import { readdir } from 'node:fs/promises';
import type { DeviceList } from '../../../shared/contract/commands.ts';

/** The names under /dev/serial/by-id come first, since they stay the same when adapters are renumbered. */
export async function listSerialPorts(): Promise<DeviceList['serialPorts']> {
  const inDir = async (dir: string, pattern: RegExp, description: string): Promise<DeviceList['serialPorts']> =>
    (await readdir(dir).catch(() => []))
      .filter((name) => pattern.test(name))
      .map((name) => ({ path: `${dir}/${name}`, description }));
  const { SerialPort } = await import('serialport');
  const found = await SerialPort.list().then(
    (ports: { path: string; manufacturer?: string }[]) =>
      ports.map(({ path, manufacturer }) => ({ path, description: manufacturer ?? '' })),
    // The library needs udevadm on Linux.
    () => inDir('/dev', /^tty(USB|ACM|AMA|S)\d+$/, ''),
  );
  return [...(await inDir('/dev/serial/by-id', /./, 'keeps its name')), ...found];
}
