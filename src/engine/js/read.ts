// The same two stages as in WASM: unpack a window to lanes, then look the lanes up.

import { canonical, fits, type IntType, type Value } from "../../base/int-type.js";
import type { IndexArray, IntegerArray } from "../../base/integer-array.js";
import type { Definition } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import { readFixed, readPacked } from "../../layout/stored-value.js";
import { readVarint, varintSizeAt } from "../../layout/varint.js";
import { hasWideIndices, type Span, type Window } from "../engine.js";
import { cached, directTable, entriesOf, isDense } from "../tables.js";

const WINDOW_VALUES = 2048;

const laneMemory = new ArrayBuffer(WINDOW_VALUES * 8);
const u32Lanes = new Uint32Array(laneMemory);
const i32Lanes = new Int32Array(laneMemory);
const u64Lanes = new BigUint64Array(laneMemory);
const i64Lanes = new BigInt64Array(laneMemory);
const narrowIndices = new Uint8Array(WINDOW_VALUES);
const wideIndices = new Uint16Array(WINDOW_VALUES);
const missPositions = new Uint32Array(WINDOW_VALUES);

interface Table {
  readonly lanes: IntegerArray;
  readonly indices: IndexArray;
  readonly unknownIndex: number;
  readonly indexByKey: ReadonlyMap<Value, number>;
  /** Takes the place of the Map where the lanes are numbers that lie close together. */
  readonly direct: Uint16Array | undefined;
  readonly min: number;
}

const tableFor = cached((def, lane): Table => {
  const entries = entriesOf(def, lane);
  return {
    lanes: lanesFor(lane),
    indices: hasWideIndices(def) ? wideIndices : narrowIndices,
    unknownIndex: entries.unknownIndex,
    indexByKey: entries.indexByKey,
    direct: lane.size < 8 && isDense(entries) ? directTable(entries) : undefined,
    min: Number(entries.min) | 0,
  };
});

function lanesFor({ name }: IntType): IntegerArray {
  if (name === "u64" || name === "i64") return name === "u64" ? u64Lanes : i64Lanes;
  return name === "u32" ? u32Lanes : i32Lanes;
}

export function read(def: Definition, layout: Layout, span: Span): Window {
  const table = tableFor(def, layout.lane);
  const { lanes, indices, direct } = table;
  let count = Math.min(span.count, WINDOW_VALUES);
  let byteLength = 0;
  if (layout.encoding === "fixed") unpackFixed(layout, span, count, lanes);
  else if (layout.encoding === "bitpacked") unpackBits(layout, span, count);
  else ({ count, byteLength } = unpackVarints(layout, span, count, lanes));
  const highest = direct ? lookUpDirect(table, direct, count) : lookUpMap(table, count);
  const missCount = highest === table.unknownIndex ? collectMisses(table, count, span.first) : 0;
  return { count, byteLength, indices, missCount, missPositions, missValues: lanes };
}

/**
 * The short cut for a small call: fills `indices` from fixed values in one loop, with no window.
 * Returns false at anything out of the ordinary, for `read` to deal with.
 */
export function readKnown(
  def: Definition,
  layout: Layout,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  const { direct, min, unknownIndex } = tableFor(def, layout.lane);
  if (!direct) return false;
  const { stride, lane, bitWidth } = layout;
  const isByte = lane.size === 1 && bitWidth === 8 && !lane.signed;
  let at = layout.byteOffset + layout.fieldOffset;
  for (let i = 0; i < indices.length; i++, at += stride) {
    const distance = (isByte ? bytes[at] : (readFixed(bytes, at, layout) as number)) - min;
    const index = direct[distance | 0] ?? unknownIndex;
    if (index === unknownIndex) return false;
    indices[i] = index;
  }
  return true;
}

function unpackFixed(layout: Layout, span: Span, count: number, lanes: IntegerArray): void {
  const { bytes, at } = span;
  const { stride, lane, bitOffset, bitWidth } = layout;
  if (lane.name === "u8") {
    // By far the most common wire, so it has a loop with no call in it.
    const mask = (1 << bitWidth) - 1;
    for (let i = 0; i < count; i++) i32Lanes[i] = (bytes[at + i * stride] >> bitOffset) & mask;
  } else {
    for (let i = 0; i < count; i++) lanes[i] = readFixed(bytes, at + i * stride, layout);
  }
}

function unpackBits(layout: Layout, { bytes, at, bit }: Span, count: number): void {
  for (let i = 0; i < count; i++) {
    const start = bit + i * layout.bitWidth;
    i32Lanes[i] = readPacked(bytes, at + (start >> 3), start & 7, layout);
  }
}

function unpackVarints(
  layout: Layout,
  { bytes, at }: Span,
  limit: number,
  lanes: IntegerArray,
): { count: number; byteLength: number } {
  let next = at;
  let count = 0;
  while (count < limit) {
    const size = varintSizeAt(bytes, next);
    if (size === 0) break;
    const value = readVarint(bytes, next, size, layout);
    if (!fits(value, layout.lane)) break;
    lanes[count++] = canonical(value, layout.lane);
    next += size;
  }
  return { count, byteLength: next - at };
}

// Both look-ups return the highest index, which is that of unknowns if there are any.

function lookUpDirect({ indices, min }: Table, direct: Uint16Array, count: number): number {
  const last = direct.length - 1;
  let highest = 0;
  for (let i = 0; i < count; i++) {
    // The difference wraps, so signed and unsigned lanes are alike here.
    const distance = (i32Lanes[i] - min) >>> 0;
    const index = direct[Math.min(distance, last)];
    indices[i] = index;
    if (index > highest) highest = index;
  }
  return highest;
}

function lookUpMap({ lanes, indices, indexByKey, unknownIndex }: Table, count: number): number {
  let highest = 0;
  for (let i = 0; i < count; i++) {
    const index = indexByKey.get(lanes[i]) ?? unknownIndex;
    indices[i] = index;
    if (index > highest) highest = index;
  }
  return highest;
}

/** Moves the values of the misses to the front of the lanes, and returns how many there are. */
function collectMisses(table: Table, count: number, first: number): number {
  const { lanes, indices, unknownIndex } = table;
  let missCount = 0;
  for (let i = 0; i < count; i++) {
    if (indices[i] !== unknownIndex) continue;
    missPositions[missCount] = first + i;
    lanes[missCount++] = lanes[i];
  }
  return missCount;
}
