// Keys to the elements of a table.

import type { IntType } from "../../base/int-type.js";
import type { IntegerArray } from "../../base/integer-array.js";
import { elementTypeOf } from "../../base/integer-array.js";
import { heap } from "../heap.js";
import { map as mapInJs } from "../js/keys.js";
import type { Elements } from "../mapping.js";
import { allocate } from "../stack.js";
import { kernels } from "./instance.js";
import { expandFor } from "./plan/expand.js";

/** For fewer keys, choosing the best kernel for a new table takes longer than that kernel saves. */
const MIN_PLANNED = 8192;

export function map(keys: number, width: number, count: number, table: IntegerArray): Elements {
  if (width === 4) return mapInJs(keys, width, count, table);
  const size = table.BYTES_PER_ELEMENT;
  if (count >= MIN_PLANNED || table.length > 256) {
    const address = allocate(count * size);
    return { address, mayBeZero: expandFor(table, width)(keys, address, count) };
  }
  const elements = allocate(table.byteLength);
  heap.integers[(elementTypeOf(table) as IntType).name].set(table, elements / size);
  const address = allocate(count * size);
  kernels.expand(keys, address, count, elements, width, size);
  return { address, mayBeZero: true };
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
