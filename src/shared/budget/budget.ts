/** A whole link budget: our own echo, and both ways with a partner. */
import { type Exposure, exposureOf } from './exposure.ts';
import { type End, type Link, linkOf } from './link.ts';
import { type Margin, marginsOf } from './margins.ts';

export const DIRECTIONS = { ownEcho: 'Own echo', atDx: 'You at DX', fromDx: 'DX at you' } as const;
export type Budget = Record<keyof typeof DIRECTIONS, Link & { readonly margins: Margin[] }> & {
  readonly exposure: Exposure;
};

/** `mismatchDeg` is the polarisation mismatch, which is taken to be the same in each direction. */
export function budgetOf(own: End, dx: End, mismatchDeg: number, spreadHz: number): Budget {
  const between = (from: End, to: End): Budget['ownEcho'] => {
    const link = linkOf(from, to, mismatchDeg);
    return { ...link, margins: marginsOf(link.snrDb, from.terminal.powerWatts, spreadHz) };
  };
  return {
    ownEcho: between(own, own),
    atDx: between(own, dx),
    fromDx: between(dx, own),
    exposure: exposureOf(own.terminal, own.scene.frequencyHz),
  };
}
