/** WSJT-X itself, on a virtual screen, steered by its UDP protocol and by xdotool. */
import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { start, until } from '../support/processes.ts';

const [STATUS, DECODE, REPLY] = [1, 2, 4];
/** In a Status, the period follows the tolerance. */
const FIFTEEN_SECONDS = Buffer.from([0, 0, 0, 100, 0, 0, 0, 15]);

/**
 * It decodes only what its waterfall shows, which by default ends near 1300 Hz.
 *
 * Its user guide asks for Single decode on VHF. Without that, a Deep search of the passband around one loud Q65-15A
 * signal can take longer than two periods, and WSJT-X does not decode a period that ends while it is still searching.
 */
const ini = (udpPort, myCall) => `[General]
TRPeriod_Q65=15

[WideGraph]
BinsPerPixel=5

[Configuration]
MyCall=${myCall}
MyGrid=EN37
SoundInName=a.monitor
SoundOutName=b
UDPServer=127.0.0.1
UDPServerPort=${udpPort}
AcceptUDPRequests=true
QuickCall=true
73TxDisable=true
VHFUHF=true
SingleDecode=true
PSKReporter=false

[Common]
Mode=Q65
ModeTx=Q65
SubMode=0
NDepth=3
AutoSeq=true
RxFreq=1500
TxFreq=1500
Ftol=100
OutAttenuation=440
`;

/** A Reply repeats a Decode's fields, without the flag before them, and with no modifier keys. */
function replyTo(datagram) {
  const fieldsAt = 16 + datagram.readUInt32BE(12);
  const reply = Buffer.concat([datagram.subarray(0, fieldsAt), datagram.subarray(fieldsAt + 1, -1), Buffer.from([0])]);
  reply.writeUInt32BE(REPLY, 8);
  return reply;
}

export async function startWsjtx(context, dir, cableEnv, myCall) {
  const udp = createSocket('udp4').bind(0, '127.0.0.1');
  // Anything that it tries to fetch ends here.
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await Promise.all([once(udp, 'listening'), once(proxy, 'listening')]);
  const datagrams = [];
  udp.on('message', (bytes, sender) => datagrams.push({ bytes, sender }));

  const screen = start('Xvfb', ['-displayfd', 1, '-screen', 0, '1400x900x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [display] = await once(screen.child.stdout, 'data');
  const dataDir = join(dir, '.local/share/WSJT-X');
  for (const folder of [dataDir, join(dir, '.config')]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(dir, '.config/WSJT-X.ini'), ini(udp.address().port, myCall));
  writeFileSync(join(dataDir, 'lotw-user-activity.csv'), '');
  const proxyUrl = `http://127.0.0.1:${proxy.address().port}`;
  const env = {
    ...cableEnv,
    PATH: process.env.PATH,
    DISPLAY: `:${String(display).trim()}`,
    TMPDIR: dir,
    XDG_RUNTIME_DIR: dir,
    http_proxy: proxyUrl,
    https_proxy: proxyUrl,
  };
  // In a group of its own, so that its jt9 ends with it.
  const program = start('wsjtx', [], { env, cwd: dir, detached: true });
  context.onTestFinished(async () => {
    process.kill(-program.child.pid, 'SIGKILL');
    await screen.stop('SIGTERM');
    udp.close();
    proxy.close();
  });
  await until(() => datagrams.length > 1, 'WSJT-X to start', 60_000);
  await delay(3000);

  const xdotool = (...args) => execFileSync('xdotool', args, { env, encoding: 'utf8' });
  const allText = () => (existsSync(join(dataDir, 'ALL.TXT')) ? readFileSync(join(dataDir, 'ALL.TXT'), 'utf8') : '');
  const press = (...keys) => {
    const [window] = xdotool('search', '--onlyvisible', '--name', '^WSJT-X +v').split('\n');
    xdotool(
      'windowraise',
      window,
      'windowfocus',
      '--sync',
      window,
      ...keys.map((key) => String(key).replace('WINDOW', window)),
    );
  };
  await until(
    () => datagrams.some(({ bytes }) => bytes.readUInt32BE(8) === STATUS && bytes.includes(FIFTEEN_SECONDS)),
    'a period of 15 s',
  );
  return {
    allText,
    messages: (direction) =>
      [...allText().matchAll(new RegExp(` ${direction} \\S+ +\\S+ +\\S+ +\\d+ (.*?)( +q\\S+)? *$`, 'gm'))].map(
        (match) => match[1],
      ),
    /** As a double click on that decode does. */
    async answer(message) {
      const isIt = ({ bytes }) => bytes.readUInt32BE(8) === DECODE && bytes.includes(message);
      const { bytes, sender } = await until(
        () => datagrams.find(isIt),
        () => `${message} in WSJT-X: ${allText()}`,
        70_000,
      );
      udp.send(replyTo(bytes), sender.port, '127.0.0.1');
    },
    enableTx: () => press('key', 'alt+n'),
  };
}
