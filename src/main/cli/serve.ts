import { Command, Option } from 'commander';
import { dataDirOption, jsonOption, numberFrom } from './arguments.ts';
import { fail, inform, print } from './output.ts';

const DEFAULT_PORT = 7365;

export const portOption = (): Option =>
  new Option('--port <n>', 'the port for a browser; 0 takes any free one')
    .argParser(numberFrom(0, 65_535, { whole: true }))
    .default(DEFAULT_PORT);

export interface ServeOptions {
  readonly port: number;
  readonly dataDir?: string;
  readonly json?: boolean;
}

/** Resolves with the console's address once it is being served. A signal then shuts the station down in order. */
export async function serve({ port, dataDir, json }: ServeOptions): Promise<string> {
  const [{ Application }, { defaultDataDir }, { serveConsole }] = await Promise.all([
    import('../app/application.ts'),
    import('../app/data-dir.ts'),
    import('../server/server.ts'),
  ]);
  const application = new Application(dataDir ?? defaultDataDir());
  const server = await serveConsole(application, port).catch(async (error: unknown) => {
    await application.close();
    throw error;
  });
  let stopping: Promise<void> | undefined;
  const stop = (): void => {
    stopping ??= application
      .close()
      .then(() => server.close())
      .catch(fail)
      .finally(() => process.exit());
  };
  // The launcher's channel closes if the launcher is killed.
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect']) process.on(event, stop);
  print(json, { url: server.url }, server.url);
  inform('Open that address in a browser. Ctrl+C stops Libration.');
  return server.url;
}

export const serveCommand = new Command('serve')
  .description('run the station, and serve its console to a browser on this computer')
  .addOption(portOption())
  .addOption(dataDirOption())
  .addOption(jsonOption())
  .action(async (options: ServeOptions) => void (await serve(options)));
