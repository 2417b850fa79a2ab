/** Logs and imports until it is killed, and prints what the log has acknowledged. Usage: log-writer.ts PATH RUN IMPORT_SIZE */
import { writeSync } from 'node:fs';
import { importAdif } from '../../src/main/log/import-adif.ts';
import { Logbook } from '../../src/main/log/logbook.ts';
import { contactOf } from '../../src/shared/log/fields.ts';
import { adifOf, manyContacts, QSO } from './logs.ts';

const [path, run, size] = process.argv.slice(2);
const log = new Logbook(path);
writeSync(1, 'ready\n');
for (let step = 0; ; step++) {
  const name = `R${run}S${step}X`;
  const isImport = (step + Number(run)) % 4 === 0;
  if (isImport) importAdif(log, adifOf(manyContacts(Number(size), 1000 * Number(run) + step, { CALL: name })));
  else log.save({ ...contactOf(name, { ...QSO, CALL: `${name}/1` }), adif: undefined });
  writeSync(1, `${isImport ? name : `${name}/1`}\n`);
}
