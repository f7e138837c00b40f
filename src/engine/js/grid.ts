// Fixed and bit-packed values, in rows or not.

import { readFixed, writeFixed } from "../../base/field.js";
import type { Value } from "../../base/int-type.js";
import type { IntegerArray } from "../../base/integer-array.js";
import type { Layout } from "../../layout/layout.js";
import { type Span, spanAt } from "../../layout/offsets.js";
import { readPacked, writePacked } from "../../layout/packed.js";
import type { Progress } from "../engine.js";
import { i32Lanes, JS_WINDOW } from "./scratch.js";

export function unpackGrid(span: Span, lanes: IntegerArray): Progress {
  const { layout, bytes, bit } = span;
  const { stride, rowStride } = layout;
  const perRow = Math.min(span.count, JS_WINDOW);
  const count = perRow * Math.min(span.rows, Math.max(1, Math.floor(JS_WINDOW / span.count)));
  for (let first = 0, at = span.at; first < count; first += perRow, at += rowStride) {
    if (layout.encoding === "fixed") {
      for (let x = 0; x < perRow; x++) lanes[first + x] = readFixed(bytes, at + x * stride, layout);
    } else {
      unpackBits(layout, bytes, at, bit, first, perRow);
    }
  }
  return { count, byteLength: 0, spill: 0 };
}

/** Fills `count` lanes from `first` on. */
export function unpackBits(
  layout: Layout,
  bytes: Uint8Array,
  at: number,
  bit: number,
  first: number,
  count: number,
): void {
  for (let i = 0, start = bit; i < count; i++, start += layout.bitWidth) {
    i32Lanes[first + i] = readPacked(bytes, at, start, layout);
  }
}

/** `valueAt` is asked for each position in turn. */
export function writeGrid(
  layout: Layout,
  length: number,
  bytes: Uint8Array,
  valueAt: (position: number) => Value,
): void {
  const { stride, bitWidth } = layout;
  for (let first = 0; first < length; ) {
    const { at, bit, count } = spanAt(layout, first, length - first, bytes);
    for (let x = 0; x < count; x++) {
      const value = valueAt(first++);
      if (layout.encoding === "fixed") {
        writeFixed(bytes, at + x * stride, layout, value);
      } else {
        // In steps of eight bytes, which keep to the words, and the bits within 32.
        const start = bit + x * bitWidth;
        writePacked(bytes, at + 8 * Math.floor(start / 64), start % 64, layout, Number(value));
      }
    }
  }
}
