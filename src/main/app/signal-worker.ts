/** The signal thread's own code: all of the live station's signal processing, apart from decoding. */
import { fromBase64 } from '../../shared/base/base64.ts';
import { serveCalls } from '../runtime/serve-calls.ts';
import { EchoAnalyser } from '../station/instruments/echo-analyser.ts';
import { Channel } from '../station/receive/channel.ts';

/** A console sends a recording as 32-bit floats, in base64. */
function unpackRecording(samplesBase64: string): Float32Array {
  const { buffer } = fromBase64(samplesBase64);
  const samples = new Float32Array(buffer, 0, Math.floor(buffer.byteLength / Float32Array.BYTES_PER_ELEMENT));
  if (!samples.every(Number.isFinite)) throw new Error('The recording holds samples that are not numbers');
  return samples;
}

const channel = new Channel();
const echoAnalyser = new EchoAnalyser();
const service = {
  write: channel.write.bind(channel),
  readPeriod: channel.readPeriod.bind(channel),
  discardPeriod: channel.discardPeriod.bind(channel),
  addPulse: echoAnalyser.addPulse.bind(echoAnalyser),
  unpackRecording,
};
export type SignalService = typeof service;

serveCalls(service);
