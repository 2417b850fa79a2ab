/** The 72 bits of a JT65 message, as four fields and as twelve 6-bit symbols. */

export interface Payload {
  readonly first: number; // 28 bits
  readonly second: number; // 28 bits
  readonly isFreeText: boolean;
  readonly third: number; // 15 bits
}

export function payloadToSymbols({ first, second, isFreeText, third }: Payload): number[] {
  const bits = (BigInt(first) << 44n) | (BigInt(second) << 16n) | (BigInt(isFreeText) << 15n) | BigInt(third);
  return Array.from({ length: 12 }, (_, i) => Number((bits >> BigInt(66 - 6 * i)) & 63n));
}

export function symbolsToPayload(symbols: Iterable<number>): Payload {
  let bits = 0n;
  for (const symbol of symbols) bits = (bits << 6n) | BigInt(symbol);
  return {
    first: Number(bits >> 44n),
    second: Number((bits >> 16n) & 0xfffffffn),
    isFreeText: ((bits >> 15n) & 1n) === 1n,
    third: Number(bits & 0x7fffn),
  };
}
