// Variants and numbers to stored values, a window at a time.

import { intTypeOfSize } from "../../base/int-type.js";
import { bytesOf } from "../../base/views.js";
import { MAX_VARINT_BYTES } from "../../layout/encodings.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import { type Span, spanAt } from "../../layout/offsets.js";
import { type FieldSource, type Indexed, valuesPerWindow, WINDOW_VALUES } from "../engine.js";
import { copyOut } from "../heap.js";
import { jsEngine } from "../js/js-engine.js";
import { expandWindow, type Mapper, valueMapping } from "../mapping.js";
import { allocate, mark, push, release } from "../stack.js";
import { MAX_COPIED_STRIDE } from "./fields.js";
import { packRows, rowsPerWindow, scatter } from "./grid.js";
import { kernels } from "./instance.js";
import { map, patch } from "./map.js";

const mapper: Mapper = { map, patch };

export function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  if (layout.stride > MAX_COPIED_STRIDE) jsEngine.write(layout, source, bytes);
  else (isVarint(layout) ? writeVarints : writeRows)(layout, source, bytes);
}

function writeRows(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const isFixed = layout.encoding === "fixed";
  const lane = isFixed ? layout.lane : intTypeOfSize(4, layout.lane.signed);
  // Packed values of 32 bits that start inside a word reach into one more.
  const capacity = isFixed ? valuesPerWindow(layout.stride) : WINDOW_VALUES - 64;
  const mapping = valueMapping(source, lane);
  const { length } = source.indices;
  const start = mark();
  for (let first = 0; first < length; ) {
    const span = spanAt(layout, first, length - first, bytes);
    const count = Math.min(span.count, capacity);
    const rows =
      count < span.count ? 1 : rowsPerWindow(span, layout.rowStride, valuesPerWindow(lane.size));
    packRows(expandWindow(mapper, mapping, first, rows * count), span, count, rows);
    release(start);
    first += rows * count;
  }
}

function writeVarints(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { signed } = layout.lane;
  const zigzag = layout.encoding === "zigzag";
  const mapping = valueMapping(source, intTypeOfSize(8, signed));
  const capacity = valuesPerWindow(MAX_VARINT_BYTES);
  const { length } = source.indices;
  const start = mark();
  for (let first = 0, at = layout.byteOffset; first < length; first += capacity) {
    const count = Math.min(capacity, length - first);
    const lanes = expandWindow(mapper, mapping, first, count);
    const dst = allocate(count * MAX_VARINT_BYTES);
    const size = kernels.packVarints(lanes, dst, count, zigzag, signed);
    copyOut(dst, size, bytes, at);
    release(start);
    at += size;
  }
}

export function writeRecords(span: Span, fields: readonly FieldSource[]): void {
  if (span.layout.stride > MAX_COPIED_STRIDE) jsEngine.writeRecords(span, fields);
  else writeWindows(span, fields);
}

/** A window of records is copied in once, and out again when it has all of its fields. */
function writeWindows(span: Span, fields: readonly FieldSource[]): void {
  const { bytes, layout } = span;
  const { stride } = layout;
  const capacity = valuesPerWindow(stride);
  const start = mark();
  for (let first = 0; first < span.count; first += capacity) {
    const count = Math.min(capacity, span.count - first);
    const at = span.at + first * stride;
    const records = push(bytes, at, count * stride);
    const afterRecords = mark();
    for (const field of fields) {
      const { fieldOffset } = field.layout;
      scatter(field.layout, lanesOf(field, first, count), records + fieldOffset, count);
      release(afterRecords);
    }
    copyOut(records, count * stride, bytes, at);
    release(start);
  }
}

function lanesOf({ layout, source }: FieldSource, first: number, count: number): number {
  if ("indices" in source)
    return expandWindow(mapper, valueMapping(source, layout.lane), first, count);
  return push(bytesOf(source), first * layout.lane.size, count * layout.lane.size);
}
