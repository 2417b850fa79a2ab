/** The decoder's entry: samples of one period in, decodes out. docs/decoder.md explains how it works. */
export { decodeChannels } from './decode-crossed.ts';
export { decodePeriod, scoutPeriod } from './decode-period.ts';
export type { DecodeOptions } from './options.ts';
export { MAX_KNOWN_STATIONS } from './prior-knowledge.ts';
