/** The 72 bits of a JT65 message, as four fields and as twelve 6-bit symbols. */

export interface Payload {
  readonly first: number; // 28 bits
  readonly second: number; // 28 bits
  readonly isFreeText: boolean;
  readonly third: number; // 15 bits
}

export function bitsToSymbols(bits: bigint): number[] {
  return Array.from({ length: 12 }, (_, i) => Number((bits >> BigInt(66 - 6 * i)) & 63n));
}

export function symbolsToBits(symbols: Iterable<number>): bigint {
  return [...symbols].reduce((bits, symbol) => (bits << 6n) | BigInt(symbol), 0n);
}

export function payloadToSymbols({ first, second, isFreeText, third }: Payload): number[] {
  return bitsToSymbols((BigInt(first) << 44n) | (BigInt(second) << 16n) | (BigInt(isFreeText) << 15n) | BigInt(third));
}

export function symbolsToPayload(symbols: Iterable<number>): Payload {
  const bits = symbolsToBits(symbols);
  return {
    first: Number(bits >> 44n),
    second: Number((bits >> 16n) & 0xfffffffn),
    isFreeText: ((bits >> 15n) & 1n) === 1n,
    third: Number(bits & 0x7fffn),
  };
}
