// Keys to the elements of a table.

import { elementTypeOf, type IntegerArray } from "../../base/arrays.js";
import type { IntType } from "../../base/int-type.js";
import { heap } from "../heap.js";
import { map as mapInJs } from "../js/keys.js";
import { allocate } from "../stack.js";
import { kernels } from "./instance.js";
import { expandFor } from "./plan/expand.js";

/** For fewer keys, choosing the best kernel for a new table takes longer than that kernel saves. */
const MIN_PLANNED = 8192;

export function map(keys: number, width: number, count: number, table: IntegerArray): number {
  if (width === 4) return mapInJs(keys, width, count, table);
  const size = table.BYTES_PER_ELEMENT;
  const copy = count < MIN_PLANNED && table.length <= 256 ? allocate(table.byteLength) : 0;
  const dst = allocate(count * size);
  if (copy === 0) {
    expandFor(table, width)(keys, dst, count);
  } else {
    heap.integers[(elementTypeOf(table) as IntType).name].set(table, copy / size);
    kernels.expand(keys, dst, count, copy, width, size);
  }
  return dst;
}

export function patch(
  src: number,
  size: number,
  rows: number,
  first: number,
  count: number,
  dst: number,
): void {
  kernels.patch(src, dst, count, rows, first, size);
}
