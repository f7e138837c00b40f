// Chooses the kernels that turn indices into elements, from the size and the contents of the table.

import type { IntegerArray } from "../../../base/integer-array.js";
import { wasm } from "../instance.js";
import { KernelTable } from "../transfer.js";

/** Turns the indices at `src` into elements at `dst`. */
type Expand = (src: number, dst: number, count: number) => void;

/** By the size of an element: up to this many rows, swizzles beat a load for each value. */
const MAX_ROWS: Readonly<Record<number, number>> = { 1: 8, 2: 4, 4: 3, 8: 0 };

const plans = new WeakMap<IntegerArray, Expand>();

export function expandFor(table: IntegerArray): Expand {
  let plan = plans.get(table);
  if (!plan) {
    plan = (table.length <= 256 ? swizzled(table) : undefined) ?? scalar(table);
    plans.set(table, plan);
  }
  return plan;
}

function scalar(elements: IntegerArray): Expand {
  const table = new KernelTable(elements);
  const indexSize = elements.length > 256 ? 2 : 1;
  const size = elements.BYTES_PER_ELEMENT;
  return (src, dst, count) => wasm.kernels.expand(src, dst, count, table.address, indexSize, size);
}

/** The last element is the fallback, so rows need only cover the elements that differ from it. */
function swizzled(elements: IntegerArray): Expand | undefined {
  const size = elements.BYTES_PER_ELEMENT;
  const last = elements[elements.length - 1];
  let base = 0;
  let end = elements.length;
  while (end > 0 && elements[end - 1] === last) end--;
  while (size === 1 && base < end && elements[base] === last) base++;
  const rows = Math.max(1, Math.ceil((end - base) / 16));
  if (rows > MAX_ROWS[size]) return undefined;

  const fallback = Number(last);
  const planes = new Uint8Array(rows * 16 * size);
  for (let i = 0; i < end - base; i++) {
    const bits = Number(elements[base + i]) ^ fallback;
    const at = (i & ~15) * size + (i & 15);
    for (let byte = 0; byte < size; byte++) planes[at + 16 * byte] = bits >> (8 * byte);
  }
  const table = new KernelTable(planes);
  const { expandPlanes, lookUpSpan, lookUpRows } = wasm.kernels;
  if (size > 1) {
    return (src, dst, count) => expandPlanes(src, dst, count, table.address, rows, fallback, size);
  }
  if (rows === 1)
    return (src, dst, count) => lookUpSpan(src, dst, count, base, fallback, table.address);
  return (src, dst, count) => lookUpRows(src, dst, count, base, fallback, table.address, rows);
}
