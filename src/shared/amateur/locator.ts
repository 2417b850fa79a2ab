/** Maidenhead locators. */

export interface Place {
  readonly latitudeDeg: number;
  readonly longitudeDeg: number;
}

export const LOCATOR_PATTERN = /^[A-R]{2}\d\d([A-X]{2}(\d\d)?)?$/;
const DIVISIONS = [18, 10, 24, 10];

/** The centre of a locator of 4, 6 or 8 characters, in either case. */
export function placeOf(locator: string): Place {
  const text = locator.toUpperCase();
  if (!LOCATOR_PATTERN.test(text)) throw new RangeError(`"${locator}" is not a locator such as FN42 or FN42hn`);
  const fraction = (axis: number): number =>
    DIVISIONS.slice(0, text.length / 2).reduceRight(
      (finer, divisions, pair) => (text.charCodeAt(2 * pair + axis) - (pair % 2 ? 48 : 65) + finer) / divisions,
      0.5,
    );
  return { longitudeDeg: 360 * fraction(0) - 180, latitudeDeg: 180 * fraction(1) - 90 };
}

/** The first that is a locator, or a later and finer one within it. Empty if there is none. */
export function bestGrid(grids: readonly string[]): string {
  return grids
    .filter((grid) => LOCATOR_PATTERN.test(grid))
    .reduce((best, grid) => (grid.startsWith(best) ? grid : best), '');
}
