// The windows of fixed and bit-packed values: part of one row, or several whole ones.

import type { IntType } from "../../../base/int-type.js";
import { bytesForBits, type Layout } from "../../../layout/layout.js";
import type { Span } from "../../../layout/offsets.js";
import { copyBytes, copyOut, heap } from "../../heap.js";
import { allocate, push } from "../../stack.js";
import { WINDOW_BYTES } from "../../windows.js";
import { kernels } from "../instance.js";

/** Past this much padding, a copy for each row is quicker than one for all. */
const MAX_COPIED_PADDING = 1024;

/** Stores the lanes of a window. */
export interface Packer {
  readonly lane: IntType;
  /** The most values of one row in a window. */
  readonly capacity: number;
  pack(lanes: number, span: Span, count: number, rows: number): void;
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
export function rowsPerWindow({ count, rows }: Span, pitch: number, mostLanes: number): number {
  if (rows === 1) return 1;
  const fitting = Math.min(WINDOW_BYTES / pitch, mostLanes / count);
  return Math.max(1, Math.min(rows, Math.floor(fitting)));
}

/** Copies a window to `src` on the stack: `rows` of `count` values each, which start `pitch` bytes apart. */
export function loadWindow(
  span: Span,
  mostInRow: number,
  mostLanes: number,
): { src: number; count: number; rows: number; pitch: number } {
  const { bytes, at } = span;
  const { rowStride } = span.layout;
  const count = Math.min(span.count, mostInRow);
  const length = lengthIn(span, count);
  const pitch = rowStride - length > MAX_COPIED_PADDING ? length : rowStride;
  const rows = count < span.count ? 1 : rowsPerWindow(span, pitch, mostLanes);
  const total = (rows - 1) * pitch + length;
  const src = allocate(total);
  if (pitch === rowStride) {
    copyBytes(bytes, at, total, heap.u8, src);
  } else {
    for (let row = 0; row < rows; row++)
      copyBytes(bytes, at + row * rowStride, length, heap.u8, src + row * pitch);
  }
  turnWords(span.layout, src, total);
  return { src, count, rows, pitch };
}

/** Brings stored words into the order in which packed bits run through them, or back. */
function turnWords({ byteFlip, wordSize }: Layout, address: number, length: number): void {
  if (byteFlip > 0) kernels.swapBytes(address, address, length / wordSize, wordSize);
}

/** Stores rows among the old bytes, so that every other bit goes back as it came. */
export function mergeRows(
  lanes: number,
  span: Span,
  count: number,
  rows: number,
  laneSize: number,
  storeRow: StoreRow,
): void {
  const { bytes, at } = span;
  const { rowStride } = span.layout;
  const length = (rows - 1) * rowStride + lengthIn(span, count);
  const stored = push(bytes, at, length);
  turnWords(span.layout, stored, length);
  for (let row = 0; row < rows; row++)
    storeRow(lanes + row * count * laneSize, stored + row * rowStride, count);
  turnWords(span.layout, stored, length);
  copyOut(stored, length, bytes, at);
}
