/** Reading and writing WAV files, as bytes. */
import { clamp } from './numbers.ts';

export const MIN_WAV_RATE_HZ = 4000;
export const MAX_WAV_RATE_HZ = 768_000;
const MAX_CHANNELS = 32;
const HEADER_BYTES = 44;
const FORMAT = { pcm: 1, float: 3, aLaw: 6, muLaw: 7, extensible: 0xfffe } as const;

export interface Wav {
  readonly sampleRateHz: number;
  readonly channelCount: number;
  readonly frameCount: number;
  /** Samples of one channel, scaled to ±1. The range is cut to what the file holds. */
  read(channel: number, firstFrame: number, frameCount: number): Float32Array;
}

type SampleReader = (offset: number) => number;

/** ITU-T G.711 companding. */
function expandG711(byte: number, isALaw: boolean): number {
  const code = isALaw ? byte ^ 0x55 : ~byte;
  const exponent = (code >> 4) & 7;
  const mantissa = code & 15;
  const aLaw = exponent === 0 ? 16 * mantissa + 8 : (16 * mantissa + 264) << (exponent - 1);
  const magnitude = isALaw ? aLaw : ((8 * mantissa + 132) << exponent) - 132;
  return ((byte & 0x80 ? 1 : -1) * magnitude) / 2 ** 15;
}

function sampleReader(view: DataView, format: number, bytes: number, little: boolean): SampleReader {
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  const readers: Record<string, SampleReader> = {
    [`${FORMAT.pcm}/1`]: (at) => (view.getUint8(at) - 128) / 2 ** 7,
    [`${FORMAT.pcm}/2`]: (at) => view.getInt16(at, little) / 2 ** 15,
    [`${FORMAT.pcm}/3`]: (at) =>
      (256 * view.getInt16(little ? at + 1 : at, little) + view.getUint8(little ? at : at + 2)) / 2 ** 23,
    [`${FORMAT.pcm}/4`]: (at) => view.getInt32(at, little) / 2 ** 31,
    [`${FORMAT.float}/4`]: (at) => finite(view.getFloat32(at, little)),
    [`${FORMAT.float}/8`]: (at) => finite(view.getFloat64(at, little)),
    [`${FORMAT.aLaw}/1`]: (at) => expandG711(view.getUint8(at), true),
    [`${FORMAT.muLaw}/1`]: (at) => expandG711(view.getUint8(at), false),
  };
  const reader = readers[`${format}/${bytes}`];
  if (!reader) throw new Error(`its audio is compressed or unusual (WAV format ${format}); save it as PCM or float`);
  return reader;
}

/** Throws an Error whose message completes "Cannot read FILE: …". */
export function parseWav(bytes: Uint8Array): Wav {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const tagAt = (offset: number): string => String.fromCharCode(...bytes.subarray(offset, offset + 4));
  if (bytes.length === 0) throw new Error('it is empty, not a WAV audio file');
  if (!['RIFF', 'RIFX', 'RF64'].includes(tagAt(0)) || tagAt(8) !== 'WAVE')
    throw new Error('it is not a WAV audio file');
  const little = tagAt(0) !== 'RIFX';

  let formatAt: number | undefined;
  let data: { offset: number; size: number } | undefined;
  for (let at = 12; at + 8 <= bytes.length && !(formatAt && data);) {
    const size = view.getUint32(at + 4, little);
    const left = bytes.length - at - 8;
    if (tagAt(at) === 'fmt ' && Math.min(size, left) >= 16) formatAt = at + 8;
    // A recorder that was cut off leaves the size at zero, or larger than the file.
    if (tagAt(at) === 'data') data = { offset: at + 8, size: size === 0 ? left : Math.min(size, left) };
    at += 8 + size;
    // Chunks of odd size should be padded with a zero, but some writers forget.
    if (size % 2 === 1 && !/^[ -~]{4}$/.test(tagAt(at))) at++;
  }
  if (!formatAt || !data)
    throw new Error(`its WAV header is cut short or damaged: no ${formatAt ? 'audio data' : 'format'} found`);

  let format = view.getUint16(formatAt, little);
  if (format === FORMAT.extensible && formatAt + 26 <= bytes.length) format = view.getUint16(formatAt + 24, little);
  const channelCount = view.getUint16(formatAt + 2, little);
  const sampleRateHz = view.getUint32(formatAt + 4, little);
  if (channelCount < 1 || channelCount > MAX_CHANNELS) {
    throw new Error(`it claims ${channelCount} audio channels; 1 to ${MAX_CHANNELS} can be read`);
  }
  if (sampleRateHz < MIN_WAV_RATE_HZ || sampleRateHz > MAX_WAV_RATE_HZ) {
    throw new Error(`its sample rate is ${sampleRateHz} Hz; ${MIN_WAV_RATE_HZ} to ${MAX_WAV_RATE_HZ} Hz can be read`);
  }
  const containerBytes = view.getUint16(formatAt + 12, little) / channelCount;
  const depthBytes = Math.ceil(view.getUint16(formatAt + 14, little) / 8);
  const sampleBytes = Number.isInteger(containerBytes) ? Math.max(containerBytes, depthBytes) : depthBytes;
  const readSample = sampleReader(view, format, sampleBytes, little);
  const frameBytes = sampleBytes * channelCount;
  const frameCount = Math.floor(data.size / frameBytes);
  if (frameCount === 0) throw new Error('it is a WAV file with no audio in it');

  const { offset } = data;
  return {
    sampleRateHz,
    channelCount,
    frameCount,
    read(channel, firstFrame, count) {
      const samples = new Float32Array(clamp(frameCount - firstFrame, 0, count));
      const start = offset + firstFrame * frameBytes + channel * sampleBytes;
      for (let i = 0; i < samples.length; i++) samples[i] = readSample(start + i * frameBytes);
      return samples;
    },
  };
}

export function toInt16(sample: number): number {
  return Math.round(32_767 * clamp(sample, -1, 1));
}

/** 16-bit PCM, with the plain 44-byte header that WSJT-X expects. Several channels are given interleaved. */
export function formatWav(samples: Float32Array, sampleRateHz: number, channelCount = 1): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + 2 * samples.length);
  const view = new DataView(bytes.buffer);
  const putTag = (offset: number, tag: string): void =>
    bytes.set(
      [...tag].map((letter) => letter.charCodeAt(0)),
      offset,
    );
  putTag(0, 'RIFF');
  view.setUint32(4, bytes.length - 8, true);
  putTag(8, 'WAVEfmt ');
  view.setUint32(16, 16, true);
  view.setUint16(20, FORMAT.pcm, true);
  view.setUint16(22, channelCount, true);
  view.setUint32(24, sampleRateHz, true);
  view.setUint32(28, 2 * channelCount * sampleRateHz, true);
  view.setUint16(32, 2 * channelCount, true);
  view.setUint16(34, 16, true);
  putTag(36, 'data');
  view.setUint32(40, 2 * samples.length, true);
  for (let i = 0; i < samples.length; i++) view.setInt16(HEADER_BYTES + 2 * i, toInt16(samples[i]), true);
  return bytes;
}
