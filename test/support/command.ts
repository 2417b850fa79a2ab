/** The built command, run as a user would run it. */
import { execFile } from 'node:child_process';
import { BIN } from './serve.ts';

export function libration(...args) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [BIN, ...args.map(String)],
      { env: { ...process.env, TZ: 'Asia/Tokyo' }, maxBuffer: 1e8 },
      (error, stdout, stderr) => {
        const rows = args.includes('--json')
          ? stdout
              .split('\n')
              .filter(Boolean)
              .map((line) => JSON.parse(line))
          : [];
        resolve({ code: error?.code ?? 0, stdout, stderr, rows });
      },
    );
  });
}
