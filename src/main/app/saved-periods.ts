/** Received periods, as WAV files. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PERIOD_RATE_HZ } from '../../shared/dsp/sample-rate.ts';
import { formatWav } from '../../shared/dsp/wav.ts';

/** YYMMDD_HHMM, with seconds for periods under a minute. WSJT-X takes a file's time from such a name. */
function fileNameOf(periodUtcMs: number, periodMs: number): string {
  const time = new Date(periodUtcMs).toISOString().slice(2, periodMs < 60_000 ? 19 : 16);
  return `${time.replace(/[-:]/g, '').replace('T', '_')}.wav`;
}

/** Fills the period out with silence. It waits for the disk, so the engine's thread must never call it. */
export function savePeriod(
  dir: string,
  periodUtcMs: number,
  samples: Float32Array,
  periodMs: number,
  crossSamples?: Float32Array,
): void {
  const channels = crossSamples ? [samples, crossSamples] : [samples];
  const interleaved = new Float32Array((channels.length * PERIOD_RATE_HZ * periodMs) / 1000).map(
    (_, i) => channels[i % channels.length][Math.floor(i / channels.length)] ?? 0,
  );
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, fileNameOf(periodUtcMs, periodMs)), formatWav(interleaved, PERIOD_RATE_HZ, channels.length));
}
