// The operations of a column, a window at a time.

import { countBelow, type IndexArray, type IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import { MARK, type Mapping } from "../mapping.js";
import { findKey } from "./find.js";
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

/** Brings a window into WASM memory as bytes, of which the marked ones equal `key`. */
interface Marks {
  readonly address: number;
  readonly key: number;
  load(first: number, count: number): void;
}

/** Where one index is marked, the indices serve as they are. */
function marksOf(mapping: Mapping): Marks {
  const { indices, patch } = mapping;
  const table = mapping.table as Uint8Array;
  const key = table.indexOf(MARK);
  if (patch || indices.BYTES_PER_ELEMENT > 1 || key < 0 || key !== table.lastIndexOf(MARK)) {
    return {
      address: LANES,
      key: MARK,
      load: (first, count) => expandWindow(mapping, first, count),
    };
  }
  return {
    address: INDICES,
    key,
    load: (first, count) => copyIn(indices, first, count, wasm.indexBytes),
  };
}

export function countMarks(keys: IndexArray, table: Uint8Array): number {
  const { address, key, load } = marksOf({ indices: keys, table, patch: undefined });
  let total = 0;
  for (let first = 0; first < keys.length; first += WINDOW_VALUES) {
    const count = Math.min(WINDOW_VALUES, keys.length - first);
    load(first, count);
    total += wasm.kernels.countEqual(address, count, key);
  }
  return total;
}

export function placeMarks(mapping: Mapping, positions: Uint32Array): void {
  const { address, key, load } = marksOf(mapping);
  const { length } = mapping.indices;
  let found = 0;
  for (let first = 0; first < length && found < positions.length; first += WINDOW_VALUES) {
    const count = Math.min(WINDOW_VALUES, length - first);
    load(first, count);
    const marked = findKey(address, count, key, 1, first);
    positions.set(wasm.missPositions.subarray(0, marked), found);
    found += marked;
  }
}
