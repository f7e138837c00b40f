// Whole integers, and the bit fields in them.

import { hasBitField, offsetInLane } from "../../../base/stored-bits.js";
import type { Layout } from "../../../layout/layout.js";
import type { Span } from "../../../layout/offsets.js";
import { type Unpacked, unpacked } from "../../engine.js";
import { copyBytes, copyOut, heap } from "../../heap.js";
import { allocate } from "../../stack.js";
import { valuesPerWindow } from "../../windows.js";
import { extract, gather } from "../fields.js";
import { kernels } from "../instance.js";
import { loadWindow, mergeRows, type Packer, type StoreRow } from "./rows.js";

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
  const { src, count, rows, pitch } = loadWindow(
    span,
    Math.min(most, valuesPerWindow(stride)),
    most,
  );
  const address = allocate(rows * count * size);
  kernels.gather(src, address, count, stride, size, rows, pitch);
  return unpacked(extract(layout, address, rows * count, true), rows * count);
}

/** Writes lanes to their field of each record. */
export function scatter(layout: Layout, src: number, dst: number, count: number): void {
  const { lane, stride, bitWidth, bigEndian } = layout;
  kernels.scatter(src, dst, count, stride, offsetInLane(layout), bitWidth, bigEndian, lane.size);
}

export function fixedPacker(layout: Layout): Packer {
  const { lane, stride, bigEndian } = layout;
  const storeRow: StoreRow = (src, dst, count) => scatter(layout, src, dst, count);
  const isWhole = stride === lane.size && !hasBitField(layout);
  return {
    lane,
    capacity: valuesPerWindow(stride),
    pack(lanes, span, count, rows) {
      if (!isWhole || rows > 1) return mergeRows(lanes, span, count, rows, lane.size, storeRow);
      // Every bit is overwritten, so the old bytes are not needed.
      if (bigEndian && lane.size > 1) kernels.swapBytes(lanes, lanes, count, lane.size);
      return copyOut(lanes, count * lane.size, span.bytes, span.at);
    },
  };
}
