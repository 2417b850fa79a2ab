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
