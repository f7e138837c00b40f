// Keys to the elements of a table.

import { elementTypeOf, type IntegerArray } from "../../base/arrays.js";
import { remember } from "../../base/collections.js";
import type { IntType } from "../../base/int-type.js";
import type { Engine } from "../engine.js";
import { heap } from "../heap.js";
import { KernelTable } from "../heap-tables.js";
import { map as mapInJs } from "../js/keys.js";
import { allocate } from "../stack.js";
import { kernels } from "./instance.js";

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

export const patch: Engine["patch"] = (src, size, rows, first, count, dst) =>
  kernels.patch(src, dst, count, rows, first, size);

// Chooses the kernels that turn indices into elements, from the size and the contents of the table.

/** Turns the indices at `src` into elements at `dst`. */
type Expand = (src: number, dst: number, count: number) => void;

/** Up to this many rows of 16 bytes, swizzles beat a load for each value. */
const MAX_ROWS = 8;

/** Pairs gain a quarter. Past this many elements, they fall out of the nearest cache. */
const MAX_PAIRED = 64;

const plans = [new WeakMap<IntegerArray, Expand>(), new WeakMap<IntegerArray, Expand>()];

/** For keys of `width` bytes. */
function expandFor(table: IntegerArray, width: number): Expand {
  const swizzled = table.BYTES_PER_ELEMENT === 1 ? byRows : byPlanes;
  const choose = (): Expand => (width === 1 && swizzled(table)) || byLoads(table, width);
  return remember(plans[width - 1], table, choose);
}

function byLoads(elements: IntegerArray, width: number): Expand {
  const { length, BYTES_PER_ELEMENT: size } = elements;
  const { expand, expandPairs } = kernels;
  const table = new KernelTable(elements);
  const canPair = width === 1 && length <= MAX_PAIRED && (size === 2 || size === 4);
  return (src, dst, count) => {
    // Writing out the pairs must not take longer than they save.
    if (canPair && count >= 4 * length * length) {
      expandPairs(src, dst, count, table.address, length, size, allocate(2 * size * 256 * length));
    } else {
      expand(src, dst, count, table.address, width, size);
    }
  };
}

/** How many elements come before those at the end that equal `filler`. */
function lengthBefore(elements: IntegerArray, filler: number): number {
  let end = elements.length;
  while (end > 0 && elements[end - 1] === filler) end--;
  return end;
}

/** For up to 16 elements, and zeros after those. */
function byPlanes(elements: IntegerArray): Expand | undefined {
  const size = elements.BYTES_PER_ELEMENT;
  if (size === 8 || lengthBefore(elements, 0) > 16) return undefined;
  const planes = new Uint8Array(64).map((_, i) => Number(elements[i & 15] ?? 0) >> (8 * (i >> 4)));
  const table = new KernelTable(planes);
  return (src, dst, count) => kernels.expandPlanes(src, dst, count, table.address, size);
}

/** The last byte is the fallback, so the rows need only cover those that differ from it. */
function byRows(elements: IntegerArray): Expand | undefined {
  const fallback = Number(elements[elements.length - 1]);
  const end = lengthBefore(elements, fallback);
  let base = 0;
  while (base < end && elements[base] === fallback) base++;
  const rows = Math.max(1, Math.ceil((end - base) / 16));
  if (rows > MAX_ROWS) return undefined;
  const bytes = new Uint8Array(rows * 16);
  for (let i = base; i < end; i++) bytes[i - base] = Number(elements[i]) ^ fallback;
  const table = new KernelTable(bytes);
  const { lookUpSixteen, lookUpSixteens } = kernels;
  return (src, dst, count) => {
    if (rows === 1) lookUpSixteen(src, dst, count, base, fallback, table.address);
    else lookUpSixteens(src, dst, count, base, fallback, table.address, rows);
  };
}
