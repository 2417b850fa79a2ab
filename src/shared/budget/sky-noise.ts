/** The sky's temperature along the Moon's path. */
import { modulo } from '../dsp/numbers.ts';

/** Ecliptic coordinates, of epoch J2000. */
export interface EclipticPlace {
  readonly longitudeDeg: number;
  readonly latitudeDeg: number;
}

export const COSMIC_BACKGROUND_K = 2.7;
const SPECTRAL_INDEX = -2.6;
const SURVEY_HZ = 408e6;
/** The coldest sky near the Moon's path, at 408 MHz. It is the reference that WSJT-X uses for degradation. */
const COLDEST_408_K = 13;

/*
 * Gaussian ridges across the ecliptic, fitted by least squares in log T to the 408 MHz survey of Haslam, Salter,
 * Stoffel and Wilson (A&AS 47, 1982), within 5° of the ecliptic, smoothed to beams of 5°, 15° and 30°. For each degree
 * of ecliptic latitude, a ridge moves by `slope` degrees of longitude and its log T rises by `tilt`. A wide beam lowers
 * its peak by (true width / smoothed width) to the power `dilution`.
 */
const FLOOR_408_K = 14.3;
const RIDGES = [
  { centreDeg: 269.4, slope: 0.509, widthDeg: 9.24, peakK: 268, tilt: -0.021, dilution: 1.49 },
  { centreDeg: 267.4, slope: 0.559, widthDeg: 30.3, peakK: 50.3, tilt: -0.006, dilution: 0 },
  { centreDeg: 260, slope: 0.144, widthDeg: 113, peakK: 21.2, tilt: 0.001, dilution: 0 },
  { centreDeg: 90.13, slope: -0.092, widthDeg: 34.7, peakK: 22.8, tilt: -0.011, dilution: 1.31 },
  { centreDeg: 44.72, slope: 0.524, widthDeg: 70.5, peakK: 11, tilt: 0.023, dilution: 1.38 },
  { centreDeg: 187.3, slope: 0.079, widthDeg: 5.9, peakK: 6.96, tilt: 0.07, dilution: 1.07 },
];
const FITTED_BEAMS_DEG = { min: 5, max: 40 };

/** Scales a galactic noise temperature from 408 MHz to another frequency. */
function galacticK(surveyK: number, frequencyHz: number): number {
  return surveyK * (frequencyHz / SURVEY_HZ) ** SPECTRAL_INDEX;
}

export function skyTemperatureK(
  { longitudeDeg, latitudeDeg }: EclipticPlace,
  frequencyHz: number,
  beamwidthDeg: number,
): number {
  const beamDeg = Math.min(FITTED_BEAMS_DEG.max, Math.max(FITTED_BEAMS_DEG.min, beamwidthDeg));
  let surveyK = FLOOR_408_K;
  for (const { centreDeg, slope, widthDeg, peakK, tilt, dilution } of RIDGES) {
    const smoothedWidthDeg = Math.sqrt(widthDeg ** 2 + beamDeg ** 2);
    const offCentreDeg = modulo(longitudeDeg - centreDeg - slope * latitudeDeg + 180, 360) - 180;
    const logPeakScale = dilution * Math.log(widthDeg / smoothedWidthDeg) + tilt * latitudeDeg;
    surveyK += peakK * Math.exp(logPeakScale - 4 * Math.LN2 * (offCentreDeg / smoothedWidthDeg) ** 2);
  }
  return COSMIC_BACKGROUND_K + galacticK(surveyK - COSMIC_BACKGROUND_K, frequencyHz);
}

export function coldestSkyK(frequencyHz: number): number {
  return COSMIC_BACKGROUND_K + galacticK(COLDEST_408_K, frequencyHz);
}

/**
 * The typical sky of the ARRL Handbook 2010, Table 30.2. At 144 MHz the Galaxy adds 230 K: 160 K in the main beam
 * and 70 K in the sidelobes.
 */
export function typicalSkyK(frequencyHz: number): number {
  return COSMIC_BACKGROUND_K + 230 * (frequencyHz / 144e6) ** SPECTRAL_INDEX;
}
