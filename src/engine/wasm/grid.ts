// Values whose place follows from their position: fixed and bit-packed ones, in rows or not.

import { hasBitField, offsetInLane } from "../../base/stored-bits.js";
import { bytesForBits, type Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import { type Unpacked, unpacked, valuesPerWindow, WINDOW_BYTES } from "../engine.js";
import { copyBytes, copyOut, heap } from "../heap.js";
import { KernelTable } from "../heap-tables.js";
import { highestOf } from "../js/unpack.js";
import { allocate, push } from "../stack.js";
import { extract, gather } from "./fields.js";
import { kernels } from "./instance.js";

/** Past this much padding, a copy for each row is quicker than one for all. */
const MAX_COPIED_PADDING = 1024;

/** The bytes from the start of a span to the end of `count` values in its first row. */
function lengthIn({ layout, bit }: Span, count: number): number {
  const { encoding, stride, fieldSize, bitWidth } = layout;
  if (encoding === "fixed") return (count - 1) * stride + fieldSize;
  return bytesForBits(layout, bit + count * bitWidth);
}

/** How many of a span's rows go in a window, `pitch` bytes apart. A long one goes alone, in parts. */
export function rowsPerWindow({ count, rows }: Span, pitch: number, mostLanes: number): number {
  if (rows === 1) return 1;
  const fitting = Math.min(WINDOW_BYTES / pitch, mostLanes / count);
  return Math.max(1, Math.min(rows, Math.floor(fitting)));
}

/** Copies a window to `src` on the stack: `rows` of `count` values each, which start `pitch` bytes apart. */
function loadWindow(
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

/** Stores the lanes of a window: `rows` of `count` values each. Every other bit goes back as it came. */
export function packRows(lanes: number, span: Span, count: number, rows: number): void {
  const { layout, bytes, at, bit } = span;
  const { lane, stride, rowStride, bitWidth, bigEndian } = layout;
  const isFixed = layout.encoding === "fixed";
  if (isFixed && stride === lane.size && !hasBitField(layout) && rows === 1) {
    // Every bit is overwritten, so the old bytes are not needed.
    if (bigEndian && lane.size > 1) kernels.swapBytes(lanes, lanes, count, lane.size);
    copyOut(lanes, count * lane.size, bytes, at);
    return;
  }
  const length = (rows - 1) * rowStride + lengthIn(span, count);
  const stored = push(bytes, at, length);
  turnWords(layout, stored, length);
  for (let row = 0, dst = stored; row < rows; row++, dst += rowStride) {
    const src = lanes + row * count * (isFixed ? lane.size : 4);
    if (isFixed) scatter(layout, src, dst, count);
    else kernels.packBits(src, dst + (bit >> 3), count, bitWidth, bit & 7, bigEndian);
  }
  turnWords(layout, stored, length);
  copyOut(stored, length, bytes, at);
}

// Whole integers, and the bit fields in them.

export function unpackFixed(span: Span, most: number): Unpacked {
  const { layout, bytes, at } = span;
  const { lane, stride } = layout;
  const { size } = lane;
  if (span.rows === 1) {
    const count = Math.min(span.count, most);
    const address = allocate(count * size);
    if (stride === size) copyBytes(bytes, at, count * size, heap.u8, address);
    else gather({ stride, integers: [{ offset: 0, size, address }] }, bytes, at, 0, count);
    return unpacked(extract(layout, address, count, true), count);
  }
  const mostInRow = Math.min(most, valuesPerWindow(stride));
  const { src, count, rows, pitch } = loadWindow(span, mostInRow, most);
  const address = allocate(rows * count * size);
  kernels.gather(src, address, count, stride, size, rows, pitch);
  return unpacked(extract(layout, address, rows * count, true), rows * count);
}

/** Writes lanes to their field of each record. */
export function scatter(layout: Layout, src: number, dst: number, count: number): void {
  const { lane, stride, bitWidth, bigEndian } = layout;
  kernels.scatter(src, dst, count, stride, offsetInLane(layout), bitWidth, bigEndian, lane.size);
}

// Bit-packed values.

export function unpackPacked(span: Span, most: number): Unpacked {
  const { lane, bitWidth, bigEndian } = span.layout;
  const { signed } = lane;
  const { src: stored, count, rows, pitch } = loadWindow(span, most, most);
  const src = stored + (span.bit >> 3);
  const bit = span.bit & 7;
  const address = allocate(rows * count * lane.size);
  if (bitWidth === 0) {
    heap.u8.fill(0, address, address + rows * count);
  } else if (bitWidth === 1 && bit === 0) {
    kernels.unpackSingleBits(src, address, count, rows, pitch, bigEndian, signed);
  } else if (bitWidth === 4 && bit === 0) {
    kernels.unpackNibbles(src, address, count, rows, pitch, bigEndian, signed);
  } else if (lane.size === 1) {
    const pattern = bitPattern(bitWidth, bit, bigEndian).address;
    kernels.unpackNarrowBits(src, address, count, rows, pitch, bitWidth, pattern, signed);
  } else {
    kernels.unpackWideBits(src, address, count, rows, pitch, bitWidth, bit, bigEndian, signed);
  }
  return unpacked({ address, type: lane, highest: highestOf(bitWidth) }, rows * count);
}

const patterns: KernelTable[] = [];

/** For each of eight values, the two bytes that it lies in; then what moves it to their top. */
export function bitPattern(bitWidth: number, bit: number, msbFirst: boolean): KernelTable {
  const key = bitWidth * 16 + bit * 2 + Number(msbFirst);
  if (patterns[key]) return patterns[key];
  const pattern = new Uint16Array(16);
  for (let i = 0; i < 8; i++) {
    const start = bit + i * bitWidth;
    const byte = start >> 3;
    pattern[i] = msbFirst ? (byte << 8) | (byte + 1) : byte | ((byte + 1) << 8);
    pattern[8 + i] = 1 << (msbFirst ? start & 7 : 16 - bitWidth - (start & 7));
  }
  patterns[key] = new KernelTable(pattern);
  return patterns[key];
}
