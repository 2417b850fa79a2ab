/** The log, or part of it, as a file for another program. */
import { counted } from '../../shared/base/text.ts';
import type { ExportFormat, LogFilter } from '../../shared/contract/log.ts';
import { type CabrilloExchange, formatCabrillo } from '../../shared/log/cabrillo.ts';
import { missingForTqsl } from '../../shared/log/fields.ts';
import { formatAdif } from './adif.ts';
import { formatCsv, MAX_COLUMNS } from './csv.ts';
import type { Logbook } from './logbook.ts';

export interface ExportOptions extends LogFilter {
  readonly format: ExportFormat;
  readonly practice: boolean;
  readonly exchange?: CabrilloExchange;
}

export function exportLog(log: Logbook, options: ExportOptions): { text: string; count: number; warnings: string[] } {
  const contacts = log.list(-1, 0, { ...options, ascending: true });
  const count = contacts.length;
  if (options.format === 'cabrillo') return formatCabrillo(contacts, options.exchange ?? 'grid');
  if (options.format === 'csv') {
    const { text, columnsLeftOut } = formatCsv(contacts);
    const warning = `Left out, beyond ${MAX_COLUMNS} columns: ${counted(columnsLeftOut, 'field')}.`;
    return { text, count, warnings: columnsLeftOut > 0 ? [warning] : [] };
  }
  const title = options.practice ? 'Libration practice log: none of this was on the air' : 'Libration log';
  const lacking = Map.groupBy(contacts, missingForTqsl);
  lacking.delete(null);
  return {
    text: formatAdif(contacts, title, { fieldTypes: log.fieldTypes, withMessages: true }),
    count,
    warnings: [...lacking].map(
      ([lack, { length }]) => `TQSL will pass over ${counted(length, 'contact')} without ${lack}.`,
    ),
  };
}
