import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventSchema } from '../../src/shared/contract/events.ts';
import { CODEC_SETTING, soundCards } from '../simulators/sound-cards.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { askDaemon, startDaemon, until } from '../support/processes.ts';
import { connectTo, startServe } from '../support/serve.ts';
import { opens, serving } from '../support/serving.ts';

async function statusOf(url, path, headers = {}) {
  const [response] = await once(get(url, { path, headers }), 'response');
  response.resume();
  return response.statusCode;
}

test('only its own page, under its own name, can reach the engine', async () => {
  const { url } = await serving();
  const { host, port, hostname } = new URL(url);
  expect(hostname).toBe('127.0.0.1');
  expect([
    await statusOf(url, '/'),
    await statusOf(url, '/', { host: `rebound.example:${port}` }),
    await statusOf(url, '/../../package.json'),
  ]).toEqual([200, 403, 404]);
  const attempts = [
    [{ origin: `http://${host}` }, true],
    [{ origin: `http://localhost:${port}`, host: `localhost:${port}` }, true],
    [{}, false],
    [{ origin: 'null' }, false],
    [{ origin: 'https://elsewhere.example' }, false],
    [{ origin: 'http://127.0.0.1:1' }, false],
    [{ origin: `http://localhost.rebound.example:${port}`, host: `localhost.rebound.example:${port}` }, false],
  ];
  for (const [headers, isLetIn] of attempts) expect(await opens(url, headers), JSON.stringify(headers)).toBe(isLetIn);
});

test('bad, large and too many commands are refused, and the engine carries on', async () => {
  const { url } = await serving();
  const client = await connectTo(url);
  for (const text of ['', 'null', '[', '{"id": {}}']) client.socket.send(text);
  for (const command of [
    null,
    { type: 'explode' },
    { type: 'enableTx', enabled: 'yes' },
    { type: 'changeSettings', patch: [] },
    { type: 'decodeRecording', name: '', samplesBase64: '%' },
  ]) {
    expect(await client.send(command)).toEqual({ ok: false, error: expect.any(String) });
  }
  client.socket.send('x'.repeat(21e6));
  expect((await once(client.socket, 'close'))[0]).toBe(1009);
  const flooder = await connectTo(url);
  for (let i = 0; i < 1000; i++) void flooder.send({ type: 'halt' });
  expect((await once(flooder.socket, 'close'))[0]).toBe(1008);
  expect((await connectTo(url)).state.tx.enabled).toBe(false);
});

test('practice cannot key the radio or change the settings, and every event fits the contract', async (context) => {
  needPrograms(context, 'rigctld');
  const [dir, daemon] = [scratchDir(), await startDaemon('rigctld')];
  onTestFinished(() => daemon.stop());
  const sound = soundCards(dir);
  const settings = {
    myCall: 'K1ABC',
    myGrid: 'FN42',
    audio: { output: CODEC_SETTING },
    rig: { driver: 'rigctld', port: daemon.port },
  };
  const client = await connectTo((await serving({ settings, env: sound.env }, dir)).url);
  const events = [];
  client.onEvent = (event) => events.push(event);
  await until(async () => (await askDaemon(daemon.port, 'f')).includes('144120000'));

  await client.ask({ type: 'practise', snrDb: -10, speed: 30 });
  await client.ask({ type: 'changeSettings', patch: { band: '23cm', rig: { port: daemon.port, leadMs: 300 } } });
  await client.ask({ type: 'enableTx', enabled: true });
  await client.until(({ tx }) => tx.phase === 'transmitting', 60_000);
  expect([await daemon.isKeyed(), sound.played(), await askDaemon(daemon.port, 'f')]).toEqual([
    false,
    [],
    expect.stringContaining('144120000'),
  ]);

  await client.ask({ type: 'stopPractice' });
  await client.until(({ health, tx }) => health.rig.detail.includes('rigctld') && !tx.enabled);
  expect([client.settings.band, JSON.parse(readFileSync(join(dir, 'settings.json'), 'utf8'))]).toEqual([
    '2m',
    settings,
  ]);
  for (const event of events) expect(eventSchema.parse(event)).toEqual(event);
});

test('a second engine on the same folder or port says why it cannot start', async () => {
  const dir = scratchDir();
  const { url } = await serving({}, dir);
  await expect(startServe(dir)).rejects.toThrow('Another Libration is using');
  await expect(startServe(scratchDir(), { port: new URL(url).port })).rejects.toThrow('it is in use');
});

test.runIf(process.platform === 'linux')('with no display, the console is served to a browser', async () => {
  const server = await serving({ args: [], env: { DISPLAY: '', WAYLAND_DISPLAY: '' } });
  expect([await statusOf(server.url, '/'), server.stderr()]).toEqual([
    200,
    expect.stringContaining('There is no display'),
  ]);
});

test.runIf(process.platform === 'linux')("so it is when Electron's binary cannot be fetched", async () => {
  const mirror = createServer((_request, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
  await once(mirror, 'listening');
  onTestFinished(() => void mirror.close());
  const dir = scratchDir();
  // The browser that gets opened is one that does nothing.
  const env = {
    DISPLAY: 'none',
    BROWSER: 'true',
    PATH: dir,
    ELECTRON_OVERRIDE_DIST_PATH: dir,
    ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
  };
  const server = await serving({ args: [], env }, dir);
  expect([await statusOf(server.url, '/'), server.stderr()]).toEqual([
    200,
    expect.stringContaining("Electron's binary is missing"),
  ]);
});
