import { HEX } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  // A loop of ours runs once, in the interpreter, and takes as long as all the rest of the start.
  const { Buffer } = globalThis as {
    Buffer?: { from?(text: string, as: "hex"): ArrayLike<number> };
  };
  const bytes = Buffer?.from?.(HEX, "hex");
  return bytes?.length === HEX.length / 2 ? new Uint8Array(bytes) : decodeHex(HEX);
}

function decodeHex(hex: string): Uint8Array {
  const bytes = new Uint8Array(hex.length / 2);
  const digits = new Uint8Array(128);
  for (let digit = 0; digit < 16; digit++) digits[digit.toString(16).charCodeAt(0)] = digit;
  for (let i = 0, at = 0, end = bytes.length; i < end; i++) {
    bytes[i] = (digits[hex.charCodeAt(at++)] << 4) | digits[hex.charCodeAt(at++)];
  }
  return bytes;
}
