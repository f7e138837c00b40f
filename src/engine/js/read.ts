// The same two stages as in WASM: unpack a window to lanes, then look the lanes up.

import { readFixed } from "../../base/field.js";
import type { IndexArray } from "../../base/integer-array.js";
import type { Codes } from "../../enum/definition.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { Unpacked, Window } from "../engine.js";
import { isContiguous, readContiguous } from "./contiguous.js";
import { unpackGrid } from "./grid.js";
import {
  collectMisses,
  hasShortCut,
  type JsTable,
  jsTableFor,
  jsWindow,
  lookUpLanes,
  lookUpStored,
} from "./look-up.js";
import { checkRuns, readRuns, unpackRuns } from "./runs.js";
import { JS_WINDOW, lanesFor } from "./scratch.js";
import { unpackVarints } from "./varints.js";

/** A row this long is quicker as a window of its own, on the short cut. */
const MIN_ROW_ALONE = 64;

export function read(codes: Codes, span: Span, first: number): Window {
  const { layout } = span;
  const table = jsTableFor(codes, layout.lane);
  if (layout.encoding === "rle") return readRuns(table, span, first);
  if (isContiguous(table, span)) return readContiguous(table, span, first);
  if (hasShortCut(layout) && (span.rows === 1 || span.count >= MIN_ROW_ALONE)) {
    const count = Math.min(span.count, JS_WINDOW);
    const missCount = lookUpStored(table, span, count, first);
    return jsWindow(table, { count, byteLength: 0, spill: 0 }, missCount);
  }
  const progress = (isVarint(layout) ? unpackVarints : unpackGrid)(span, table.lanes);
  const mayMiss = lookUpLanes(table, progress.count);
  return jsWindow(table, progress, mayMiss ? collectMisses(table, progress.count, first) : 0);
}

export function unpack(span: Span): Unpacked {
  const { layout } = span;
  const lanes = lanesFor(layout.lane);
  const unpacker =
    layout.encoding === "rle" ? unpackRuns : isVarint(layout) ? unpackVarints : unpackGrid;
  const { count, byteLength, spill } = unpacker(span, lanes);
  return { count, byteLength, spill, lanes };
}

export function check(codes: Codes, span: Span): Window {
  const { encoding, lane } = span.layout;
  return encoding === "rle" ? checkRuns(jsTableFor(codes, lane), span) : read(codes, span, 0);
}

/**
 * The short cut for a small call: fills `indices` from fixed values in one loop, with no window.
 * Returns false at anything out of the ordinary, for `read` to deal with.
 */
export function readKnown(
  codes: Codes,
  layout: Layout,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  const table = jsTableFor(codes, layout.lane);
  return table.byByte && layout.bitWidth === 8
    ? readKnownBytes(table, layout, bytes, indices)
    : readKnownFields(table, layout, bytes, indices);
}

function readKnownBytes(
  table: JsTable,
  { byteOffset, fieldOffset, stride }: Layout,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  const byByte = table.byByte as Uint16Array;
  const { unknownIndex } = table;
  const { length } = indices;
  for (let i = 0, at = byteOffset + fieldOffset; i < length; i++, at += stride) {
    const index = byByte[bytes[at]];
    if (index === unknownIndex) return false;
    indices[i] = index;
  }
  return true;
}

function readKnownFields(
  { direct, min, unknownIndex }: JsTable,
  layout: Layout,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  if (!direct) return false;
  let at = layout.byteOffset + layout.fieldOffset;
  for (let i = 0; i < indices.length; i++, at += layout.stride) {
    const distance = (readFixed(bytes, at, layout) as number) - min;
    const index = direct[distance | 0] ?? unknownIndex;
    if (index === unknownIndex) return false;
    indices[i] = index;
  }
  return true;
}
