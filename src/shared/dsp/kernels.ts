/** The inner loops of src/kernels, and the memory that they work in. Each function is described at its source. */
import { fromBase64 } from '../base/base64.ts';
import { type KernelName, KERNELS_BASE64 } from './kernels.generated.ts';

type Kernel = (...values: (number | ArrayBufferView)[]) => number;

export interface Complex {
  readonly re: Float32Array;
  readonly im: Float32Array;
}

const PAGE_BYTES = 65_536;
/**
 * Arrays a power of two apart would compete for the same lines of the cache. Kernels may also read a little past an
 * end.
 */
const GAP_BYTES = 192;

// Only a shared memory can grow without making its views useless. No other thread sees it.
const memory = new WebAssembly.Memory({ initial: 16, maximum: 32_768, shared: true });
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(fromBase64(KERNELS_BASE64)), { env: { memory } });
const constantOf = (name: string): number => (exports[name] as WebAssembly.Global).value as number;
/** The number of codewords that a search of the code keeps. */
export const KEPT_WORDS = constantOf('KEPT_WORDS');
/** The work space that `tryInformationSet` needs. */
export const SEARCH_BYTES = constantOf('SEARCH_BYTES');
/** The steps of symbol timing in one cycle of the tone spacing. */
export const TIMING_STEPS = constantOf('TIMING_STEPS');
let nextByte = constantOf('FIRST_FREE_BYTE');

function addressOf(value: number | ArrayBufferView): number {
  if (typeof value === 'number') return value;
  if (value.buffer instanceof ArrayBuffer) throw new TypeError("That array is not in the kernels' memory");
  return value.byteOffset;
}

export const kernels = Object.fromEntries(
  Object.entries(exports).map(([name, run]): [string, Kernel] => [
    name,
    (...values) => (run as Kernel)(...values.map(addressOf)),
  ]),
) as Record<KernelName, Kernel>;

/**
 * Scratch memory is a stack. Every array that is made during `work` is freed when it ends, and must not be used after
 * that.
 */
export function withScratch<T>(work: () => T): T {
  const before = nextByte;
  try {
    return work();
  } finally {
    nextByte = before;
  }
}

function reserve(byteCount: number): number {
  const first = 64 * Math.ceil(nextByte / 64);
  nextByte = first + byteCount + GAP_BYTES;
  const shortBytes = nextByte - memory.buffer.byteLength;
  if (shortBytes > 0) memory.grow(Math.ceil(shortBytes / PAGE_BYTES));
  return first;
}

/** An array in scratch memory that is not cleared, so it holds whatever was there before. */
export function unsetFloats(length: number): Float32Array {
  const first = reserve(4 * length);
  return new Float32Array(memory.buffer, first, length);
}

/** An array in scratch memory: so many zeros, or a copy of another. */
export function floats(from: number | ArrayLike<number>): Float32Array {
  if (typeof from === 'number') return unsetFloats(from).fill(0);
  const array = unsetFloats(from.length);
  array.set(from);
  return array;
}

export function integers(from: number | ArrayLike<number>): Int32Array {
  const { buffer, byteOffset, length } = floats(typeof from === 'number' ? from : from.length);
  const array = new Int32Array(buffer, byteOffset, length);
  if (typeof from !== 'number') array.set(from);
  return array;
}

export function bytes(from: number | ArrayLike<number>): Uint8Array {
  const length = typeof from === 'number' ? from : from.length;
  const { buffer, byteOffset } = floats(Math.ceil(length / 4));
  const array = new Uint8Array(buffer, byteOffset, length);
  if (typeof from !== 'number') array.set(from);
  return array;
}

export const complex = (length: number, make: (length: number) => Float32Array = floats): Complex => ({
  re: make(length),
  im: make(length),
});

/** Rounds up to a multiple of four, since the kernels work on four values at a time. */
export const padded = (length: number): number => 4 * Math.ceil(length / 4);

/** The Fourier transform of each column, in place. */
export function transform({ re, im }: Complex, size: number, columns = 1): void {
  withScratch(() => kernels.fft(re, im, unsetFloats(size * columns), unsetFloats(size * columns), size, columns));
}

/** The inverse transform, without its factor of 1 / size. Swapping the real and imaginary parts gives it. */
export function transformBack({ re, im }: Complex, size: number, columns = 1): void {
  transform({ re: im, im: re }, size, columns);
}
