/** The search of a whole band: I/Q samples in, jobs for the decoder out. docs/band-search.md explains how it works. */
export { type BandDecode, isSameBandSignal, mergedBandDecodes } from './band-decode.ts';
export { BandSearch } from './band-search.ts';
export { ChannelPhaseEstimator, type PhaseEstimate } from './channel-phase.ts';
export type { BandRow } from './channeliser.ts';
export { type BandKnowledge, decodeBandJob, lookAt } from './decode-job.ts';
export type { BandJob } from './job.ts';
export type { BandListener, BandPeriod, BandSearchSettings } from './settings.ts';
