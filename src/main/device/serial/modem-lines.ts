/**
 * Sets RTS and DTR with Linux's own ioctl. serialport's `set()` clears break first, and gives up before it touches
 * either line if the adapter has no break. A CP2105's second port and the CH343 have none.
 */
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import type Koffi from 'koffi';

/** From Linux's asm-generic/ioctls.h and termios.h, which x86, Arm, PowerPC and RISC-V share. */
const TIOCMSET = 0x5418;
const TIOCM_DTR = 0x002;
const TIOCM_RTS = 0x004;

type Ioctl = (fd: number, request: number, bits: number[]) => Promise<number>;

let ioctl: Promise<Ioctl> | undefined;

/** The library is optional, so it is kept out of the bundle. Only the few ports that need it ever load it. */
async function loadIoctl(): Promise<Ioctl> {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const call = koffi.load(null).func('int ioctl(int fd, unsigned long request, const int *bits)');
  return promisify(call.async) as Ioctl;
}

/** Resolves with whether the lines were set. */
export async function setModemLines(fd: number | null | undefined, rts: boolean, dtr: boolean): Promise<boolean> {
  if (process.platform !== 'linux' || typeof fd !== 'number') return false;
  const bits = (rts ? TIOCM_RTS : 0) | (dtr ? TIOCM_DTR : 0);
  ioctl ??= loadIoctl();
  const status = await ioctl.then((call) => call(fd, TIOCMSET, [bits])).catch(() => -1);
  return status === 0;
}
