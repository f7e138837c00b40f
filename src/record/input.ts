import { arrayClassOf, isBytes, toBytes, viewBytes } from "../base/views.js";

export const RECORD_OPTIONS: readonly string[] = ["byteOffset", "count", "engine"];

/** Bytes, or any typed array, which stands for its bytes. */
export function recordBytes(input: unknown, subject: string): Uint8Array {
  return isBytes(input) || !arrayClassOf(input)
    ? toBytes(input, subject)
    : viewBytes(input, subject);
}
