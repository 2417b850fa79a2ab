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

/** One character for each byte. */
export const fromWindows1252 = (bytes: Uint8Array): string => WINDOWS_1252.decode(bytes);

/** Null if the file is not UTF-16. Without a mark, it is known by the zeros in its first characters. */
export function fromUtf16(bytes: Uint8Array): string | null {
  const [first, second] = bytes;
  if (first === 0xfe ? second === 0xff : first === 0 && second > 0) return new TextDecoder('utf-16be').decode(bytes);
  if (first === 0xff ? second === 0xfe : first > 0 && second === 0) return new TextDecoder('utf-16le').decode(bytes);
  return null;
}

export function textOfFile(bytes: Uint8Array): string {
  return fromUtf16(bytes) ?? fromUtf8(bytes)?.replace(/^\ufeff/, '') ?? fromWindows1252(bytes);
}
