// Reads and writes one varint, plain or zigzag.

import type { Value } from "../base/int-type.js";
import type { Layout } from "./layout.js";

export const MAX_VARINT_BYTES = 10;

/** The size of the varint at `at`, or 0 if it is cut off or over-long. */
export function varintSizeAt(bytes: Uint8Array, at: number): number {
  const most = Math.min(MAX_VARINT_BYTES, bytes.length - at);
  for (let size = 1; size <= most; size++) if (bytes[at + size - 1] < 0x80) return size;
  return 0;
}

/** The exact value of a varint, however far outside the repr it is. */
export function readVarint(bytes: Uint8Array, at: number, size: number, layout: Layout): Value {
  if (size > 4) return readLongVarint(bytes, at, size, layout);
  let raw = 0;
  for (let i = 0; i < size; i++) raw |= (bytes[at + i] & 0x7f) << (7 * i);
  return layout.encoding === "zigzag" ? (raw >> 1) ^ -(raw & 1) : raw;
}

function readLongVarint(bytes: Uint8Array, at: number, size: number, layout: Layout): bigint {
  const { encoding, lane } = layout;
  let raw = 0n;
  for (let i = size - 1; i >= 0; i--) raw = (raw << 7n) | BigInt(bytes[at + i] & 0x7f);
  if (encoding === "zigzag") return (raw >> 1n) ^ -(raw & 1n);
  if (!lane.signed || raw >> 64n !== 0n) return raw;
  // Writers store a negative 32-bit value in 64 bits, or some in 32.
  return BigInt.asIntN(lane.size === 4 && raw >> 32n === 0n ? 32 : 64, raw);
}

/** Writes the shortest varint for `value`, and returns where it ends. */
export function writeVarint(bytes: Uint8Array, at: number, layout: Layout, value: Value): number {
  let raw = storedInteger(layout, value);
  for (; raw >= 0x80; raw = dropSeptet(raw)) {
    bytes[at++] = (typeof raw === "number" ? raw : Number(raw & 0x7fn)) | 0x80;
  }
  bytes[at] = Number(raw);
  return at + 1;
}

export function varintSizeOf(layout: Layout, value: Value): number {
  let size = 1;
  for (let raw = storedInteger(layout, value); raw >= 0x80; raw = dropSeptet(raw)) size++;
  return size;
}

/** The unsigned integer that stands for `value`. It stays a number where it can, for speed. */
function storedInteger({ encoding }: Layout, value: Value): Value {
  if (encoding === "varint") return value < 0 ? BigInt.asUintN(64, BigInt(value)) : value;
  if (typeof value === "number") return value < 0 ? -2 * value - 1 : 2 * value;
  return value < 0 ? -2n * value - 1n : 2n * value;
}

function dropSeptet(raw: Value): Value {
  return typeof raw === "number" ? Math.floor(raw / 0x80) : raw >> 7n;
}
