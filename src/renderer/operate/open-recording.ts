import { toBase64 } from '../../shared/base/base64.ts';
import { messageOf } from '../../shared/base/errors.ts';
import { MAX_RECORDING_BYTES, periodsOf, RECORDING_TOO_LARGE } from '../../shared/dsp/wav-periods.ts';
import { parseWav } from '../../shared/dsp/wav.ts';
import { ask, showMessage } from '../engine.ts';

/**
 * Decodes WAV files. Each is parsed here and sent one period at a time, so that a large file cannot stall the
 * engine.
 */
export async function openRecordings(files: readonly File[], periodMs: number): Promise<void> {
  const outcomes: string[] = [];
  let hasFailed = false;
  for (const file of files) {
    showMessage(`Decoding ${file.name}…`);
    try {
      if (file.size > MAX_RECORDING_BYTES) throw new Error(RECORDING_TOO_LARGE);
      let copied = 0;
      const wav = parseWav(new Uint8Array(await file.arrayBuffer()));
      for (const { samples } of periodsOf(wav, periodMs)) {
        copied += await ask({
          type: 'decodeRecording',
          name: file.name,
          samplesBase64: toBase64(new Uint8Array(samples.buffer)),
        });
      }
      outcomes.push(`${file.name}: ${copied || 'nothing'} copied.`);
    } catch (error) {
      hasFailed = true;
      outcomes.push(`Cannot read ${file.name}: ${messageOf(error)}.`);
    }
  }
  if (outcomes.length > 0) showMessage(outcomes.join(' '), hasFailed);
}
