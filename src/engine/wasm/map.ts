// Keys to the elements of a table.

import type { IntegerArray } from "../../base/integer-array.js";
import { map as mapInJs } from "../js/keys.js";
import { allocate } from "../stack.js";
import { kernels } from "./instance.js";
import { expandFor } from "./plan/expand.js";

export function map(keys: number, width: number, count: number, table: IntegerArray): number {
  if (width === 4) return mapInJs(keys, width, count, table);
  const dst = allocate(count * table.BYTES_PER_ELEMENT);
  expandFor(table, width)(keys, dst, count);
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
