// Integers in bytes. These functions do without a DataView, which costs more to make than a field to read.

import type { Value } from "./int-type.js";

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** A number up to four bytes, and a bigint from five. */
export function readInteger(
  bytes: Uint8Array,
  at: number,
  size: number,
  signed: boolean,
  big: boolean,
): Value {
  if (size <= 4) return readWord(bytes, at, size, signed, big);
  const high = readWord(bytes, big ? at : at + 4, size - 4, signed, big);
  const low = readWord(bytes, big ? at + size - 4 : at, 4, false, big);
  return (BigInt(high) << 32n) | BigInt(low);
}

function readWord(
  bytes: Uint8Array,
  at: number,
  size: number,
  signed: boolean,
  big: boolean,
): number {
  let word = 0;
  for (let i = 0; i < size; i++) word = (word << 8) | bytes[at + (big ? i : size - 1 - i)];
  const spare = 32 - 8 * size;
  return signed ? (word << spare) >> spare : word >>> 0;
}

export function writeInteger(
  bytes: Uint8Array,
  at: number,
  size: number,
  big: boolean,
  value: Value,
): void {
  for (let i = 0; i < size; i++) {
    bytes[at + (big ? size - 1 - i : i)] =
      typeof value === "number" ? value >> (8 * i) : Number((value >> BigInt(8 * i)) & 255n);
  }
}
