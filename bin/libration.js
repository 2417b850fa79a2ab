#!/usr/bin/env node
// Runs the built command: in this process if this Node is new enough, and otherwise in a child on a newer one.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { exitLike } from './exit-like.js';
import { ensureNewerNode } from './node-runtime.js';

const CLI = new URL('../out/main/cli.js', import.meta.url);
const CHILD = fileURLToPath(new URL('child.js', import.meta.url));
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];

function giveUp(reason) {
  console.error(`libration: ${reason}`);
  process.exit(1);
}

/**
 * A station is asked to quit by a message: on Windows a kill cannot be caught, and the relays must be released in order.
 * If this process is itself killed, the channel closes, which a station takes in the same way.
 */
function runOn(node) {
  const child = spawn(node, [CHILD, ...process.argv.slice(2)], { stdio: [0, 1, 2, 'ipc'] });
  let obeysQuit = false;
  const stop = (signal) => {
    if (obeysQuit) child.send({ type: 'quit' }, () => undefined);
    else child.kill(signal === 'SIGBREAK' ? 'SIGTERM' : signal);
  };
  child.on('message', (message) => (obeysQuit = message.obeysQuit ?? obeysQuit));
  child.on('error', (error) => giveUp(`${node} failed: ${error.message}`));
  child.on('exit', exitLike);
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop(signal));
  // A program that starts us with a channel of its own can stop us in the same two ways.
  process.on('disconnect', () => stop('SIGTERM'));
  process.on('message', (message) => {
    if (message?.type === 'quit') stop('SIGTERM');
  });
}

if (!existsSync(CLI)) giveUp('it is not built. Run "npm run build" first.');
const newer = ensureNewerNode();
if (newer) runOn(newer.node);
else await import(CLI.href);
