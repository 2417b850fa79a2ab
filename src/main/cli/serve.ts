import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { onStopRequest } from '../runtime/stop-requests.ts';
import { type Access, checkAccess, readToken } from '../server/access.ts';
import { dataDirOption, jsonOption, numberFrom } from './arguments.ts';
import { fail, fileTrouble, inform, print } from './output.ts';

const DEFAULT_PORT = 7365;

export const portOption = (): Option =>
  new Option('--port <n>', 'the port for a browser; 0 takes any free one')
    .argParser(numberFrom(0, 65_535, { whole: true }))
    .default(DEFAULT_PORT);

export interface ServeOptions {
  readonly port: number;
  readonly dataDir?: string;
  readonly json?: boolean;
  readonly host?: string;
  readonly tokenFile?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly behindTunnel?: boolean;
}

function accessOf({ host, tokenFile, tlsCert, tlsKey, behindTunnel }: ServeOptions): Access {
  const read = <T>(file: string, reader: (file: string) => T): T => {
    try {
      return reader(file);
    } catch (error) {
      throw new Error(`Cannot read ${file}: ${fileTrouble(error)}`, { cause: error });
    }
  };
  if (!tlsCert !== !tlsKey) throw new Error('Give both --tls-cert and --tls-key');
  const cert = tlsCert && read(tlsCert, (path) => readFileSync(path));
  const key = tlsKey && read(tlsKey, (path) => readFileSync(path));
  const token = tokenFile === undefined ? undefined : read(tokenFile, readToken);
  return { host, behindTunnel, token, tls: cert && key ? { cert, key } : undefined };
}

/** Resolves with the console's address once it is being served. Ctrl+C or a quit message shuts the station down in order. */
export async function serve(options: ServeOptions): Promise<string> {
  const { port, dataDir, json, tokenFile } = options;
  const access = accessOf(options);
  // A mistake here must stop the command before any device is opened.
  checkAccess(access);
  // The other commands start sooner for not loading these.
  const { Application } = await import('../app/application.ts');
  const { defaultDataDir } = await import('../app/data-dir.ts');
  const { serveConsole } = await import('../server/server.ts');

  const application = new Application(dataDir ?? defaultDataDir());
  let closing: Promise<void> | undefined;
  const closeStation = (): Promise<void> =>
    (closing ??= application.close().then((warning) => void (warning && fail(warning)), fail));
  const endWatch = onStopRequest(() => void closeStation().then(() => process.exit()));
  await application.ready;
  const server = await serveConsole(application, port, access).catch(async (error: unknown) => {
    await closeStation();
    endWatch();
    throw error;
  });
  // A terminal can make a write wait. No console has connected yet, so no transmission can be held up.
  print(json, { url: server.url }, server.url);
  inform(
    `Open that address in a browser${tokenFile ? `, and enter the token in ${tokenFile}` : ''}. Ctrl+C stops Libration.`,
  );
  return server.url;
}

export const serveCommand = new Command('serve')
  .description('run the station, and serve its console to a browser')
  .addOption(portOption())
  .option('--host <address>', 'listen here, not on 127.0.0.1; needs a token, and TLS or a tunnel')
  .option('--token-file <file>', 'consoles must give the access token in it; a new file gets a random one')
  .option('--tls-cert <file>', 'a certificate, in PEM')
  .option('--tls-key <file>', 'its private key')
  .option('--behind-tunnel', 'no TLS, because a VPN or a proxy encrypts all that reaches --host')
  .addOption(dataDirOption())
  .addOption(jsonOption())
  .action(async (options: ServeOptions) => void (await serve(options)));
