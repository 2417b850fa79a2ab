/** The ways of sharing the Doppler correction between two stations. They are WSJT-X's, under its names. */

export const DOPPLER_METHODS = ['none', 'constantOnMoon', 'fullToDx', 'ownEcho', 'onDxEcho', 'callDx'] as const;
export type DopplerMethod = (typeof DOPPLER_METHODS)[number];

/**
 * Doppler shifts as fractions of the frequency: `self` for our own echo, and `mutual` for the path between us and
 * the partner. `mutual` is null without the partner's locator.
 */
export interface DopplerRatios {
  readonly self: number;
  readonly mutual: number | null;
}

/** The receive and transmit corrections to add to the sked frequency, as fractions of that frequency. */
export function dopplerCorrections(method: DopplerMethod, ratios: DopplerRatios): { rx: number; tx: number } {
  const { self } = ratios;
  const mutual = ratios.mutual ?? 0;
  switch (method) {
    case 'none':
      return { rx: 0, tx: 0 };
    case 'constantOnMoon':
      return { rx: self / 2, tx: -self / 2 };
    case 'fullToDx':
      return { rx: mutual, tx: -mutual };
    case 'ownEcho':
      return { rx: self, tx: 0 };
    case 'onDxEcho':
      return { rx: mutual, tx: mutual - self };
    case 'callDx':
      return { rx: 0, tx: -self };
  }
}

export function needsDxGrid(method: DopplerMethod): boolean {
  return method === 'fullToDx' || method === 'onDxEcho';
}
