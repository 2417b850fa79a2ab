/** Files to and from the engine, which may be on another computer. */
import { fromBase64, toBase64 } from '../../shared/base/base64.ts';
import { counted } from '../../shared/base/text.ts';
import type { Command } from '../../shared/contract/commands.ts';
import { checkFileSize, type ExportFormat, type FileKind, PART_BYTES } from '../../shared/contract/log.ts';
import type { ImportReport } from '../../shared/log/import-report.ts';
import { download } from '../common/download.ts';
import { ask, remark } from '../engine.ts';

const ENDINGS: Record<ExportFormat, string> = { adif: 'adi', cabrillo: 'log', csv: 'csv' };
/** Keeps within the engine's limit on commands. */
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 20));

export async function importFile(file: File, kind: FileKind, markEme: boolean): Promise<ImportReport> {
  checkFileSize(kind, file.size);
  let id: string | null = null;
  for (let at = 0; id === null || at < file.size; at += PART_BYTES) {
    const base64 = toBase64(new Uint8Array(await file.slice(at, at + PART_BYTES).arrayBuffer()));
    [id] = await Promise.all([ask<Extract<Command, { type: 'upload' }>>({ type: 'upload', id, base64 }), pause()]);
  }
  return ask({ type: 'importFile', id, kind, markEme });
}

export async function exportLog(options: Omit<Extract<Command, { type: 'exportLog' }>, 'type'>): Promise<void> {
  const { id, parts, count, warnings } = await ask({ type: 'exportLog', ...options });
  if (count === 0) throw new Error('There is no such contact to export');
  const bytes: BlobPart[] = [];
  for (let part = 0; part < parts; part++)
    bytes.push(fromBase64((await Promise.all([ask({ type: 'download', id, part }), pause()]))[0]));
  download(`libration${options.practice ? '-practice' : ''}.${ENDINGS[options.format]}`, ...bytes);
  remark([`Exported ${counted(count, 'contact')}.`, ...warnings].join(' '), warnings.length > 0);
}
