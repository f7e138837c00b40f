// Keys to the elements of a table.

import type { IntegerArray } from "../../base/integer-array.js";
import { map as mapInJs } from "../js/keys.js";
import type { Elements } from "../mapping.js";
import { allocate } from "../stack.js";
import { kernels } from "./instance.js";
import { expandFor } from "./plan/expand.js";

export function map(keys: number, width: number, count: number, table: IntegerArray): Elements {
  if (width === 4) return mapInJs(keys, width, count, table);
  const address = allocate(count * table.BYTES_PER_ELEMENT);
  return { address, mayBeZero: expandFor(table, width)(keys, address, count) };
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
