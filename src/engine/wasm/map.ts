// Variants to their values, a window at a time.

import { intTypeOfSize } from "../../base/int-type.js";
import { countBelow, type IntegerArray, integersAs } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import type { Mapping } from "../mapping.js";
import { mark, release } from "../stack.js";
import { wasm } from "./instance.js";
import { INDICES, LANES, MISS_POSITIONS, MISS_VALUES, valuesPerWindow } from "./memory.js";
import { expandFor } from "./plan/expand.js";
import { copyIn, copyOut } from "./transfer.js";

/** Leaves the values of `count` positions from `first` on at LANES. */
export function expandWindow(mapping: Mapping, first: number, count: number): void {
  const { indices, table, unknowns } = mapping;
  copyIn(indices, first, count, wasm.indexBytes);
  const start = mark();
  expandFor(table, indices.BYTES_PER_ELEMENT)(INDICES, LANES, count);
  release(start);
  if (!unknowns) return;
  const from = countBelow(unknowns.positions, first);
  const to = countBelow(unknowns.positions, first + count);
  if (to <= from) return;
  const size = table.BYTES_PER_ELEMENT;
  const values = unknowns.values.subarray(from, to);
  const lanes =
    values.BYTES_PER_ELEMENT === size ? values : integersAs(intTypeOfSize(size, false), values);
  copyIn(lanes, 0, to - from, wasm.missValueBytes);
  copyIn(unknowns.positions, from, to - from, wasm.missPositionBytes);
  wasm.kernels.patch(MISS_VALUES, LANES, to - from, MISS_POSITIONS, first, size);
}

export function expand(mapping: Mapping, target: IntegerArray): void {
  const size = target.BYTES_PER_ELEMENT;
  const bytes = size === 1 ? (target as Uint8Array) : recast(target, Uint8Array);
  const capacity = valuesPerWindow(size);
  for (let first = 0; first < target.length; first += capacity) {
    const count = Math.min(capacity, target.length - first);
    expandWindow(mapping, first, count);
    copyOut(LANES, count * size, bytes, first * size);
  }
}
