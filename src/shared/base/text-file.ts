/** Text as editors and loggers save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. */

const STRICT_UTF_8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const WINDOWS_1252 = new TextDecoder('windows-1252');

/** Null if the bytes are not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string | null {
  try {
    return STRICT_UTF_8.decode(bytes);
  } catch {
    return null;
  }
}

/** Gives exactly one character for each byte, so offsets in the text are offsets in the file. */
export const fromWindows1252 = (bytes: Uint8Array): string => WINDOWS_1252.decode(bytes);

/** Null unless the file is UTF-16, which shows by its byte-order mark or a zero byte in its first character. */
export function fromUtf16(bytes: Uint8Array): string | null {
  const [first, second] = bytes;
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  if (isBigEndian) return new TextDecoder('utf-16be').decode(bytes);
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  if (isLittleEndian) return new TextDecoder('utf-16le').decode(bytes);
  return null;
}

export function textOfFile(bytes: Uint8Array): string {
  return fromUtf16(bytes) ?? fromUtf8(bytes)?.replace(/^\ufeff/, '') ?? fromWindows1252(bytes);
}
