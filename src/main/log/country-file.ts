/** The country file in use: the operator's own cty.dat if there is one, and otherwise the one that comes with us. */
import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { BIGCTY } from '@ham2k/lib-country-files';
import { messageOf } from '../../shared/base/errors.ts';
import { counted } from '../../shared/base/text.ts';
import { checkFileSize } from '../../shared/contract/log.ts';
import { type CountryTable, readCtyDat, tableOfPackage } from '../../shared/log/countries.ts';
import { type ImportReport, reportOf } from '../../shared/log/import-report.ts';

export interface Countries {
  readonly table: CountryTable;
  readonly description: string;
}

function described(table: CountryTable, source: string): Countries {
  // AD1C puts the file's date in it as a dummy callsign, such as VER20260213.
  const date = [...table.aliases.keys()].find((alias) => /^=VER\d{8}$/.test(alias));
  const edition = date?.replace(/=VER(\d{4})(\d\d)/, ' of $1-$2-') ?? '';
  return { table, description: `${source}${edition}, with ${counted(table.entities.length, 'entity', 'entities')}.` };
}

export function loadCountries(path: string): Countries {
  let trouble = '';
  try {
    if (existsSync(path)) {
      checkFileSize('cty', statSync(path).size);
      return described(readCtyDat(readFileSync(path), BIGCTY), 'Your cty.dat');
    }
  } catch (error) {
    trouble = `Your cty.dat is not used, as ${messageOf(error)}. `;
  }
  return described(tableOfPackage(BIGCTY), `${trouble}AD1C's built-in country file`);
}

/** An Error completes "Cannot import FILE: …". */
export function importCountries(path: string, file: Uint8Array): ImportReport {
  checkFileSize('cty', file.length);
  const { table, description } = described(readCtyDat(file, BIGCTY), 'Now using your cty.dat');
  writeFileSync(`${path}.new`, file, { flush: true });
  renameSync(`${path}.new`, path);
  return reportOf({ added: table.entities.length }, [], description);
}
