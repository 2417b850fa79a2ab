import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Command } from 'commander';
import { bandAround } from '../../shared/decode.ts';
import { parseWav, type Wav } from '../../shared/dsp/wav.ts';
import { decodeJt65, PASSBAND_HZ } from '../../shared/jt65/decoder/decode.ts';
import { type Mode, PERIOD_RATE_HZ } from '../../shared/modes.ts';
import { MAX_RECORDING_BYTES, periodsOf, RECORDING_TOO_LARGE } from '../../shared/recording.ts';
import { callsign, jsonOption, locator, modeOption, numberFrom } from './arguments.ts';
import { decodeText, fail, fileTrouble, print } from './output.ts';

interface Options {
  readonly mode: Mode;
  readonly freq?: number;
  readonly tolerance: number;
  readonly json?: boolean;
}

async function readWav(file: string): Promise<Wav> {
  if (statSync(file).size > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
  // A pipe has no size to ask for.
  const bytes = await buffer(createReadStream(file, { end: MAX_RECORDING_BYTES }));
  if (bytes.length > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
  return parseWav(bytes);
}

async function decodeFiles(files: string[], { mode, freq, tolerance, json }: Options): Promise<void> {
  const band = freq === undefined ? undefined : bandAround(freq, tolerance);
  for (const file of files) {
    const wav = await readWav(file).catch((error: unknown) => fail(`Cannot read ${file}: ${fileTrouble(error)}`));
    // The same message on another channel is the same signal.
    const onEarlierChannels = new Set<string>();
    for (const { index, samples } of wav ? periodsOf(wav) : []) {
      const decodes = decodeJt65(samples, PERIOD_RATE_HZ, { mode, band, priority: band });
      for (const decode of decodes.filter(({ message }) => !onEarlierChannels.has(`${index} ${message}`))) {
        onEarlierChannels.add(`${index} ${decode.message}`);
        print(
          json,
          { file, period: index, ...decode },
          `${file}${index > 0 ? ` (minute ${index + 1})` : ''}  ${decodeText(decode)}`,
        );
      }
    }
  }
}

export const decodeCommand = new Command('decode')
  .description('decode WAV recordings that start on the minute')
  .argument('<files...>')
  .addOption(modeOption().makeOptionMandatory())
  .option('--freq <hz>', 'search only around this audio frequency', numberFrom(PASSBAND_HZ.lowHz, PASSBAND_HZ.highHz))
  .option('--tolerance <hz>', 'how far either side of --freq', numberFrom(1, PASSBAND_HZ.highHz), 50)
  .option('--my-call <call>', 'accepted, but JT65 is decoded unaided', callsign)
  .option('--dx-call <call>', 'likewise', callsign)
  .option('--dx-grid <locator>', 'likewise', locator)
  .addOption(jsonOption())
  .action(decodeFiles);
