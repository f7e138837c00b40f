// The operations of a column, a window at a time.

import { countBelow, type IndexArray, type IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import type { Mapping } from "../mapping.js";
import { wasm } from "./instance.js";
import {
  INDICES,
  LANES,
  MISS_POSITIONS,
  MISS_VALUES,
  TOTALS,
  valuesPerWindow,
  WINDOW_VALUES,
} from "./memory.js";
import { expandFor } from "./plan/expand.js";
import { copyIn, copyOut } from "./transfer.js";

/** Up to here, counting in vectors beats the scalar histogram. */
const MAX_COMPARED_SLOTS = 48;

/** Leaves the elements of `count` positions from `first` on at LANES. */
export function expandWindow(mapping: Mapping, first: number, count: number): void {
  const { indices, table, patch } = mapping;
  copyIn(indices, first, count, wasm.indexBytes);
  expandFor(table)(INDICES, LANES, count);
  if (!patch) return;
  const from = countBelow(patch.positions, first);
  const to = countBelow(patch.positions, first + count);
  if (to <= from) return;
  if ("keys" in patch) {
    copyIn(patch.keys, from, to - from, wasm.indexBytes);
    expandFor(patch.table)(INDICES, MISS_VALUES, to - from);
  } else {
    copyIn(patch.elementsOf(from, to), 0, to - from, wasm.missValueBytes);
  }
  copyIn(patch.positions, from, to - from, wasm.missPositionBytes);
  const size = table.BYTES_PER_ELEMENT;
  wasm.kernels.patch(MISS_VALUES, LANES, to - from, MISS_POSITIONS, first, size);
}

export function expand(mapping: Mapping, target: IntegerArray, first = 0): void {
  const size = target.BYTES_PER_ELEMENT;
  const bytes = size === 1 ? (target as Uint8Array) : recast(target, Uint8Array);
  const capacity = valuesPerWindow(size);
  for (let done = 0; done < target.length; done += capacity) {
    const count = Math.min(capacity, target.length - done);
    expandWindow(mapping, first + done, count);
    copyOut(LANES, count * size, bytes, done * size);
  }
}

export function tally(keys: IndexArray, slots: number): Uint32Array {
  const { countFour, countFew, countBytes, countWords } = wasm.kernels;
  const totals = new Uint32Array(wasm.buffer, TOTALS, slots).fill(0);
  for (let first = 0; first < keys.length; first += WINDOW_VALUES) {
    const count = Math.min(WINDOW_VALUES, keys.length - first);
    copyIn(keys, first, count, wasm.indexBytes);
    if (keys.BYTES_PER_ELEMENT === 2) countWords(INDICES, count, TOTALS);
    else if (slots <= 4) countFour(INDICES, count, TOTALS);
    else if (slots <= MAX_COMPARED_SLOTS) countFew(INDICES, count, TOTALS, slots);
    else countBytes(INDICES, count, TOTALS, LANES);
  }
  return totals.slice();
}
