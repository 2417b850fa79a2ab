/** A station's antenna, transmitter and receiver, as a link budget needs them. */
import { z } from 'zod';

const lossDb = z.number().min(0).max(30);

export const receiverStageSchema = z.strictObject({
  /** A cable is a stage with a negative gain, and a noise figure equal to its loss. */
  gainDb: z.number().min(-60).max(80),
  noiseFigureDb: z.number().min(0).max(60),
});

export const terminalSchema = z.strictObject({
  gainDbi: z.number().min(0).max(80),
  beamwidthDeg: z.number().min(0.05).max(90),
  powerWatts: z.number().positive().max(100_000),
  txFeedLossDb: lossDb,
  /** The loss between the antenna and the first receiver stage. */
  rxFeedLossDb: lossDb,
  receiverStages: z.array(receiverStageSchema).min(1).max(6),
  /** The antenna's height above level ground, for ground gain. 0 leaves ground gain out. */
  heightMetres: z.number().min(0).max(300),
});
export type Terminal = z.infer<typeof terminalSchema>;

export const fluxReadingSchema = z.strictObject({
  frequencyMhz: z.number().min(20).max(100_000),
  fluxSfu: z.number().min(0.01).max(100_000),
});
