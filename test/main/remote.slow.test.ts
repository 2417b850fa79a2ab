import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkAccess } from '../../src/main/server/access.ts';
import { Control } from '../../src/main/server/control.ts';
import { commandSchema } from '../../src/shared/contract/commands.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { simulatedEngine } from '../support/engine.ts';
import { until } from '../support/processes.ts';
import { remoteArguments, TOKEN } from '../support/remote.ts';
import { connectTo, startServe } from '../support/serve.ts';
import { opens, serving } from '../support/serving.ts';

const bearer = (token) => ({ authorization: `Bearer ${token}` });

test.for(['0.0.0.0', '::', '192.0.2.1', '::ffff:192.0.2.1'])(
  'listening on %s needs a token, and TLS or a tunnel',
  (host) => {
    const tls = {};
    for (const access of [{}, { tls }, { behindTunnel: true }, { tls, token: '' }])
      expect(() => checkAccess({ host, ...access })).toThrow('token');
    expect(() => checkAccess({ host, token: TOKEN })).toThrow('--tls-cert');
    expect([{ tls }, { behindTunnel: true }].map((access) => checkAccess({ host, token: TOKEN, ...access }))).toEqual([
      undefined,
      undefined,
    ]);
  },
);

test('the command refuses to start without them, and makes a token that only its owner can read', async () => {
  const dir = scratchDir();
  const file = join(dir, 'token');
  await expect(startServe(dir, { args: ['serve', '--host', '127.0.0.2'] })).rejects.toThrow('give an access token');
  const { url } = await serving({ args: ['serve', '--token-file', file] }, dir);
  const token = readFileSync(file, 'utf8').trim();
  expect([statSync(file).mode & 0o77, await opens(url, { origin: new URL(url).origin, ...bearer(token) })]).toEqual([
    0,
    true,
  ]);
  // A range that ends before it starts is ignored, as every range is.
  const [response] = await once(get(url, { headers: { range: 'bytes=9-3' } }), 'response');
  expect(response.resume().statusCode).toBe(200);
  expect((await fetch(url)).status).toBe(200);
  writeFileSync(file, 'secret');
  await expect(startServe(scratchDir(), { args: ['serve', '--token-file', file] })).rejects.toThrow('20 to 200');
});

test('over TLS, a socket without the token, or from another origin, is not let in', async (context) => {
  needPrograms(context, 'openssl');
  const { args, cert } = remoteArguments(scratchDir());
  const { url } = await serving({ args });
  const { origin } = new URL(url);
  const attempts = [
    [{ origin, ...bearer(TOKEN) }, true],
    [{ origin }, false],
    [{ origin, ...bearer('') }, false],
    [{ origin, ...bearer(TOKEN.slice(0, -1)) }, false],
    [{ origin, ...bearer(`${TOKEN}x`) }, false],
    [bearer(TOKEN), false],
    [{ origin: 'https://elsewhere.example', ...bearer(TOKEN) }, false],
    [{ origin: origin.replace('https', 'http'), ...bearer(TOKEN) }, false],
  ];
  for (const [headers, isLetIn] of attempts)
    expect(await opens(url, headers, { ca: readFileSync(cert) }), JSON.stringify(headers)).toBe(isLetIn);
  expect(await opens(url.replace('https', 'http'), attempts[0][0])).toBe(false);
});

test('one console holds the transmitter, and Tx goes off when it closes or falls silent', async () => {
  const dir = scratchDir();
  writeFileSync(join(dir, 'token'), TOKEN);
  const { url } = await serving(
    { args: ['serve', '--token-file', join(dir, 'token')], settings: { myCall: 'K1ABC', myGrid: 'FN42' } },
    dir,
  );
  const [first, second, watcher] = await Promise.all(
    [{}, { autoPong: false }, {}].map((more) => connectTo(url, { headers: bearer(TOKEN), ...more })),
  );
  const enable = { type: 'enableTx', enabled: true };
  await first.ask(enable);
  await until(() => first.holder === 'you' && second.holder === 'another');
  await expect(second.ask({ type: 'tune', on: true })).rejects.toThrow('Take control first');
  await expect(second.ask({ type: 'holdControl', held: true })).rejects.toThrow('Halt first');
  expect([(await second.ask({ type: 'listContacts', practice: false })).total, second.state.tx.enabled]).toEqual([
    0,
    true,
  ]);

  first.socket.close();
  await watcher.until(({ tx }) => !tx.enabled && watcher.holder === 'nobody');
  expect(watcher.state.notices).toMatchObject([{ text: 'Tx is off. The console that held the transmitter was lost.' }]);

  await second.ask(enable);
  await watcher.until(({ tx }) => tx.enabled);
  await watcher.until(({ tx }) => !tx.enabled && watcher.holder === 'nobody', 30_000);
});

test('a station left alone finishes its message and sends no other, and stops a carrier or an echo test at once', async (context) => {
  const engine = simulatedEngine(context);
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(10);
  engine.station.abandon('Gone');
  await engine.runTo(45);
  expect(engine.isRadiating()).toBe(true);
  await engine.runTo(300);
  expect([engine.station.activity.lines, engine.station.state.tx.phase]).toMatchObject([
    [{ cutShort: false }],
    'receiving',
  ]);
  for (const [type, more] of [
    ['tune', { on: true }],
    ['testEcho', { pulses: 20 }],
  ]) {
    await engine.do(type, more);
    for (let tenths = 0; tenths < 100 && !engine.isRadiating(); tenths++) await engine.wait(0.1);
    expect(engine.isRadiating()).toBe(true);
    engine.station.abandon('Gone');
    await engine.wait(0.3);
    for (let seconds = 0; seconds < 15; seconds++, await engine.wait(1)) expect(engine.isRadiating()).toBe(false);
  }
});

test('whatever the consoles do, Tx is on only while the one that turned it on holds it', async () => {
  const types = commandSchema.options.map(({ shape }) => shape.type.value);
  const action = fc.oneof(fc.constantFrom('enableTx', 'halt', 'take', 'give', 'leave'), fc.constantFrom(...types));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(2), action), { maxLength: 40, size: 'max' }), async (steps) => {
      let [keyedBy, actor] = [null, null];
      const control = new Control({
        get isOperating() {
          return !!keyedBy;
        },
        abandon: () => (keyedBy = null),
        async handle({ type }) {
          if (/^(halt$|list|read|export|download|rate|find|describe|lookUp|holdControl)/.test(type))
            keyedBy = type === 'halt' ? null : keyedBy;
          else expect(actor.holder, type).toBe('you');
          if (type === 'enableTx') keyedBy = actor;
        },
      });
      const connect = () => {
        const client = { holder: null, tell: ({ holder }) => (client.holder = holder) };
        return (control.join(client), client);
      };
      const clients = [connect(), connect(), connect()];
      for (const [index, type] of steps) {
        actor = clients[index];
        if (type === 'leave') {
          control.leave(actor);
          clients[index] = connect();
          await control.handle(actor, { type: 'enableTx' });
        } else
          await control.handle(
            actor,
            type === 'take' || type === 'give' ? { type: 'holdControl', held: type === 'take' } : { type },
          );
        const holders = clients.filter(({ holder }) => holder === 'you');
        expect([holders.length <= 1, !keyedBy || holders[0] === keyedBy]).toEqual([true, true]);
      }
    }),
    { numRuns: 300 },
  );
});
