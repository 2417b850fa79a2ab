import type { z } from 'zod';

/** "rig.leadMs" becomes "Rig › lead ms". */
function nameOf(path: readonly PropertyKey[]): string {
  const words = path.map((key) =>
    typeof key === 'number' ? key + 1 : String(key).replace(/[A-Z]/g, ' $&').toLowerCase(),
  );
  return words.join(' › ').replace(/^./, (letter) => letter.toUpperCase());
}

/** Validates a value. On failure it throws a one-line Error for the operator, naming the first bad field. */
export function parseOrExplain<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error((path.length ? `${nameOf(path)}: ${message}` : message).slice(0, 300));
}
