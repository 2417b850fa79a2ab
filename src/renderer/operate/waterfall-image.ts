/** Paints waterfall rows, newest at the top. */
import { fromBase64 } from '../../shared/base/base64.ts';
import type { WaterfallRow } from '../../shared/contract/events.ts';
import { clamp } from '../../shared/dsp/numbers.ts';
import { WATERFALL } from '../../shared/dsp/waterfall-scale.ts';

/** The colour at each level above the noise. Brightness rises throughout, so no step depends on hue alone. */
const STOPS = [
  { db: -3, rgb: [4, 7, 18] },
  { db: 1.5, rgb: [14, 32, 74] },
  { db: 3.5, rgb: [24, 104, 160] },
  { db: 5.5, rgb: [70, 200, 180] },
  { db: 9, rgb: [250, 230, 110] },
  { db: 20, rgb: [255, 255, 255] },
];
const OPAQUE = 255;
const TRANSMITTING = [40, 18, 20, OPAQUE];

/** The RGBA colour of one of a row's 256 levels, interpolated between the stops. */
function colourOf(step: number): number[] {
  const db = clamp((step - WATERFALL.floorStep) / WATERFALL.stepsPerDb, STOPS[0].db, STOPS.at(-1)!.db);
  const highIndex = STOPS.findIndex((stop, index) => index > 0 && stop.db >= db);
  const low = STOPS[highIndex - 1];
  const high = STOPS[highIndex];
  const rgb = low.rgb.map((value, i) => value + ((high.rgb[i] - value) * (db - low.db)) / (high.db - low.db));
  return [...rgb, OPAQUE];
}

const PALETTE = Array.from({ length: 256 }, (_, step) => colourOf(step));

const pixelCache = new WeakMap<WaterfallRow, Uint8ClampedArray>();

function pixelsOf(row: WaterfallRow): Uint8ClampedArray {
  let pixels = pixelCache.get(row);
  if (!pixels) {
    const steps = fromBase64(row.levelsBase64);
    pixels = new Uint8ClampedArray(4 * steps.length);
    for (const [bin, step] of steps.entries()) pixels.set(row.transmitting ? TRANSMITTING : PALETTE[step], 4 * bin);
    pixelCache.set(row, pixels);
  }
  return pixels;
}

export function paintWaterfall(canvas: HTMLCanvasElement, newestFirst: readonly WaterfallRow[]): void {
  const image = new ImageData(canvas.width, canvas.height);
  for (const [y, row] of newestFirst.slice(0, canvas.height).entries())
    image.data.set(pixelsOf(row), 4 * canvas.width * y);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
