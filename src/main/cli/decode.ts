import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Command, Option } from 'commander';
import { type Layout, LAYOUTS } from '../../shared/amateur/polarisation.ts';
import { checkFileSize, MAX_FILE_BYTES } from '../../shared/contract/log.ts';
import type { DecodeOptions } from '../../shared/decoder/index.ts';
import { crossedPeriodsOf, MAX_RECORDING_BYTES, periodsOf, RECORDING_TOO_LARGE } from '../../shared/dsp/wav-periods.ts';
import { parseWav, type Wav } from '../../shared/dsp/wav.ts';
import { readCall3 } from '../../shared/log/call3.ts';
import {
  bandAround,
  type Decode,
  type Depth,
  DEPTHS,
  type KnownStation,
  PASSBAND_HZ,
} from '../../shared/modes/decode.ts';
import type { Mode } from '../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import { moonGeometryAt } from '../../shared/moon/geometry.ts';
import { callsign, isoTime, jsonOption, locator, modeOption, numberFrom } from './arguments.ts';
import { decodeText, fail, fileTrouble, print } from './output.ts';

interface Options {
  readonly mode: Mode;
  readonly freq?: number;
  readonly tolerance: number;
  readonly myCall?: string;
  readonly dxCall?: string;
  readonly dxGrid?: string;
  readonly call3?: string;
  readonly time?: number;
  readonly average?: boolean;
  readonly dualPol?: boolean;
  readonly layout: Layout;
  readonly phase: number;
  readonly assist: boolean;
  readonly depth: Depth;
  readonly json?: boolean;
}

interface Period {
  /** Counted from the start of its file. */
  readonly index: number;
  readonly samples: Float32Array;
  readonly cross?: Float32Array;
}

/** With the period that is being decoded, an average has at most eight. The live station keeps fewer. */
const MAX_EARLIER_PERIODS = 7;

async function readWav(file: string, isStereo: boolean): Promise<Wav> {
  if (statSync(file).size > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
  // A pipe has no size to ask for.
  const bytes = await buffer(createReadStream(file, { end: MAX_RECORDING_BYTES }));
  if (bytes.length > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
  const wav = parseWav(bytes);
  if (isStereo && wav.channelCount !== 2)
    throw new Error(`--dual-pol needs two channels, and it has ${wav.channelCount}`);
  return wav;
}

/** Those marked EME come first, in case the list is longer than deep search takes. */
async function readStations(file: string): Promise<KnownStation[]> {
  checkFileSize('call3', statSync(file).size);
  // A pipe has no size to ask for.
  const bytes = await buffer(createReadStream(file, { end: MAX_FILE_BYTES.call3 }));
  checkFileSize('call3', bytes.length);
  const { stations } = readCall3(bytes);
  if (stations.length === 0) throw new Error('it has no line with a callsign and a locator, such as K1ABC,FN42');
  return stations.toSorted((a, b) => Number(b.isEme) - Number(a.isEme));
}

function decodeOptionsOf(options: Options, known: readonly KnownStation[]): DecodeOptions {
  const { mode, freq, tolerance, depth, assist, myCall = '', dxCall = '', dxGrid = '' } = options;
  const band = freq === undefined ? undefined : bandAround(freq, tolerance);
  return {
    mode,
    band,
    priority: band,
    assisted: assist,
    depth,
    stations: { myCall, dxCall, dxGrid, heard: [], known },
  };
}

/** Each period of each channel in turn. A file that cannot be read is reported, and has none. */
async function periodsIn(file: string, { mode, dualPol = false }: Options): Promise<Iterable<Period>> {
  const wav = await readWav(file, dualPol).catch((error: unknown) =>
    fail(`Cannot read ${file}: ${fileTrouble(error)}`),
  );
  if (!wav) return [];
  const { periodMs } = PROTOCOLS[mode];
  return dualPol ? crossedPeriodsOf(wav, periodMs) : periodsOf(wav, periodMs);
}

function printDecode(json: boolean | undefined, file: string, period: number, decode: Decode): void {
  const place = period > 0 ? `${file} (period ${period + 1})` : file;
  print(json, { file, period, ...decode }, `${place}  ${decodeText(decode)}`);
}

async function decodeFiles(files: string[], options: Options): Promise<void> {
  // Only this command needs the decoder on the main thread.
  const { decodeChannels } = await import('../../shared/decoder/index.ts');
  const { average, layout, phase, json, call3, time } = options;
  const known =
    call3 === undefined
      ? []
      : await readStations(call3).catch((error: unknown) => fail(`Cannot read ${call3}: ${fileTrouble(error)}`));
  if (!known) return;
  const { periodMs } = PROTOCOLS[options.mode];
  let earlier: (Period & { decodes: readonly Decode[] })[] = [];
  let periodsBefore = 0;
  for (const file of files) {
    const messagesByPeriod = new Map<number, string[]>();
    for (const period of await periodsIn(file, options)) {
      const { index, samples, cross } = period;
      // The same message on another channel is the same signal. Only the first channel is averaged.
      const isFirstChannel = !messagesByPeriod.has(index);
      const printed = messagesByPeriod.get(index) ?? [];
      const earlierCross = earlier.map((each) => each.cross ?? null);
      const decodes = decodeChannels(samples, {
        ...decodeOptionsOf(options, known),
        moon: time === undefined ? undefined : moonGeometryAt(time + (periodsBefore + index) * periodMs),
        crossed: cross && { samples: cross, earlier: earlierCross, layout, phaseDeg: phase },
        earlier: isFirstChannel ? earlier.map((each) => each.samples) : [],
        earlierDetails: earlier.map((each) => ({ decodes: each.decodes })),
      }).filter(({ message }) => !printed.includes(message));
      messagesByPeriod.set(index, [...printed, ...decodes.map(({ message }) => message)]);
      if (average && isFirstChannel) earlier = [...earlier, { ...period, decodes }].slice(-MAX_EARLIER_PERIODS);
      for (const decode of decodes) printDecode(json, file, index, decode);
    }
    periodsBefore += messagesByPeriod.size;
  }
}

export const decodeCommand = new Command('decode')
  .description('decode WAV recordings that start with a period')
  .argument('<files...>')
  .addOption(modeOption().makeOptionMandatory())
  .option('--freq <hz>', 'search only around this audio frequency', numberFrom(PASSBAND_HZ.lowHz, PASSBAND_HZ.highHz))
  .option('--tolerance <hz>', 'how far either side of --freq', numberFrom(1, PASSBAND_HZ.highHz), 50)
  .option('--my-call <call>', 'allows prior knowledge, and in Q65 resolves its hash', callsign)
  .option('--dx-call <call>', "the partner's, likewise", callsign)
  .option('--dx-grid <locator>', "the partner's locator", locator)
  .option('--call3 <file>', 'a CALL3.TXT, whose stations deep search tries')
  .option('--time <utc>', 'when the first period began: deep search then uses where the Moon was', isoTime)
  .option('--average', 'also try each period together with those before it')
  .option('--dual-pol', 'the two channels are coherent receivers on crossed antennas')
  .addOption(
    new Option('--layout <layout>', 'of those antennas: the left is horizontal in +, and at 45° in x')
      .choices(LAYOUTS)
      .default('+'),
  )
  .option('--phase <degrees>', 'what the right channel adds', numberFrom(-180, 180), 0)
  .option('--no-assist', 'use the calls for hashes alone, and do not average')
  .addOption(new Option('--depth <depth>', 'how hard to try').choices(DEPTHS).default('deep'))
  .addOption(jsonOption())
  .action(decodeFiles);
