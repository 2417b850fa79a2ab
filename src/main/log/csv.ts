/** Writes contacts for a spreadsheet: a column for each ADIF field. */
import { stringify } from 'csv-stringify/sync';
import type { Contact } from '../../shared/contact/record.ts';
import { bandOfContact, fieldsOf } from '../../shared/log/fields.ts';

const FIRST_COLUMNS = ['CALL', 'QSO_DATE', 'TIME_ON', 'BAND', 'FREQ', 'MODE', 'SUBMODE', 'GRIDSQUARE'];
export const MAX_COLUMNS = 250;

/**
 * Puts an apostrophe before whatever a spreadsheet could take for a formula. It may first trim a cell, or split it at a
 * semicolon, a tab or a line's end, so those places count as the start of a cell too.
 */
const asText = (cell: string): string => cell.replace(/(^|[;\t\r\n])(?=[ "]{0,999}[=+@＝＋－＠-])/g, "$1'");

export function formatCsv(contacts: readonly Contact[]): { text: string; columnsLeftOut: number } {
  const names = new Set(FIRST_COLUMNS);
  const records = contacts.map((contact): Record<string, string> => {
    const iso = new Date(contact.startUtcMs).toISOString();
    // Written so, a spreadsheet keeps the leading zeros of a time.
    const when = { QSO_DATE: iso.slice(0, 10), TIME_ON: iso.slice(11, 19), BAND: bandOfContact(contact) };
    const fields: Record<string, string> = { ...fieldsOf(contact), ...when };
    if (fields.TIME_OFF) fields.TIME_OFF = new Date(contact.endUtcMs).toISOString().slice(11, 19);
    if (fields.QSO_DATE_OFF) fields.QSO_DATE_OFF = new Date(contact.endUtcMs).toISOString().slice(0, 10);
    for (const name of Object.keys(fields)) names.add(name);
    return fields;
  });
  const columns = [...names].slice(0, MAX_COLUMNS);
  const rows = [columns, ...records.map((fields) => columns.map((name) => fields[name] ?? ''))];
  return {
    // Without the byte-order mark, Excel reads UTF-8 as Windows-1252.
    text: stringify(rows, {
      bom: true,
      record_delimiter: 'windows',
      quoted_match: /[;\t\r\n]/,
      cast: { string: asText },
      escape_formulas: true,
    }),
    columnsLeftOut: names.size - columns.length,
  };
}
