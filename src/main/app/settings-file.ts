/** The settings, as JSON on disk. */
import { existsSync, readFileSync, renameSync, statSync } from 'node:fs';
import { messageOf } from '../../shared/base/errors.ts';
import { textOfFile } from '../../shared/base/text-file.ts';
import { parseSettings, type Settings, SETTINGS_VERSION } from '../../shared/contract/settings.ts';

const MAX_BYTES = 1e6;

export function readSettings(path: string): Settings {
  if (statSync(path).size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 1e6} MB`);
  const value = JSON.parse(textOfFile(readFileSync(path))) as { version?: unknown } | null;
  if (Number(value?.version) > SETTINGS_VERSION)
    throw new Error(`it is from a newer Libration (format ${Number(value?.version)})`);
  return parseSettings(value);
}

/**
 * A file with any fault is set aside whole. Using the rest could key a radio whose relay stages were in the part lost,
 * whereas the defaults cannot transmit.
 */
export function loadSettings(path: string): { settings: Settings; problem: string | null } {
  try {
    return { settings: existsSync(path) ? readSettings(path) : parseSettings({}), problem: null };
  } catch (error) {
    const keptPath = `${path}.${new Date().toISOString().replace(/\D/g, '')}.kept`;
    renameSync(path, keptPath);
    return {
      settings: parseSettings({}),
      problem: `The settings could not be read: ${messageOf(error)}. The file is kept as ${keptPath}.`,
    };
  }
}

export function formatSettings(settings: Settings): string {
  return `${JSON.stringify(settings, null, 2)}\n`;
}
