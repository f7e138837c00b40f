// The operations of a column.

import { countBelow, type IndexArray, type IntegerArray } from "../../base/integer-array.js";
import { MARK, type Mapping, type Patch } from "../mapping.js";

/** So that the elements of wide unknowns, and marks, need no array as long as the column. */
const BLOCK = 4096;

const marks = new Uint8Array(BLOCK);

export function expand(mapping: Mapping, target: IntegerArray, first = 0): void {
  const { indices, table, patch } = mapping;
  const { length } = target;
  for (let i = 0; i < length; i++) target[i] = table[indices[first + i]];
  if (!patch) return;
  const { positions } = patch;
  const end = countBelow(positions, first + length);
  let next = countBelow(positions, first);
  if ("keys" in patch) {
    const { keys, table: byKey } = patch;
    for (; next < end; next++) target[positions[next] - first] = byKey[keys[next]];
    return;
  }
  for (; next < end; next += BLOCK) {
    const elements = patch.elementsOf(next, Math.min(next + BLOCK, end));
    for (let i = 0; i < elements.length; i++) target[positions[next + i] - first] = elements[i];
  }
}

export function tally(keys: IndexArray, slots: number): Uint32Array {
  const totals = new Uint32Array(slots + 1);
  for (let i = 0; i < keys.length; i++) totals[keys[i]]++;
  return totals.subarray(0, slots);
}

/** Counting first is cheaper than growing the result. */
export function findMarks(mapping: Mapping): Uint32Array {
  const { indices, table, patch } = mapping;
  const total = countMarks(indices, table) + (patch ? countPatched(patch) : 0);
  const positions = new Uint32Array(total);
  for (let first = 0, found = 0; first < indices.length && found < total; first += BLOCK) {
    const count = Math.min(BLOCK, indices.length - first);
    expand(mapping, count < BLOCK ? marks.subarray(0, count) : marks, first);
    for (let i = 0; i < count && found < total; i++) {
      // Always writing, and moving on only after a mark, leaves no branch to mispredict.
      positions[found] = first + i;
      found += marks[i] & 1;
    }
  }
  return positions;
}

function countMarks(keys: IndexArray, table: IntegerArray): number {
  const bytes = table as Uint8Array;
  if (!bytes.includes(MARK)) return 0;
  let total = 0;
  for (let i = 0; i < keys.length; i++) total += bytes[keys[i]] & 1;
  return total;
}

function countPatched(patch: Patch): number {
  if ("keys" in patch) return countMarks(patch.keys, patch.table);
  const { length } = patch.positions;
  let total = 0;
  for (let from = 0; from < length; from += BLOCK) {
    const elements = patch.elementsOf(from, Math.min(from + BLOCK, length));
    for (let i = 0; i < elements.length; i++) total += Number(elements[i]) & 1;
  }
  return total;
}
