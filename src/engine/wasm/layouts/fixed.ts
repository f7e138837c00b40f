// Whole integers, fields of records and bit fields.

import { type Field, hasBitField, isAsStored, offsetInLane } from "../../../base/field.js";
import { intTypeOfSize } from "../../../base/int-type.js";
import type { Layout } from "../../../layout/layout.js";
import type { Span } from "../../../layout/offsets.js";
import { wasm } from "../instance.js";
import { highestOf, type Lanes, lanesAt } from "../lanes.js";
import { BYTE_LANES, LANES, STORED, valuesPerWindow } from "../memory.js";
import { copyOut } from "../transfer.js";
import { loadWindow, mergeRows, type Packer, type StoreRow } from "./rows.js";

export function unpackFixed(span: Span): Lanes {
  const { layout } = span;
  const { lane, stride } = layout;
  const { count, rows, pitch } = loadWindow(span, valuesPerWindow(stride), lane.size);
  if (rows === 1 && stride === lane.size) return refine(layout, STORED, count, STORED);
  wasm.kernels.gather(STORED, LANES, count, stride, lane.size, rows, pitch);
  return refine(layout, LANES, rows * count, LANES);
}

/** Turns stored integers into values: swaps their bytes and extracts the bit field, at `dst` if so. */
export function refine(field: Field, src: number, count: number, dst: number): Lanes {
  const { lane, bitWidth } = field;
  if (lane.size === 2 && shrink(field, src, count)) {
    return lanesAt(BYTE_LANES, intTypeOfSize(1, false), count, highestOf(bitWidth));
  }
  swapAndExtract(field, src, count, dst);
  return lanesAt(isAsStored(field) ? src : dst, lane, count, highestOf(bitWidth));
}

/** It does nothing for a field that is as it is stored. */
export function swapAndExtract(field: Field, src: number, count: number, dst: number): void {
  const { swapBytes, extract } = wasm.kernels;
  const { lane, bitWidth } = field;
  const isSwapped = field.bigEndian && lane.size > 1;
  if (isSwapped) swapBytes(src, dst, count, lane.size);
  if (hasBitField(field)) {
    extract(
      isSwapped ? dst : src,
      dst,
      count,
      offsetInLane(field),
      bitWidth,
      lane.signed,
      lane.size,
    );
  }
}

/** Takes 16-bit lanes whose values fit a byte straight to bytes, which gains 40%. Returns whether it did. */
function shrink(
  { lane, bigEndian, bitOffset, bitWidth }: Field,
  src: number,
  count: number,
): boolean {
  const { shrinkBigEndian, shrinkField } = wasm.kernels;
  if (bigEndian) return bitWidth === 16 && shrinkBigEndian(src, BYTE_LANES, count) !== 0;
  if (lane.signed || bitWidth > 8) return false;
  shrinkField(src, BYTE_LANES, count, bitOffset, bitWidth);
  return true;
}

/** Writes lanes to their field of each record. */
export function scatter(layout: Layout, src: number, dst: number, count: number): void {
  const { lane, stride, bitWidth, bigEndian } = layout;
  wasm.kernels.scatter(
    src,
    dst,
    count,
    stride,
    offsetInLane(layout),
    bitWidth,
    bigEndian,
    lane.size,
  );
}

export function fixedPacker(layout: Layout): Packer {
  const { lane, stride, bigEndian } = layout;
  const { swapBytes } = wasm.kernels;
  const storeRow: StoreRow = (src, dst, count) => scatter(layout, src, dst, count);
  const isWhole = stride === lane.size && !hasBitField(layout);
  return {
    lane,
    capacity: valuesPerWindow(stride),
    pack(span, count, rows) {
      if (!isWhole || rows > 1) return mergeRows(span, count, rows, lane.size, storeRow);
      // Every bit is overwritten, so the old bytes are not needed.
      if (bigEndian && lane.size > 1) swapBytes(LANES, LANES, count, lane.size);
      return copyOut(LANES, count * lane.size, span.bytes, span.at);
    },
  };
}
