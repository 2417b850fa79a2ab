/** Child processes for tests, and waiting for things. Only what a test has started is ever stopped. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';

/** Resolves with the first truthy result. `what` may be a function, to describe how things stood at the end. */
export async function until(check, what: unknown = check.toString(), limitMs = 15_000) {
  for (const deadlineMs = performance.now() + limitMs; performance.now() < deadlineMs; await delay(10)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Waited in vain for ${typeof what === 'function' ? `${check}: ${what()}` : what}`);
}

export function start(program, args, options = {}) {
  const child = spawn(program, args.map(String), { stdio: 'ignore', ...options });
  const exited = once(child, 'exit');
  const stop = async (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    return exited;
  };
  return { child, exited, stop };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Sends one line to a daemon on loopback, and resolves with its answer, or with null if it is not up. */
export function askDaemon(port, line) {
  return new Promise((resolve) => {
    let reply = '';
    const socket = connect(port, '127.0.0.1').setEncoding('latin1');
    socket.on('error', () => resolve(null)).on('close', () => resolve(null));
    socket.write(`+${line}\n`);
    socket.on('data', (text) => {
      if (!/RPRT -?\d+\n/.test((reply += text))) return;
      resolve(reply);
      socket.destroy();
    });
  });
}

/** Hamlib's own daemon, with its dummy device unless `args` names another. */
export async function startDaemon(
  name,
  { port = 0, args = name === 'rigctld' ? ['-m', 1, '-P', 'RIG'] : ['-m', 1] } = {},
) {
  port ||= await freePort();
  const daemon = start(name, [...args, '-T', '127.0.0.1', '-t', port]);
  await until(() => askDaemon(port, name === 'rigctld' ? '\\get_powerstat' : 'p'), `${name} to start`);
  return { ...daemon, port, isKeyed: async () => /PTT: ([0-3])/.exec(await askDaemon(port, 't'))[1] !== '0' };
}
