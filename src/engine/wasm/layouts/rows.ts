// The windows of fixed and bit-packed values: part of one row, or several whole ones.

import type { IntType } from "../../../base/int-type.js";
import { bytesForBits, type Layout } from "../../../layout/layout.js";
import { type Span, spanAt } from "../../../layout/offsets.js";
import { type Indexed, valueMapping } from "../../mapping.js";
import { wasm } from "../instance.js";
import { expandWindow } from "../map.js";
import { LANES, STORED, valuesPerWindow, WINDOW_BYTES } from "../memory.js";
import { copyIn, copyOut } from "../transfer.js";

/** Past this much padding, a copy for each row is quicker than one for all. */
const MAX_COPIED_PADDING = 1024;

/** Stores the lanes of a window, which are at LANES. */
export interface Packer {
  readonly lane: IntType;
  /** The most values of one row in a window. */
  readonly capacity: number;
  pack(span: Span, count: number, rows: number): void;
}

export type StoreRow = (src: number, dst: number, count: number) => void;

/** The bytes from the start of a span to the end of `count` values in its first row. */
function lengthIn({ layout, bit }: Span, count: number): number {
  const { encoding, stride, fieldSize, bitWidth } = layout;
  return encoding === "fixed"
    ? (count - 1) * stride + fieldSize
    : bytesForBits(layout, bit + count * bitWidth);
}

/** How many of a span's rows go in a window, `pitch` bytes apart. A long one goes alone, in parts. */
function rowsPerWindow({ count, rows }: Span, pitch: number, laneSize: number): number {
  if (rows === 1) return 1;
  const fitting = Math.min(WINDOW_BYTES / pitch, valuesPerWindow(laneSize) / count);
  return Math.max(1, Math.min(rows, Math.floor(fitting)));
}

/** Copies a window to STORED: `rows` of `count` values each, which start `pitch` bytes apart. */
export function loadWindow(
  span: Span,
  capacity: number,
  laneSize: number,
): { count: number; rows: number; pitch: number } {
  const { bytes, at } = span;
  const { rowStride } = span.layout;
  const count = Math.min(span.count, capacity);
  const length = lengthIn(span, count);
  const pitch = rowStride - length > MAX_COPIED_PADDING ? length : rowStride;
  const rows = count < span.count ? 1 : rowsPerWindow(span, pitch, laneSize);
  if (pitch === rowStride) {
    copyIn(bytes, at, (rows - 1) * pitch + length, wasm.stored);
  } else {
    for (let row = 0; row < rows; row++) {
      copyIn(bytes, at + row * rowStride, length, wasm.stored, row * pitch);
    }
  }
  turnWords(span.layout, (rows - 1) * pitch + length);
  return { count, rows, pitch };
}

/** Brings the words at STORED into the order in which packed bits run through them, or back. */
function turnWords({ byteFlip, wordSize }: Layout, length: number): void {
  if (byteFlip > 0) wasm.kernels.swapBytes(STORED, STORED, length / wordSize, wordSize);
}

/** Stores rows among the old bytes, so that every other bit goes back as it came. */
export function mergeRows(
  span: Span,
  count: number,
  rows: number,
  laneSize: number,
  storeRow: StoreRow,
): void {
  const { bytes, at } = span;
  const { rowStride } = span.layout;
  const length = (rows - 1) * rowStride + lengthIn(span, count);
  copyIn(bytes, at, length, wasm.stored);
  turnWords(span.layout, length);
  for (let row = 0; row < rows; row++) {
    storeRow(LANES + row * count * laneSize, STORED + row * rowStride, count);
  }
  turnWords(span.layout, length);
  copyOut(STORED, length, bytes, at);
}

export function writeRows(
  { lane, capacity, pack }: Packer,
  layout: Layout,
  source: Indexed,
  bytes: Uint8Array,
): void {
  const mapping = valueMapping(source, lane);
  const { length } = source.indices;
  for (let first = 0; first < length; ) {
    const span = spanAt(layout, first, length - first, bytes);
    const count = Math.min(span.count, capacity);
    const rows = count < span.count ? 1 : rowsPerWindow(span, layout.rowStride, lane.size);
    expandWindow(mapping, first, rows * count);
    pack(span, count, rows);
    first += rows * count;
  }
}
