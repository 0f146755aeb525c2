// Bytes to text, for files as editors and shells really save them. Line ends stay: the reader takes all three kinds.
import { checkLimit } from "./limits.js";

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some Node releases decode it as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** What has the shape of one UTF-8 character, or else one byte. */
const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const SAMPLE = 512;
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Reads UTF-8, UTF-16 or UTF-32 of either byte order, with or without a mark, and otherwise Windows-1252. */
export function decode(bytes: Uint8Array): string {
  checkLimit("size", bytes.length);
  const wide = wideEncodingOf(bytes);
  return withoutMark(wide ? decodeWide(bytes, wide) : decodeNarrow(bytes));
}

/** As `decode`, for bytes that arrive in pieces. No text is held back once its last byte has come. */
export async function* decodeStream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let held: Uint8Array = new Uint8Array();
  let wide: Wide | undefined;
  let started = false;
  for await (const chunk of chunks) {
    held = concatenate(held, chunk);
    if (!started && held.length < 4) continue;
    if (!started) wide = wideEncodingOf(held);
    const whole = held.subarray(0, wide ? wholeWide(held, wide) : wholeUtf8(held));
    held = held.subarray(whole.length);
    const text = wide ? decodeWide(whole, wide) : decodeNarrow(whole);
    yield started ? text : withoutMark(text);
    started = true;
  }
  if (held.length > 0) yield !started ? decode(held) : wide ? decodeWide(held, wide) : decodeNarrow(held);
}

interface Wide {
  readonly unit: 2 | 4;
  readonly littleEndian: boolean;
}

/** Without a mark, the zero bytes of ASCII characters give the encoding away. */
function wideEncodingOf(bytes: Uint8Array): Wide | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0 && b === 0 && (c !== 0 || d !== 0)) return { unit: 4, littleEndian: false };
  if (a !== 0 && c === 0 && d === 0) return { unit: 4, littleEndian: true };
  if (a === 0xff && b === 0xfe) return { unit: 2, littleEndian: true };
  if (a === 0xfe && b === 0xff) return { unit: 2, littleEndian: false };
  const sample = bytes.subarray(0, SAMPLE);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  return Math.max(...zeros) > sample.length / 16 ? { unit: 2, littleEndian: zeros[1] > zeros[0] } : undefined;
}

function decodeWide(bytes: Uint8Array, { unit, littleEndian }: Wide): string {
  if (unit === 2) return new TextDecoder(littleEndian ? "utf-16le" : "utf-16be").decode(bytes);
  const view = viewOf(bytes);
  const codes = Array.from({ length: bytes.length >> 2 }, (_, i) => view.getUint32(4 * i, littleEndian));
  return codes.map((code) => String.fromCodePoint(code > 0x10ffff ? 0xfffd : code)).join("");
}

function decodeNarrow(bytes: Uint8Array): string {
  const text = fromUtf8(bytes);
  if (text !== undefined) return text;
  // Widened to 16 bits, each byte is the character of that number.
  const latin1 = new TextDecoder("utf-16le").decode(Uint16Array.from(bytes));
  let lead = 0;
  // UTF-8 with a few bytes pasted from elsewhere keeps its own characters.
  const mixed = latin1.replace(NON_ASCII, (found) => {
    const whole = found.length > 1 ? fromUtf8(Uint8Array.from(found, (byte) => byte.charCodeAt(0))) : undefined;
    lead += whole === undefined ? -1 : 1;
    return whole ?? fromWindows1252(found);
  });
  return lead >= 0 || mixed.startsWith("\ufeff") ? mixed : fromWindows1252(latin1);
}

/** Undefined if the bytes are not UTF-8. */
function fromUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}

function concatenate(first: Uint8Array, second: Uint8Array): Uint8Array {
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

function withoutMark(text: string): string {
  return text.startsWith("\ufeff") ? text.slice(1) : text;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The length without a last character that is cut short. */
function wholeWide(bytes: Uint8Array, { unit, littleEndian }: Wide): number {
  const length = bytes.length - (bytes.length % unit);
  const halfPair = unit === 2 && length > 0 && viewOf(bytes).getUint16(length - 2, littleEndian) >> 10 === 0xd800 >> 10;
  return halfPair ? length - 2 : length;
}

function wholeUtf8(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~bytes[bytes.length - back] << 24);
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}
