/**
 * Antenna gain and beamwidth, ground gain, and the losses from pointing, polarisation and a beam narrower than the
 * Moon. Equations, tables and figures are those of the ARRL Handbook 2010, chapter 30.
 */
import { decibels, powerRatioOf, RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { wavelengthMetres } from './equations.ts';

export interface Beam {
  readonly gainDbi: number;
  /** The full width between the half-power points. */
  readonly beamwidthDeg: number;
}

/** Gain (as a power ratio) times the square of the beamwidth. The values are those implied by Handbook Table 30.3. */
const BEAM_AREAS_SQUARE_DEG = { yagis: 32_400, dish: 27_000 };
/** The gain from each doubling of an array, after the loss in its phasing lines. */
const STACKING_GAIN_DB = 2.95;
const GROUND = { permittivity: 13, roughnessMetres: 0.3 };
/** A Gaussian beam falls without limit, but a real antenna has sidelobes, so the pointing loss is capped. */
const MAX_POINTING_LOSS_DB = 25;

function beamOfGain(gainDbi: number, kind: keyof typeof BEAM_AREAS_SQUARE_DEG): Beam {
  return { gainDbi, beamwidthDeg: Math.sqrt(BEAM_AREAS_SQUARE_DEG[kind] / powerRatioOf(gainDbi)) };
}

/** A stack of long Yagis. The gain of one follows from its boom length in wavelengths (Handbook equation 10). */
export function yagiArray(count: number, boomMetres: number, frequencyHz: number): Beam {
  const singleYagiDbi = 8.1 * Math.log10(boomMetres / wavelengthMetres(frequencyHz)) + 11.4;
  return beamOfGain(singleYagiDbi + STACKING_GAIN_DB * Math.log2(count), 'yagis');
}

/** A parabolic dish of 55% aperture efficiency (Handbook equation 11). */
export function dish(diameterMetres: number, frequencyHz: number): Beam {
  return beamOfGain(20 * Math.log10(diameterMetres / wavelengthMetres(frequencyHz)) + 7.3, 'dish');
}

/** The power pattern of a Gaussian beam, relative to its peak. */
export function beamResponse(offAxisDeg: number, beamwidthDeg: number): number {
  return 2 ** (-4 * (offAxisDeg / beamwidthDeg) ** 2);
}

export function pointingLossDb(offAxisDeg: number, beamwidthDeg: number): number {
  return Math.min(MAX_POINTING_LOSS_DB, decibels(1 / beamResponse(offAxisDeg, beamwidthDeg)));
}

/** The mean of `beamResponse` over a uniformly bright disc that is centred in the beam. */
export function meanOverDisc(diameterDeg: number, beamwidthDeg: number): number {
  const x = Math.LN2 * (diameterDeg / beamwidthDeg) ** 2;
  return -Math.expm1(-x) / x;
}

/**
 * The cos² loss between misaligned linear polarisations (Handbook Figure 30.2). `scatteredDb` is the relative
 * level that the Moon scatters into the cross polarisation, which fills in the null at 90°.
 */
export function polarisationLossDb(mismatchDeg: number, scatteredDb = -Infinity): number {
  const aligned = Math.cos(mismatchDeg * RADIANS_PER_DEGREE) ** 2;
  return decibels(1 / (aligned + (1 - aligned) * powerRatioOf(scatteredDb)));
}

/**
 * The direct ray plus one reflected from level, average ground, for a horizontally polarised antenna aimed at the Moon.
 * Fresnel's coefficient is reduced by the beam's skirt, and by the scatter of phase that rough ground gives.
 */
export function groundGainDb(
  elevationDeg: number,
  heightMetres: number,
  beamwidthDeg: number,
  frequencyHz: number,
): number {
  if (heightMetres === 0 || elevationDeg <= 0) return 0;
  const sine = Math.sin(elevationDeg * RADIANS_PER_DEGREE);
  const root = Math.sqrt(GROUND.permittivity - 1 + sine ** 2);
  const radiansPerMetre = (4 * Math.PI * sine) / wavelengthMetres(frequencyHz);
  const reflected =
    ((sine - root) / (sine + root)) *
    Math.exp(-((radiansPerMetre * GROUND.roughnessMetres) ** 2) / 2) *
    Math.sqrt(beamResponse(2 * elevationDeg, beamwidthDeg));
  return decibels(1 + reflected ** 2 + 2 * reflected * Math.cos(radiansPerMetre * heightMetres));
}
