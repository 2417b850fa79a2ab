/** Paints waterfall rows, newest at the top. */
import { fromBase64 } from '../../shared/base/base64.ts';
import type { WaterfallRow } from '../../shared/contract/events.ts';
import { clamp } from '../../shared/dsp/numbers.ts';
import { WATERFALL } from '../../shared/dsp/waterfall-scale.ts';

/** Decibels over the noise, and their colours. Brightness rises all the way, so no step depends on hue. */
const STOPS = [
  [-3, 4, 7, 18],
  [1.5, 14, 32, 74],
  [3.5, 24, 104, 160],
  [5.5, 70, 200, 180],
  [9, 250, 230, 110],
  [20, 255, 255, 255],
];
const TRANSMITTING = [40, 18, 20, 255];

const PALETTE = Array.from({ length: 256 }, (_, step) => {
  const db = clamp((step - WATERFALL.floorStep) / WATERFALL.stepsPerDb, STOPS[0][0], STOPS.at(-1)![0]);
  const upper = Math.max(
    1,
    STOPS.findIndex(([stopDb]) => stopDb >= db),
  );
  const [[lowDb, ...low], [highDb, ...high]] = STOPS.slice(upper - 1);
  return [...low.map((value, i) => value + ((high[i] - value) * (db - lowDb)) / (highDb - lowDb)), 255];
});

const painted = new WeakMap<WaterfallRow, Uint8ClampedArray>();

function pixelsOf(row: WaterfallRow): Uint8ClampedArray {
  let pixels = painted.get(row);
  if (!pixels) {
    const steps = fromBase64(row.levelsBase64);
    pixels = new Uint8ClampedArray(4 * steps.length);
    for (const [bin, step] of steps.entries()) pixels.set(row.transmitting ? TRANSMITTING : PALETTE[step], 4 * bin);
    painted.set(row, pixels);
  }
  return pixels;
}

export function paintWaterfall(canvas: HTMLCanvasElement, newestFirst: readonly WaterfallRow[]): void {
  const image = new ImageData(canvas.width, canvas.height);
  for (const [y, row] of newestFirst.slice(0, canvas.height).entries())
    image.data.set(pixelsOf(row), 4 * canvas.width * y);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
