// The same two stages as in WASM: unpack a window to lanes, then look the lanes up.

import type { IndexArray } from "../../base/integer-array.js";
import type { Codes } from "../../enum/definition.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { LookedUp, Unpacked } from "../engine.js";
import { isContiguous, readContiguous } from "./contiguous.js";
import { unpackGrid } from "./grid.js";
import { collectMisses, jsTableFor, jsWindow, lookUpLanes } from "./look-up.js";
import { checkRuns, readRuns, unpackRuns } from "./runs.js";
import { lanesFor } from "./scratch.js";
import { unpackVarints } from "./varints.js";

export function read(codes: Codes, span: Span, first: number): LookedUp {
  const { layout } = span;
  const table = jsTableFor(codes, layout.lane);
  if (layout.encoding === "rle") return readRuns(table, span, first);
  if (isContiguous(table, span)) return readContiguous(table, span, first);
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

export function check(codes: Codes, span: Span): LookedUp {
  const { encoding, lane } = span.layout;
  return encoding === "rle" ? checkRuns(jsTableFor(codes, lane), span) : read(codes, span, 0);
}

/**
 * Fills `indices` from whole bytes in one loop, with no window.
 * Returns false at anything out of the ordinary, for `read` to deal with.
 */
export function readKnown(
  codes: Codes,
  { lane, byteOffset, fieldOffset, stride }: Layout,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  const { byByte, unknownIndex } = jsTableFor(codes, lane);
  const { length } = indices;
  for (let i = 0, at = byteOffset + fieldOffset; i < length; i++, at += stride) {
    const index = (byByte as Uint16Array)[bytes[at]];
    if (index === unknownIndex) return false;
    indices[i] = index;
  }
  return true;
}
