// Text in bytes. One of a fixed size ends at its first zero, and has no spaces at its end.

/** The most bytes in a text that kernels read. */
export const MAX_TEXT_BYTES = 256;

const SPACE = 32;

export const TEXT_ENCODINGS = ["utf-8", "latin1"] as const;

export type TextEncoding = (typeof TEXT_ENCODINGS)[number];

/** A text's lane is whole words of 8 bytes. */
export function textLaneSize(byteLength: number): number {
  return (byteLength + 7) & ~7;
}

/** A string as it would read back from a field. */
export function trimmed(text: string): string {
  let end = text.includes("\0") ? text.indexOf("\0") : text.length;
  while (text[end - 1] === " ") end--;
  return text.slice(0, end);
}

/** How many of the `size` bytes at `at` are the text. */
export function lengthOfText(bytes: Uint8Array, at: number, size: number): number {
  let length = 0;
  while (length < size && bytes[at + length]) length++;
  while (length > 0 && bytes[at + length - 1] === SPACE) length--;
  return length;
}

/** These are made on first use, since an AudioWorklet has neither. */
const decoders: TextDecoder[] = [];
let encoder: TextEncoder | undefined;

/** An array of each length, to pass as arguments. A view of the bytes takes twice as long. */
const codesByLength: number[][] = [];
/** The same for the decoder. A new array for each text would take longer than decoding it. */
const bytesByLength: Uint8Array[] = [];

/** The text of a lane of `size` bytes that has been trimmed. Bytes that are no text read as U+FFFD. */
export function textAt(
  bytes: Uint8Array,
  at: number,
  size: number,
  encoding: TextEncoding,
): string {
  return decodeText(bytes, at, lengthOfText(bytes, at, size), encoding);
}

/** With `fatal`, it throws on bytes that are no text. */
export function decodeText(
  bytes: Uint8Array,
  at: number,
  length: number,
  encoding: TextEncoding,
  fatal = false,
): string {
  const short = Math.min(length, MAX_TEXT_BYTES);
  codesByLength[short] ??= Array.from({ length: short }, () => 0);
  const codes = codesByLength[short];
  let bits = 0;
  for (let i = 0; i < short; i++) bits |= codes[i] = bytes[at + i];
  if (encoding === "utf-8" && (bits > 127 || short < length)) {
    decoders[Number(fatal)] ??= new TextDecoder("utf-8", { ignoreBOM: true, fatal });
    // A copy, since browsers decode no shared memory.
    if (short < length) return decoders[Number(fatal)].decode(bytes.slice(at, at + length));
    bytesByLength[length] ??= new Uint8Array(length);
    const copy = bytesByLength[length];
    for (let i = 0; i < length; i++) copy[i] = codes[i];
    return decoders[Number(fatal)].decode(copy);
  }
  // A `TextDecoder` takes "latin1" to mean Windows-1252, and is slow to start on a short text.
  let text: string = String.fromCharCode.apply(undefined, codes);
  for (let i = short; i < length; i += short)
    text += decodeText(bytes, at + i, Math.min(short, length - i), encoding);
  return text;
}

/** The characters that each encoding has no bytes for. In UTF-8, those are halves of a surrogate pair. */
const UNWRITABLE = { "utf-8": /[\ud800-\udfff]/u, latin1: /[\u0100-\uffff]/ };

/** The index of the first character that cannot be written, or -1. */
export function firstUnwritable(text: string, encoding: TextEncoding): number {
  return text.search(UNWRITABLE[encoding]);
}

/** Writes the characters that are a byte each, up to the first that is not. Returns how many there are. */
export function writeCodes(
  text: string,
  encoding: TextEncoding,
  bytes: Uint8Array,
  at: number,
): number {
  const limit = encoding === "latin1" ? 256 : 128;
  let i = 0;
  for (; i < text.length && text.charCodeAt(i) < limit; i++) bytes[at + i] = text.charCodeAt(i);
  return i;
}

/** Room for a short text, since `encode` takes several times as long as `encodeInto`. */
let scratch: Uint8Array | undefined;

/** The bytes of a text that can be written. They last until the next call. */
export function encoded(text: string, encoding: TextEncoding): Uint8Array {
  scratch ??= new Uint8Array(3 * MAX_TEXT_BYTES);
  const bytes = text.length > MAX_TEXT_BYTES ? new Uint8Array(3 * text.length) : scratch;
  if (writeCodes(text, encoding, bytes, 0) === text.length) return bytes.subarray(0, text.length);
  encoder ??= new TextEncoder();
  return bytes.subarray(0, encoder.encodeInto(text, bytes).written);
}

/** The lane of up to 8 bytes that has a trimmed text. Undefined if none can. */
export function laneOfText(text: string, encoding: TextEncoding): bigint | undefined {
  if (text.length > 8 || firstUnwritable(text, encoding) >= 0) return undefined;
  const bytes = encoded(text, encoding);
  if (bytes.length > 8) return undefined;
  return bytes.reduceRight((lane, byte) => (lane << 8n) | BigInt(byte), 0n);
}

/** Whether the bytes are UTF-8 up to `end`, or to a zero before it. The rules are table 3-7 of Unicode. */
export function isUtf8(bytes: Uint8Array, at: number, end: number): boolean {
  while (at < end && bytes[at]) {
    const lead = bytes[at++];
    if (lead < 0x80) continue;
    const next = at + (lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3);
    if (lead < 0xc2 || lead > 0xf4 || next > end) return false;
    const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    if (bytes[at] < lowest || bytes[at] > highest) return false;
    while (++at < next) if ((bytes[at] & 0xc0) !== 0x80) return false;
  }
  return true;
}
