// Runs the built command in the newer Node that libration.js has started, and tells libration.js how to stop it.
// A command that listens for messages obeys `{ type: 'quit' }`. Any other may be too busy to read one, and needs a signal.
function tell(obeysQuit) {
  if (process.connected) process.send({ obeysQuit }, () => undefined);
}

process.on('newListener', (event) => {
  if (event === 'message') tell(true);
});
process.on('removeListener', (event) => {
  if (event === 'message') tell(process.listenerCount('message') > 0);
});

await import('../out/main/cli.js');
