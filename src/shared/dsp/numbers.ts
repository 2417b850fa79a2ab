export const RADIANS_PER_DEGREE = Math.PI / 180;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The remainder with the sign of the divisor. */
export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

export function roundTo(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0; // adding zero turns −0 into 0
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function quantile(values: ArrayLike<number>, fraction: number): number {
  return Float32Array.from(values).sort()[Math.floor(fraction * (values.length - 1))];
}

export function decibels(powerRatio: number): number {
  return 10 * Math.log10(powerRatio);
}

/** The first of those that score highest. */
export function bestOf<T>(items: readonly T[], scoreOf: (item: T) => number): T {
  const scores = items.map(scoreOf);
  return items[scores.reduce((best, score, i) => (score > scores[best] ? i : best), 0)];
}

export function powerRatioOf(db: number): number {
  return 10 ** (db / 10);
}

export function signed(value: number, decimals = 0): string {
  const rounded = roundTo(value, decimals);
  return `${rounded > 0 ? '+' : ''}${rounded.toFixed(decimals)}`;
}
