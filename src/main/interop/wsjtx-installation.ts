/** Finds what WSJT-X keeps for this user. Nothing of it is ever changed. */
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { callSchema, gridSchema } from '../../shared/amateur/schemas.ts';
import { textOfFile } from '../../shared/base/text-file.ts';
import type { WsjtxInstallation } from '../../shared/contract/log.ts';

const MAX_INI_BYTES = 10e6;

/** Where Qt keeps a program's settings and data on each system. */
function folders(): { settings: string; data: string } {
  const home = homedir();
  const { LOCALAPPDATA, XDG_CONFIG_HOME, XDG_DATA_HOME } = process.env;
  if (process.platform === 'darwin')
    return { settings: join(home, 'Library/Preferences'), data: join(home, 'Library/Application Support/WSJT-X') };
  if (process.platform === 'win32') {
    const folder = join(LOCALAPPDATA ?? join(home, 'AppData/Local'), 'WSJT-X');
    return { settings: folder, data: folder };
  }
  return {
    settings: XDG_CONFIG_HOME || join(home, '.config'),
    data: join(XDG_DATA_HOME || join(home, '.local/share'), 'WSJT-X'),
  };
}

/** Returns an empty string if the file is missing, empty or too large. */
function pathIfUsable(path: string, maxBytes = Infinity): string {
  try {
    const { size } = statSync(path);
    return size > 0 && size <= maxBytes ? path : '';
  } catch {
    return '';
  }
}

export function findWsjtx(): WsjtxInstallation | null {
  const { settings, data } = folders();
  const iniPath = pathIfUsable(join(settings, 'WSJT-X.ini'), MAX_INI_BYTES);
  // Other sections hold the configurations that are not in use.
  const section = (iniPath && textOfFile(readFileSync(iniPath)))
    .split(/^\[/m)
    .find((text) => text.startsWith('Configuration]'));
  const valueOf = (key: string): string => new RegExp(`^${key} *= *"?([\\w/]*)`, 'm').exec(section ?? '')?.[1] ?? '';
  const found = {
    myCall: callSchema.safeParse(valueOf('MyCall')).data ?? '',
    myGrid: gridSchema.safeParse(valueOf('MyGrid').slice(0, 8)).data ?? '',
    logPath: pathIfUsable(join(data, 'wsjtx_log.adi')),
    call3Path: pathIfUsable(join(data, 'CALL3.TXT')),
  };
  return Object.values(found).some(Boolean) ? found : null;
}
