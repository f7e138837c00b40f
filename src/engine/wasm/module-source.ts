import { BYTE_OF_LETTER, LETTERS, TEXT } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  // A hex digit stands for its value, and a letter for 256 plus its byte. See assembly/build.js.
  const meanings = new Uint16Array(128);
  [..."0123456789abcdef", ...LETTERS].forEach((character, i) => {
    meanings[character.charCodeAt(0)] = i < 16 ? i : 256 + BYTE_OF_LETTER[i - 16];
  });
  const bytes = new Uint8Array(TEXT.length);
  let length = 0;
  for (let at = 0, end = bytes.length; at < end; ) {
    const first = meanings[TEXT.charCodeAt(at++)];
    bytes[length++] = first > 15 ? first : 16 * first + meanings[TEXT.charCodeAt(at++)];
  }
  return bytes.subarray(0, length);
}
