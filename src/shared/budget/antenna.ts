/** What an antenna gains, and what it loses by its aim, its polarisation and a beam narrower than its target. */
import { decibels, powerRatioOf, RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { wavelengthMetres } from './equations.ts';

export interface Beam {
  readonly gainDbi: number;
  /** At half power. */
  readonly beamwidthDeg: number;
}

/** Gain times the square of the beamwidth, as in Table 30.3. */
const BEAM_AREAS_SQUARE_DEG = { yagis: 32_400, dish: 27_000 };
/** For each doubling of an array, less its phasing lines. */
const STACKING_DB = 2.95;
const GROUND = { permittivity: 13, roughnessMetres: 0.3 };
/** No beam's skirts fall further than this. */
const MAX_POINTING_LOSS_DB = 25;

function beamOfGain(gainDbi: number, kind: keyof typeof BEAM_AREAS_SQUARE_DEG): Beam {
  return { gainDbi, beamwidthDeg: Math.sqrt(BEAM_AREAS_SQUARE_DEG[kind] / powerRatioOf(gainDbi)) };
}

/** Equation 10. */
export function yagiArray(count: number, boomMetres: number, frequencyHz: number): Beam {
  const oneDbi = 8.1 * Math.log10(boomMetres / wavelengthMetres(frequencyHz)) + 11.4;
  return beamOfGain(oneDbi + STACKING_DB * Math.log2(count), 'yagis');
}

/** Equation 11, for 55% efficiency. */
export function dish(diameterMetres: number, frequencyHz: number): Beam {
  return beamOfGain(20 * Math.log10(diameterMetres / wavelengthMetres(frequencyHz)) + 7.3, 'dish');
}

/** A Gaussian beam's power, of 1 on its axis. */
export function beamResponse(offDeg: number, beamwidthDeg: number): number {
  return 2 ** (-4 * (offDeg / beamwidthDeg) ** 2);
}

export function pointingLossDb(offDeg: number, beamwidthDeg: number): number {
  return Math.min(MAX_POINTING_LOSS_DB, decibels(1 / beamResponse(offDeg, beamwidthDeg)));
}

/** The mean of `beamResponse` over an evenly bright disc on the axis. */
export function meanOverDisc(diameterDeg: number, beamwidthDeg: number): number {
  const x = Math.LN2 * (diameterDeg / beamwidthDeg) ** 2;
  return -Math.expm1(-x) / x;
}

/** Figure 30.2. With `scatteredDb`, the part of an echo that the Moon turns into the other polarisation fills the null. */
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
