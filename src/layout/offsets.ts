// Where fixed and bit-packed values lie. Offsets count from the start of the input, and a stream
// takes them past 2^32, so they are never shifted. A layout with no rows is one endless row.

import { bytesInRow, type Layout } from "./layout.js";

/** The values that are next to be read or written. */
export interface Span {
  readonly layout: Layout;
  readonly bytes: Uint8Array;
  /** The byte in which the first value starts. For packed bits: its word, and the bit from there. */
  readonly at: number;
  readonly bit: number;
  /** The most to take from a row. Where values have a fixed size, `bytes` holds that many. */
  readonly count: number;
  /** More than 1 only if they are all whole. */
  readonly rows: number;
  /** For the rest of a repeated run, which has no bytes of its own: its value. */
  readonly repeated?: number;
}

export function rowOf({ rowLength }: Layout, position: number): number {
  return rowLength === 0 ? 0 : Math.floor(position / rowLength);
}

export function rowStart({ byteOffset, rowStride }: Layout, row: number): number {
  return byteOffset + row * rowStride;
}

/** The first byte that is needed for the value at `position`. For packed bits, it starts a word. */
export function byteOf(layout: Layout, position: number): number {
  const { encoding, stride, fieldOffset, bitWidth, rowLength, wordSize, skipBits } = layout;
  const row = rowOf(layout, position);
  const x = position - row * rowLength;
  if (encoding === "fixed") return rowStart(layout, row) + x * stride + fieldOffset;
  return rowStart(layout, row) + Math.floor((skipBits + x * bitWidth) / (8 * wordSize)) * wordSize;
}

/** The bit of its word at which a packed value starts. */
function bitOfWord({ rowLength, bitWidth, wordSize, skipBits }: Layout, position: number): number {
  const x = rowLength === 0 ? position : position % rowLength;
  return (skipBits + (x & 63) * bitWidth) & (8 * wordSize - 1);
}

/** The byte that an error names: the one in which the value starts. */
export function startOfValue(layout: Layout, position: number): number {
  const within = layout.wordSize > 1 ? (bitOfWord(layout, position) >> 3) ^ layout.byteFlip : 0;
  return byteOf(layout, position) + within;
}

/** The span of up to `most` values from `position` on. `bytes` start at byte `base` of the input. */
export function spanAt(
  layout: Layout,
  position: number,
  most: number,
  bytes: Uint8Array,
  base = 0,
): Span {
  const { rowLength } = layout;
  const x = rowLength === 0 ? position : position % rowLength;
  const count = rowLength === 0 ? most : Math.min(most, rowLength - x);
  const rows = count === rowLength ? Math.floor(most / rowLength) : 1;
  const at = byteOf(layout, position) - base;
  return { layout, bytes, at, bit: bitOfWord(layout, position), count, rows };
}

/** How many whole values the first `length` bytes hold, whatever `count` says. */
export function valuesWithin(layout: Layout, length: number): number {
  const { byteOffset, rowLength, rowStride } = layout;
  const available = length - byteOffset;
  if (layout.bitWidth === 0 && available >= 0) return Number.POSITIVE_INFINITY;
  if (available <= 0) return 0;
  if (rowLength === 0) return valuesInRow(layout, available);
  const rest = Math.min(rowLength, valuesInRow(layout, available % rowStride));
  return Math.floor(available / rowStride) * rowLength + rest;
}

function valuesInRow(layout: Layout, length: number): number {
  const { encoding, stride, fieldOffset, fieldSize, bitWidth, wordSize, skipBits } = layout;
  if (stride === 1) return length;
  if (encoding !== "fixed") {
    return Math.max(0, Math.floor(((length - (length % wordSize)) * 8 - skipBits) / bitWidth));
  }
  return Math.floor((length + (stride - fieldOffset - fieldSize)) / stride);
}

/** Where `count` values end. The last row has no padding. */
export function lengthOf(layout: Layout, count: number, wholeRecords: boolean): number {
  if (count === 0) return layout.byteOffset;
  const row = rowOf(layout, count - 1);
  return rowStart(layout, row) + bytesInRow(layout, count - row * layout.rowLength, wholeRecords);
}
