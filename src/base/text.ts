// Text of a fixed length: a Latin-1 character in each byte, up to the first zero, without spaces at its end.

export const MAX_TEXT_BYTES = 256;

export const SPACE = 32;

/** A text's lane is whole words of 8 bytes. */
export function textLaneSize(byteLength: number): number {
  return (byteLength + 7) & ~7;
}

/** An array of each length, to pass as arguments. A view of the bytes takes twice as long. */
const codesByLength: number[][] = [];

/** The text of a lane of `size` bytes that has been trimmed. */
export function textAt(bytes: Uint8Array, at: number, size: number): string {
  let length = 0;
  while (length < size && bytes[at + length] !== 0) length++;
  codesByLength[length] ??= Array.from({ length }, () => 0);
  const codes = codesByLength[length];
  for (let i = 0; i < length; i++) codes[i] = bytes[at + i];
  return String.fromCharCode.apply(undefined, codes);
}

/** The lane of up to 8 bytes that has a text. Undefined if none can. */
export function laneOfText(text: string): bigint | undefined {
  if (text.length > 8) return undefined;
  let lane = 0n;
  for (let i = text.length - 1; i >= 0; i--) {
    const code = text.charCodeAt(i);
    if (code === 0 || code > 255) return undefined;
    lane = (lane << 8n) | BigInt(code);
  }
  return lane;
}
