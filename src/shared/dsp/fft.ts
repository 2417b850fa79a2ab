/** Typed, buffer-reusing access to fft.js. Complex arrays hold real and imaginary parts in turn. */
import Transform from 'fft.js';

export class Fft {
  static readonly #bySize = new Map<number, Fft>();
  readonly #transform: Transform;
  readonly #output: Float64Array;

  private constructor(size: number) {
    this.#transform = new Transform(size);
    this.#output = new Float64Array(2 * size);
  }

  /** `size` is a power of two. Each result stays valid until the next transform of that size. */
  static of(size: number): Fft {
    let fft = Fft.#bySize.get(size);
    if (!fft) Fft.#bySize.set(size, (fft = new Fft(size)));
    return fft;
  }

  complex(input: Float64Array): Float64Array {
    this.#transform.transform(this.#output, input);
    return this.#output;
  }

  /** Only the bins up to half the size are filled. */
  real(input: Float64Array): Float64Array {
    this.#transform.realTransform(this.#output, input);
    return this.#output;
  }
}

export function powerAt(complex: Float32Array | Float64Array, index: number): number {
  return complex[2 * index] ** 2 + complex[2 * index + 1] ** 2;
}
