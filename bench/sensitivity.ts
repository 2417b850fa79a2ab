/**
 * Our decoder against jt9, on the same files from WSJT-X's simulators, searching ±100 Hz.
 * Usage: sensitivity.ts [FILES_PER_POINT] [--only=PATTERN] [--decoders=jt9,deep,fast] [--keep=DIR] [--draw=FILE.svg]
 */
import { writeFileSync } from 'node:fs';
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { resample } from '../src/shared/dsp/resampler.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { samplesOf } from '../test/support/programs.ts';
import { findThreshold, jt9Copies, MESSAGE, option, simulatedFiles, STATIONS } from './corpus.ts';
import { drawCurves } from './curves.ts';

const IMPAIRED = { driftHzPerMinute: 2, clockPpm: 100 };
/** `guessesDb` only say where each decoder's search for its threshold begins. `share` is of the files for a point. */
const CHANNELS = [
  { mode: 'Q65-60A', spreadHz: 0.2, guessesDb: { jt9: -26.7, deep: -29.7, fast: -29.7 } },
  { mode: 'JT65B', spreadHz: 0.2, guessesDb: { jt9: -24.8, deep: -28.3, fast: -27.3 } },
  { mode: 'Q65-60C', spreadHz: 8, guessesDb: { jt9: -25.4, deep: -26.4, fast: -26.4 } },
  { mode: 'Q65-60D', spreadHz: 60, guessesDb: { jt9: -22.4, deep: -22.4, fast: -22.4 } },
  { mode: 'JT65C', spreadHz: 8, guessesDb: { jt9: -23.3, deep: -24.3, fast: -24.3 } },
  { mode: 'Q65-60A', spreadHz: 0.2, stations: STATIONS, guessesDb: { jt9: -30.7, deep: -32.7 } },
  { mode: 'JT65B', spreadHz: 0.2, stations: STATIONS, guessesDb: { jt9: -29.3, deep: -32.3 } },
  { mode: 'Q65-60C', spreadHz: 8, stations: STATIONS, share: 0.4, guessesDb: { jt9: -29.4, deep: -29.4 } },
  { mode: 'Q65-60D', spreadHz: 60, stations: STATIONS, share: 0.4, guessesDb: { jt9: -26.4, deep: -26.4 } },
  { mode: 'JT65B', spreadHz: 0, share: 0.4, guessesDb: { jt9: -24.5, deep: -27.5 } },
  { mode: 'JT65B', spreadHz: 0.2, ...IMPAIRED, guessesDb: { deep: -28.3 } },
  { mode: 'Q65-60A', spreadHz: 0.2, ...IMPAIRED, guessesDb: { deep: -29.7 } },
];
const count = Number(process.argv[2]) || 100;
const decoders = (option('decoders') ?? 'jt9,deep,fast').split(',');
const charts = [];

for (const channel of CHANNELS) {
  const { mode, spreadHz, stations, clockPpm = 0, guessesDb } = channel;
  const title = `${mode}, ${spreadHz} Hz, ${stations ? 'calls known' : clockPpm ? 'drift and clock error' : 'unaided'}`;
  if (!new RegExp(option('only') ?? '').test(title)) continue;
  console.log(title);
  const curves = {};
  for (const name of decoders.filter((each) => each in guessesDb)) {
    let wrong = 0;
    const copies = (file, index) => {
      if (name === 'jt9') return jt9Copies(file, mode, MESSAGE, { stations });
      const samples = resample(samplesOf(file), 1e6, 1e6 + (index % 2 ? clockPpm : -clockPpm));
      const band = bandAround(1500, 100);
      const decodes = decodePeriod(samples, {
        mode,
        band,
        priority: band,
        stations,
        assisted: !!stations,
        depth: name,
      });
      for (const decode of decodes.filter(({ message }) => message !== MESSAGE))
        console.log(`  false decode ${++wrong}, in ${file}: ${JSON.stringify(decode)}`);
      return decodes.some(({ message, doubtful }) => message === MESSAGE && !doubtful);
    };
    const shareAt = (snrDb, share = channel.share ?? 1) => {
      const files = simulatedFiles(channel, snrDb, Math.ceil(count * share));
      return files.filter(copies).length / files.length;
    };
    const { thresholdDb, points } = findThreshold(guessesDb[name], shareAt);
    // One more point on each side, of fewer files, gives the curve its shape. jt9's failures take too long for that.
    const levelsDb = points.map(([snrDb]) => snrDb);
    if (option('draw') && name === 'deep')
      for (const snrDb of [Math.min(...levelsDb) - 1, Math.max(...levelsDb) + 1])
        points.push([snrDb, shareAt(snrDb, 0.2)]);
    curves[name] = points.sort(([a], [b]) => a - b);
    const detail = points.map(([snrDb, share]) => `${Math.round(100 * share)}% at ${snrDb.toFixed(1)}`).join(', ');
    console.log(
      `  ${name}: half at ${thresholdDb.toFixed(2)} dB (${detail})${name === 'jt9' ? '' : `, ${wrong} false`}`,
    );
  }
  charts.push({ title, curves });
}
if (option('draw')) writeFileSync(option('draw'), drawCurves(charts));
