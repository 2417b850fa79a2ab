import type { Decode, DecodeOptions } from './decode.ts';
import { decodeJt65 } from './jt65/decoder/decode.ts';
import { isQ65, PERIOD_RATE_HZ } from './modes.ts';
import { decodeQ65 } from './q65/decoder/decode.ts';

/** `samples` begin with the period, at the period's sample rate. */
export function decodePeriod(samples: Float32Array, options: DecodeOptions): Decode[] {
  const { mode } = options;
  return isQ65(mode)
    ? decodeQ65(samples, PERIOD_RATE_HZ, { ...options, mode })
    : decodeJt65(samples, PERIOD_RATE_HZ, { ...options, mode });
}
