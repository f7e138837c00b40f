import { HEX } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  const hex = HEX;
  const bytes = new Uint8Array(hex.length / 2);
  const digits = new Uint8Array(128);
  for (let digit = 0; digit < 16; digit++) digits[digit.toString(16).charCodeAt(0)] = digit;
  // This runs once, in the interpreter, where `parseInt` would take four times as long.
  for (let i = 0, at = 0, end = bytes.length; i < end; i++) {
    bytes[i] = (digits[hex.charCodeAt(at++)] << 4) | digits[hex.charCodeAt(at++)];
  }
  return bytes;
}
