// Where fixed and bit-packed values lie. Offsets count from the start of the input, and a stream
// takes them past 2^32, so they are never shifted.

import type { Layout } from "./layout.js";

/** The byte in which the value at `position` starts. */
export function byteOf(layout: Layout, position: number): number {
  const { encoding, byteOffset, stride, fieldOffset, bitWidth } = layout;
  if (encoding === "fixed") return byteOffset + position * stride + fieldOffset;
  return byteOffset + Math.floor((position * bitWidth) / 8);
}

/** The bit of that byte at which a bit-packed value starts. */
export function bitOf(layout: Layout, position: number): number {
  return ((position & 7) * layout.bitWidth) & 7;
}

/** How many whole values the first `length` bytes hold, whatever `count` says. */
export function valuesWithin(layout: Layout, length: number): number {
  const { encoding, byteOffset, stride, fieldOffset, bitWidth, lane } = layout;
  const available = length - byteOffset;
  if (available <= 0) return 0;
  if (stride === 1) return available;
  if (encoding === "bitpacked") return Math.floor((available * 8) / bitWidth);
  return Math.floor((available + (stride - fieldOffset - lane.size)) / stride);
}

/** The bytes that `count` values take. With the `count` option, the last record ends at its field. */
export function lengthOf(layout: Layout, count: number, wholeRecords: boolean): number {
  const { encoding, byteOffset, stride, bitWidth, lane } = layout;
  if (encoding === "bitpacked") return byteOffset + Math.ceil((count * bitWidth) / 8);
  if (wholeRecords || count === 0) return byteOffset + count * stride;
  return byteOf(layout, count - 1) + lane.size;
}
