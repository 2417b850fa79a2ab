import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Command, Option } from 'commander';

import { bandAround, type Depth, DEPTHS, PASSBAND_HZ } from '../../shared/decode.ts';
import { parseWav, type Wav } from '../../shared/dsp/wav.ts';
import type { Mode } from '../../shared/modes.ts';
import { PROTOCOLS } from '../../shared/protocol.ts';
import { MAX_RECORDING_BYTES, periodsOf, RECORDING_TOO_LARGE } from '../../shared/recording.ts';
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
  readonly assist: boolean;
  readonly depth: Depth;
  readonly json?: boolean;
}

const MAX_AVERAGED_WITH = 7;

async function readWav(file: string): Promise<Wav> {
  if (statSync(file).size > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
  // A pipe has no size to ask for.
  const bytes = await buffer(createReadStream(file, { end: MAX_RECORDING_BYTES }));
  if (bytes.length > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
  return parseWav(bytes);
}

async function decodeFiles(files: string[], options: Options): Promise<void> {
  const { mode, freq, tolerance, myCall = '', dxCall = '', dxGrid = '', average, json } = options;

  // Only this command needs the decoder on the main thread.
  const { decodePeriod } = await import('../../shared/decode-period.ts');
  const band = freq === undefined ? undefined : bandAround(freq, tolerance);
  const known = {
    mode,
    band,
    priority: band,
    assisted: options.assist,
    depth: options.depth,
    stations: { myCall, dxCall, dxGrid, heard: [] },
  };
  let earlier: Float32Array[] = [];
  for (const file of files) {
    const wav = await readWav(file).catch((error: unknown) => fail(`Cannot read ${file}: ${fileTrouble(error)}`));
    const seen = new Map<number, string[]>();
    for (const { index, samples } of wav ? periodsOf(wav, PROTOCOLS[mode].periodMs) : []) {
      // The same message on another channel is the same signal.
      const onOtherChannels = seen.get(index);
      const decodes = decodePeriod(samples, { ...known, earlier: onOtherChannels ? [] : earlier }).filter(
        ({ message }) => !onOtherChannels?.includes(message),
      );
      seen.set(index, [...(onOtherChannels ?? []), ...decodes.map(({ message }) => message)]);
      if (average && !onOtherChannels) earlier = [...earlier, samples].slice(-MAX_AVERAGED_WITH);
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
  .option('--no-assist', 'use the calls for hashes alone, and do not average')
  .addOption(new Option('--depth <depth>', 'how hard to try').choices(DEPTHS).default('deep'))
  .addOption(jsonOption())
  .action(decodeFiles);
