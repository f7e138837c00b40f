// Variants to their values: a table gives the value for each index, and the unknowns are then patched in.

import type { IndexArray, IntegerArray } from "../base/arrays.js";
import { ARRAY_OF, copyIntegers, countBelow, integersAs } from "../base/arrays.js";
import { type IntType, intTypeOfSize, type Value } from "../base/int-type.js";
import { bytesOf } from "../base/views.js";
import { type Engine, type Indexed, type Unknowns, valuesPerWindow } from "./engine.js";
import { copyOut } from "./heap.js";
import { cachedByType } from "./look-up-tables.js";
import { inFrame, mark, push, release } from "./stack.js";

export interface Mapping {
  readonly indices: IndexArray;
  /** The value for each index, as the element to write. */
  readonly table: IntegerArray;
  readonly unknowns: Unknowns | undefined;
}

// A value too large for the lane wraps here, but then `encode` has made sure that it is unused.
const valueTable = cachedByType((values: readonly Value[], lane: IntType) => {
  const table = new ARRAY_OF[lane.name](values.length + 1);
  copyIntegers(values, table, 0);
  return table;
});

/** The mapping from variants to their values, as elements of `lane`. */
export function valueMapping({ indices, values, unknowns }: Indexed, lane: IntType): Mapping {
  return { indices, table: valueTable(values, lane), unknowns };
}

/** The two steps of an engine that a mapping takes. */
export type Mapper = Pick<Engine, "map" | "patch">;

/** Leaves the values of `count` positions from `first` on on the stack. */
export function expandWindow(
  mapper: Mapper,
  mapping: Mapping,
  first: number,
  count: number,
): number {
  const { indices, table, unknowns } = mapping;
  const keys = pushElements(indices, first, count);
  const dst = mapper.map(keys, indices.BYTES_PER_ELEMENT, count, table);
  if (!unknowns) return dst;
  const from = countBelow(unknowns.positions, first);
  const found = countBelow(unknowns.positions, first + count) - from;
  if (found === 0) return dst;
  const size = table.BYTES_PER_ELEMENT;
  const values = unknowns.values.subarray(from, from + found);
  const lanes =
    values.BYTES_PER_ELEMENT === size ? values : integersAs(intTypeOfSize(size, false), values);
  const rows = pushElements(unknowns.positions, from, found);
  mapper.patch(pushElements(lanes, 0, found), size, rows, first, found, dst);
  return dst;
}

function pushElements(array: IntegerArray, first: number, count: number): number {
  return push(bytesOf(array), first * array.BYTES_PER_ELEMENT, count * array.BYTES_PER_ELEMENT);
}

/** Fills `target` with the value of each variant. */
export function expand(mapper: Mapper, mapping: Mapping, target: IntegerArray): void {
  const size = target.BYTES_PER_ELEMENT;
  const bytes = bytesOf(target);
  const capacity = valuesPerWindow(size);
  inFrame(() => {
    const start = mark();
    for (let first = 0; first < target.length; first += capacity) {
      const count = Math.min(capacity, target.length - first);
      copyOut(expandWindow(mapper, mapping, first, count), count * size, bytes, first * size);
      release(start);
    }
  });
}
