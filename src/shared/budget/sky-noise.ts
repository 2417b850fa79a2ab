/** The sky's temperature along the Moon's path. */
import { modulo } from '../dsp/numbers.ts';

export interface EclipticPlace {
  /** Of J2000. */
  readonly longitudeDeg: number;
  readonly latitudeDeg: number;
}

export const COSMIC_BACKGROUND_K = 2.7;
const SPECTRAL_INDEX = -2.6;
const SURVEY_HZ = 408e6;
/** The coldest sky that the Moon comes near, as WSJT-X takes it for degradation. */
const COLDEST_408_K = 13;

/*
 * Gaussian ridges across the ecliptic, fitted by least squares in log T to the 408 MHz survey of Haslam, Salter,
 * Stoffel and Wilson (A&AS 47, 1982), within 5° of the ecliptic, smoothed to beams of 5°, 15° and 30°. A ridge moves in
 * longitude by `slope` and brightens by `tilt` for each degree of latitude. `dilution` is how a wide beam lowers it.
 */
const FLOOR_408_K = 14.3;
const RIDGES: readonly (readonly [
  deg: number,
  slope: number,
  widthDeg: number,
  k: number,
  tilt: number,
  dilution: number,
])[] = [
  [269.4, 0.509, 9.24, 268, -0.021, 1.49],
  [267.4, 0.559, 30.3, 50.3, -0.006, 0],
  [260, 0.144, 113, 21.2, 0.001, 0],
  [90.13, -0.092, 34.7, 22.8, -0.011, 1.31],
  [44.72, 0.524, 70.5, 11, 0.023, 1.38],
  [187.3, 0.079, 5.9, 6.96, 0.07, 1.07],
];
const FITTED_BEAMS_DEG = { min: 5, max: 40 };

/** The Galaxy's share of a temperature at 408 MHz, at another frequency. */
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
  for (const [deg, slope, widthDeg, k, tilt, dilution] of RIDGES) {
    const seenDeg = Math.sqrt(widthDeg ** 2 + beamDeg ** 2);
    const offDeg = modulo(longitudeDeg - deg - slope * latitudeDeg + 180, 360) - 180;
    surveyK +=
      k *
      Math.exp(dilution * Math.log(widthDeg / seenDeg) + tilt * latitudeDeg - 4 * Math.LN2 * (offDeg / seenDeg) ** 2);
  }
  return COSMIC_BACKGROUND_K + galacticK(surveyK - COSMIC_BACKGROUND_K, frequencyHz);
}

export function coldestSkyK(frequencyHz: number): number {
  return COSMIC_BACKGROUND_K + galacticK(COLDEST_408_K, frequencyHz);
}

/** What Table 30.2 takes for the Galaxy: 160 K in the main beam and 70 K in the sidelobes, at 144 MHz. */
export function typicalSkyK(frequencyHz: number): number {
  return COSMIC_BACKGROUND_K + 230 * (frequencyHz / 144e6) ** SPECTRAL_INDEX;
}
