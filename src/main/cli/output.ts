/** Results go to stdout, and nothing else does. */
import { assistNote, type Decode } from '../../shared/decode.ts';
import { messageOf } from '../../shared/errors.ts';

export function print(json: boolean | undefined, object: object, text: string): void {
  process.stdout.write(`${json ? JSON.stringify(object) : text}\n`);
}

export function inform(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function fail(error: unknown): void {
  inform(`libration: ${messageOf(error)}`);
  process.exitCode = 1;
}

export function decodeText(decode: Decode): string {
  const { snrDb, dtSeconds, frequencyHz, message } = decode;
  const note = assistNote(decode);
  return `${String(snrDb).padStart(3)} dB ${dtSeconds.toFixed(1).padStart(4)} s ${frequencyHz.toFixed(0).padStart(4)} Hz  ${message}${note && `  [${note}]`}`;
}

/** Completes "Cannot read FILE: …" or "Cannot write FILE: …". */
export function fileTrouble(error: unknown): string {
  const reasons: Partial<Record<string, string>> = {
    ENOENT: 'there is no such file or folder',
    EISDIR: 'it is a folder',
    EACCES: 'permission is denied',
  };
  return reasons[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}
