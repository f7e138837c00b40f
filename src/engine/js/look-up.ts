// Lanes to indices.

import type { IntType, Value } from "../../base/int-type.js";
import type { IndexArray } from "../../base/integer-array.js";
import type { Codes } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import type { Indices, Lanes } from "../engine.js";
import { indexSizeOf } from "../engine.js";
import { heap } from "../heap.js";
import { allocate } from "../stack.js";
import { cached, directTable, entriesOf, isDense } from "../tables.js";

interface IndexTable {
  readonly indexByKey: ReadonlyMap<Value, number>;
  /** Takes the place of the Map where the lanes are numbers that lie close together. */
  readonly direct: Uint16Array | undefined;
  readonly min: number;
}

const indexTableFor: (codes: Codes, lane: IntType) => IndexTable = cached((codes, lane) => {
  const entries = entriesOf(codes, lane);
  const direct = lane.size < 8 && isDense(entries) ? directTable(entries) : undefined;
  return { indexByKey: entries.indexByKey, direct, min: Number(entries.min) | 0 };
});

export function lookUp(codes: Codes, { address: src, type }: Lanes, count: number): Indices {
  const { indexByKey, direct, min } = indexTableFor(codes, type);
  const unknownIndex = codes.names.length;
  const size = indexSizeOf(codes);
  const address = allocate(count * size);
  const indices = heap.unsigned(size);
  const to = address >> (size >> 1);
  const from = src / type.size;
  if (!direct) {
    const lanes = heap.integers[type.name];
    for (let i = 0; i < count; i++)
      indices[to + i] = indexByKey.get(lanes[from + i]) ?? unknownIndex;
    return { address, mayMiss: true };
  }
  const lanes = heap.unsigned(type.size);
  const all = -1 >>> (32 - 8 * type.size);
  const last = direct.length - 1;
  let mayMiss = false;
  for (let i = 0; i < count; i++) {
    // The difference wraps, so signed and unsigned lanes are alike here.
    const index = direct[Math.min(((lanes[from + i] - min) & all) >>> 0, last)];
    indices[to + i] = index;
    if (index === unknownIndex) mayMiss = true;
  }
  return { address, mayMiss };
}

/**
 * Fills `indices` from whole bytes in one loop, with no batch. Returns false at any value that has no
 * name, for a run to deal with.
 */
export function readKnown(
  codes: Codes,
  layout: Layout,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  const { lane, byteOffset, fieldOffset, stride } = layout;
  const { direct, min } = indexTableFor(codes, lane) as IndexTable & { direct: Uint16Array };
  const unknownIndex = codes.names.length;
  const last = direct.length - 1;
  for (let i = 0, at = byteOffset + fieldOffset; i < indices.length; i++, at += stride) {
    const index = direct[Math.min((bytes[at] - min) & 255, last)];
    if (index === unknownIndex) return false;
    indices[i] = index;
  }
  return true;
}
