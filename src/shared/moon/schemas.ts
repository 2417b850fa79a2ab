/** The Moon's figures and the link budget's predictions, in the form that consoles and the command line receive. */
import { z } from 'zod';

export const pointingSchema = z.object({ azimuthDeg: z.number(), elevationDeg: z.number() });

/** Every `dx` figure, and the polarisation offset, is null without the partner's locator. */
export const moonFiguresSchema = pointingSchema.extend({
  rangeKm: z.number(),
  riseUtcMs: z.number().nullable(),
  setUtcMs: z.number().nullable(),
  echoDelaySeconds: z.number(),
  selfDopplerHz: z.number(),
  selfSpreadHz: z.number(),
  dxAzimuthDeg: z.number().nullable(),
  dxElevationDeg: z.number().nullable(),
  dxRangeKm: z.number().nullable(),
  dxRiseUtcMs: z.number().nullable(),
  dxSetUtcMs: z.number().nullable(),
  dxDelaySeconds: z.number().nullable(),
  dxDopplerHz: z.number().nullable(),
  dxSpreadHz: z.number().nullable(),
  polarisationOffsetDeg: z.number().nullable(),
});
export type MoonFigures = z.infer<typeof moonFiguresSchema>;

/** What the link budget predicts. An SNR is in 2500 Hz, and is null while the Moon is down at either end. */
export const linkPredictionSchema = z.object({
  skyTemperatureK: z.number(),
  degradationDb: z.number(),
  echoSnrDb: z.number().nullable(),
  dxSnrDb: z.number().nullable(),
});
export type LinkPrediction = z.infer<typeof linkPredictionSchema>;
