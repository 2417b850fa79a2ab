/**
 * How much noise the real echoes in ../shared/recordings can bear before half of the copies are lost, for us and for jt9.
 * Usage: recordings.ts [FILES_PER_POINT] [--decoders=jt9,deep] [--keep=DIR] [--seed=FIRST]
 */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodePeriod } from '../src/shared/decoder/index.ts';
import { mean } from '../src/shared/dsp/numbers.ts';
import { Random } from '../src/shared/dsp/random.ts';
import { resample } from '../src/shared/dsp/resampler.ts';
import { formatWav, parseWav } from '../src/shared/dsp/wav.ts';
import { bandAround } from '../src/shared/modes/decode.ts';
import { PROTOCOLS } from '../src/shared/modes/protocol.ts';
import { samplesOf } from '../test/support/programs.ts';
import { noiseVariance } from '../test/support/real-background.ts';
import { RATE_HZ } from '../test/support/signals.ts';
import { findThreshold, jt9Copies, option, root } from './corpus.ts';

const SIX_METRES = { name: '210106_1621.wav', mode: 'Q65-60A' };
/** `guessDb` only says where jt9's search for its threshold begins. */
const ECHOES = [
  { name: 'DL7UAE_040308_002400.wav', mode: 'JT65B', message: 'K1JT DL7UAE JO62', frequencyHz: 1494, guessDb: 2.5 },
  { ...SIX_METRES, message: 'W7GJ N8JX EN73', frequencyHz: 697, guessDb: 3 },
  { ...SIX_METRES, message: 'W7GJ N0TB -15', frequencyHz: 943, guessDb: 3 },
  { ...SIX_METRES, message: 'W7GJ W1VD FN31', frequencyHz: 1420, guessDb: 7 },
  { ...SIX_METRES, message: 'W7GJ VE1JF RRR', frequencyHz: 1620, guessDb: 8 },
];
const STEP_DB = 1.5;
const OUTPUT_RMS = 0.03;
const count = Number(process.argv[2]) || 20;
const firstSeed = Number(option('seed') ?? 1000);
const decoders = (option('decoders') ?? 'jt9,deep').split(',');

const gainsDb = ECHOES.map((echo) => {
  const { name, mode, message, frequencyHz } = echo;
  const wav = parseWav(readFileSync(join(import.meta.dirname, '../../shared/recordings', name)));
  const clean = resample(wav.read(0, 0, wav.frameCount), wav.sampleRateHz, RATE_HZ);
  const variance = noiseVariance(clean, frequencyHz, frequencyHz + PROTOCOLS[mode].bandwidthHz);
  const filesAt = (lossDb) =>
    Array.from({ length: count }, (_, i) => {
      const dir = join(root, `${message.replaceAll(' ', '_')}_${lossDb.toFixed(2)}_${firstSeed + i}`);
      const file = join(dir, '000000_0001.wav');
      if (existsSync(file)) return file;
      const random = new Random(firstSeed + i);
      const deviation = Math.sqrt(variance * Math.max(0, 10 ** (lossDb / 10) - 1));
      const noisy = new Float32Array(60 * RATE_HZ).map((_, n) => (clean[n] ?? 0) + deviation * random.gaussian());
      const gain = OUTPUT_RMS / Math.sqrt(mean(noisy.map((value) => value * value)));
      mkdirSync(dir, { recursive: true });
      writeFileSync(
        file,
        formatWav(
          noisy.map((value) => gain * value),
          RATE_HZ,
        ),
      );
      return file;
    });
  const band = bandAround(frequencyHz, 100);
  const copies = {
    jt9: (file) => jt9Copies(file, mode, message, { frequencyHz }),
    deep: (file) =>
      decodePeriod(samplesOf(file), { mode, band, priority: band }).some((decode) => decode.message === message),
  };
  const bearableLossDb = (decoder, guessDb) => {
    if (!decoders.includes(decoder)) return NaN;
    const { thresholdDb, points } = findThreshold(
      -guessDb,
      (levelDb) => filesAt(-levelDb).filter(copies[decoder]).length / count,
      STEP_DB,
    );
    const detail = points.map(([levelDb, share]) => `${Math.round(100 * share)}% at ${-levelDb}`).join(', ');
    console.log(`${message}, ${decoder}: half at a loss of ${(-thresholdDb).toFixed(1)} dB (${detail})`);
    return -thresholdDb;
  };
  const theirs = bearableLossDb('jt9', echo.guessDb);
  const ours = bearableLossDb('deep', echo.guessDb + STEP_DB);
  return ours - theirs;
});
console.log(`Gain over jt9: ${gainsDb.map((db) => db.toFixed(1)).join(', ')} dB; mean ${mean(gainsDb).toFixed(1)} dB`);
