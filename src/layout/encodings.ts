// One value at a time, in the encodings that are not whole bytes.

import type { Value } from "../base/int-type.js";
import { lowBits, readWord, type StoredBits } from "../base/stored-bits.js";
import type { Layout } from "./layout.js";

// Reads and writes one bit-packed value, a byte's share at a time. `at` is where a word starts, and
// `start` counts bits from there.

export function readPacked(bytes: Uint8Array, at: number, start: number, layout: Layout): number {
  const { bitWidth, bigEndian, byteFlip } = layout;
  let value = 0;
  for (let done = 0, byte = start >> 3, bit = start & 7; done < bitWidth; byte++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const bits =
      (bytes[at + (byte ^ byteFlip)] >> (bigEndian ? 8 - bit - share : bit)) & ((1 << share) - 1);
    value |= bits << (bigEndian ? bitWidth - done - share : done);
    done += share;
  }
  return lowBits(value, layout);
}

export function writePacked(
  bytes: Uint8Array,
  at: number,
  start: number,
  { bitWidth, bigEndian, byteFlip }: Layout,
  value: number,
): void {
  for (let done = 0, byte = start >> 3, bit = start & 7; done < bitWidth; byte++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const shift = bigEndian ? 8 - bit - share : bit;
    const mask = ((1 << share) - 1) << shift;
    const bits = value >>> (bigEndian ? bitWidth - done - share : done);
    const offset = at + (byte ^ byteFlip);
    bytes[offset] = (bytes[offset] & ~mask) | ((bits << shift) & mask);
    done += share;
  }
}

// Reads and writes one varint, plain or zigzag.

export const MAX_VARINT_BYTES = 10;

/** The size of the varint at `at`, or 0 if it is cut off or over-long. */
export function varintSizeAt(bytes: Uint8Array, at: number): number {
  const most = Math.min(MAX_VARINT_BYTES, bytes.length - at);
  for (let size = 1; size <= most; size++) if (bytes[at + size - 1] < 0x80) return size;
  return 0;
}

/** The exact value of a varint, however far outside the repr it is. */
export function readVarint(bytes: Uint8Array, at: number, size: number, layout: StoredBits): Value {
  if (size > 4) return readLongVarint(bytes, at, size, layout);
  let raw = 0;
  for (let i = 0; i < size; i++) raw |= (bytes[at + i] & 0x7f) << (7 * i);
  return layout.encoding === "zigzag" ? (raw >> 1) ^ -(raw & 1) : raw;
}

function readLongVarint(bytes: Uint8Array, at: number, size: number, layout: StoredBits): bigint {
  const { encoding, lane } = layout;
  let raw = 0n;
  for (let i = size - 1; i >= 0; i--) raw = (raw << 7n) | BigInt(bytes[at + i] & 0x7f);
  if (encoding === "zigzag") return (raw >> 1n) ^ -(raw & 1n);
  if (!lane.signed || raw >> 64n !== 0n) return raw;
  // Writers store a negative 32-bit value in 64 bits, or some in 32.
  return BigInt.asIntN(lane.size === 4 && raw >> 32n === 0n ? 32 : 64, raw);
}

/** Writes the shortest varint for `value`, and returns where it ends. */
export function writeVarint(
  bytes: Uint8Array,
  at: number,
  layout: StoredBits,
  value: Value,
): number {
  let raw = storedInteger(layout, value);
  for (; raw >= 0x80; raw = dropSeptet(raw)) {
    bytes[at++] = (typeof raw === "number" ? raw : Number(raw & 0x7fn)) | 0x80;
  }
  bytes[at] = Number(raw);
  return at + 1;
}

export function varintSizeOf(layout: StoredBits, value: Value): number {
  let size = 1;
  for (let raw = storedInteger(layout, value); raw >= 0x80; raw = dropSeptet(raw)) size++;
  return size;
}

/** The unsigned integer that stands for `value`. It stays a number where it can, for speed. */
function storedInteger({ encoding }: StoredBits, value: Value): Value {
  if (encoding === "varint") return value < 0 ? BigInt.asUintN(64, BigInt(value)) : value;
  if (typeof value === "number") return value < 0 ? -2 * value - 1 : 2 * value;
  return value < 0 ? -2n * value - 1n : 2n * value;
}

function dropSeptet(raw: Value): Value {
  return typeof raw === "number" ? Math.floor(raw / 0x80) : raw >> 7n;
}

// The header of one run of Parquet's hybrid of repeated and bit-packed runs.

const MAX_HEADER_BYTES = 5;

/** The most values in a repeated run, since its header has 32 bits. */
export const MAX_REPEATS: number = 2 ** 31 - 1;

export interface StoredRun {
  readonly length: number;
  /** The value that repeats. It is undefined for a packed run, unless the values have no bits. */
  readonly value: number | undefined;
  /** The byte after the header. */
  readonly body: number;
  readonly end: number;
}

export function repeatedValueSize(bitWidth: number): number {
  return (bitWidth + 7) >> 3;
}

/**
 * The run at byte `at`, or what is wrong with it. It is undefined if the bytes end before its first
 * value does.
 */
export function readRun(
  bytes: Uint8Array,
  at: number,
  bitWidth: number,
): StoredRun | string | undefined {
  let header = 0;
  let body = at;
  for (let more = true, scale = 1; more; scale *= 128) {
    if (body >= bytes.length) return undefined;
    const byte = bytes[body++];
    if (body - at === MAX_HEADER_BYTES && byte > 15) return "has a header of over 32 bits";
    header += (byte & 127) * scale;
    more = byte > 127;
  }
  const half = header >>> 1;
  if (half === 0) return "has no values";
  const size = repeatedValueSize(bitWidth);
  if (body + size > bytes.length) return undefined;
  if (header & 1) {
    const value = bitWidth === 0 ? 0 : undefined;
    return { length: 8 * half, value, body, end: body + half * bitWidth };
  }
  const value = readWord(bytes, body, size, false, false);
  if (value >= 2 ** bitWidth) return `repeats ${value}, which is wider than bitWidth ${bitWidth}`;
  return { length: half, value, body, end: body + size };
}

/** Writes the header of a run, and returns where it ends. Without `bytes`, it only measures. */
export function writeHeader(bytes: Uint8Array | undefined, at: number, header: number): number {
  for (let rest = header; ; rest >>>= 7) {
    if (bytes) bytes[at] = rest > 127 ? rest | 128 : rest;
    at++;
    if (rest <= 127) return at;
  }
}
