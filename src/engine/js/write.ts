// Variants and numbers to stored values.

import type { Value } from "../../base/int-type.js";
import { writeFixed } from "../../base/stored-bits.js";
import { writePacked, writeVarint } from "../../layout/encodings.js";
import { isPlainBytes, isVarint, type Layout } from "../../layout/layout.js";
import { type Span, spanAt } from "../../layout/offsets.js";
import type { FieldSource, Indexed } from "../engine.js";
import { expand, valueMapping } from "../mapping.js";
import { map, patch } from "./keys.js";

export function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { indices, values, unknowns } = source;
  const { length } = indices;
  if (isPlainBytes(layout)) {
    const target = bytes.subarray(layout.byteOffset, layout.byteOffset + length);
    expand({ map, patch }, valueMapping(source, layout.lane), target);
    return;
  }
  let nextUnknown = 0;
  const valueAt = (position: number): Value =>
    unknowns && indices[position] === values.length
      ? unknowns.values[nextUnknown++]
      : values[indices[position]];
  if (!isVarint(layout)) {
    writeGrid(layout, length, bytes, valueAt);
  } else {
    for (let i = 0, at = layout.byteOffset; i < length; i++) {
      at = writeVarint(bytes, at, layout, valueAt(i));
    }
  }
}

export function writeRecords({ bytes, at, count }: Span, fields: readonly FieldSource[]): void {
  for (const { layout, source } of fields) {
    const placed = { ...layout, byteOffset: at };
    if ("indices" in source) write(placed, source, bytes);
    else writeGrid(placed, count, bytes, (position) => source[position]);
  }
}

/** It is asked for each position in turn. */
type ValueAt = (position: number) => Value;

function writeGrid(layout: Layout, length: number, bytes: Uint8Array, valueAt: ValueAt): void {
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
