/** The Moon panel. Every `dx` figure, and the polarisation offset, is null without the partner's locator. */
import { z } from 'zod';

const figure = z.number();
const optional = z.number().nullable();

export const pointingSchema = z.object({ azimuthDeg: figure, elevationDeg: figure });

export const moonFiguresSchema = pointingSchema.extend({
  rangeKm: figure,
  riseUtcMs: optional,
  setUtcMs: optional,
  echoDelaySeconds: figure,
  selfDopplerHz: figure,
  selfSpreadHz: figure,
  dxAzimuthDeg: optional,
  dxElevationDeg: optional,
  dxRangeKm: optional,
  dxRiseUtcMs: optional,
  dxSetUtcMs: optional,
  dxDelaySeconds: optional,
  dxDopplerHz: optional,
  dxSpreadHz: optional,
  polarisationOffsetDeg: optional,
});
export type MoonFigures = z.infer<typeof moonFiguresSchema>;

/** What the link budget expects. An SNR is in 2500 Hz, and is null while the Moon is down at either end. */
export const outlookSchema = z.object({
  skyTemperatureK: figure,
  degradationDb: figure,
  echoSnrDb: optional,
  dxSnrDb: optional,
});
export type Outlook = z.infer<typeof outlookSchema>;
