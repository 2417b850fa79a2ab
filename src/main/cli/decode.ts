import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Command, Option } from 'commander';
import { type Layout, LAYOUTS } from '../../shared/amateur/polarisation.ts';
import { crossedPeriodsOf, MAX_RECORDING_BYTES, periodsOf, RECORDING_TOO_LARGE } from '../../shared/dsp/wav-periods.ts';
import { parseWav, type Wav } from '../../shared/dsp/wav.ts';
import { bandAround, type Depth, DEPTHS, PASSBAND_HZ } from '../../shared/modes/decode.ts';
import type { Mode } from '../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import { callsign, jsonOption, locator, modeOption, numberFrom } from './arguments.ts';
import { decodeText, fail, fileTrouble, print } from './output.ts';

interface Options {
  readonly mode: Mode;
  readonly freq?: number;
  readonly tolerance: number;
  readonly myCall?: string;
  readonly dxCall?: string;
  readonly dxGrid?: string;
  readonly average?: boolean;
  readonly dualPol?: boolean;
  readonly layout: Layout;
  readonly phase: number;
  readonly assist: boolean;
  readonly depth: Depth;
  readonly json?: boolean;
}

const MAX_AVERAGED_WITH = 7;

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

async function decodeFiles(files: string[], options: Options): Promise<void> {
  const {
    mode,
    freq,
    tolerance,
    myCall = '',
    dxCall = '',
    dxGrid = '',
    average,
    dualPol = false,
    layout,
    phase,
    json,
  } = options;

  // Only this command needs the decoder on the main thread.
  const { decodeChannels } = await import('../../shared/decoder/decode-crossed.ts');
  const band = freq === undefined ? undefined : bandAround(freq, tolerance);
  const known = {
    mode,
    band,
    priority: band,
    assisted: options.assist,
    depth: options.depth,
    stations: { myCall, dxCall, dxGrid, heard: [] },
  };
  let earlier: { samples: Float32Array; cross?: Float32Array }[] = [];
  for (const file of files) {
    const wav = await readWav(file, dualPol).catch((error: unknown) =>
      fail(`Cannot read ${file}: ${fileTrouble(error)}`),
    );
    const seen = new Map<number, string[]>();
    const periods: Iterable<{ index: number; samples: Float32Array; cross?: Float32Array }> = wav
      ? (dualPol ? crossedPeriodsOf : periodsOf)(wav, PROTOCOLS[mode].periodMs)
      : [];
    for (const { index, samples, cross } of periods) {
      // The same message on another channel is the same signal.
      const onOtherChannels = seen.get(index);
      const crossed = cross && {
        samples: cross,
        earlier: earlier.map((each) => each.cross ?? null),
        layout,
        phaseDeg: phase,
      };
      const decodes = decodeChannels(samples, {
        ...known,
        crossed,
        earlier: onOtherChannels ? [] : earlier.map((each) => each.samples),
      }).filter(({ message }) => !onOtherChannels?.includes(message));
      seen.set(index, [...(onOtherChannels ?? []), ...decodes.map(({ message }) => message)]);
      if (average && !onOtherChannels) earlier = [...earlier, { samples, cross }].slice(-MAX_AVERAGED_WITH);
      for (const decode of decodes)
        print(
          json,
          { file, period: index, ...decode },
          `${file}${index > 0 ? ` (period ${index + 1})` : ''}  ${decodeText(decode)}`,
        );
    }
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
