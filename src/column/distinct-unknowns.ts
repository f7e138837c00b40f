// Which unknowns a column holds, and how often. Those of 8 and 16 bits index tables, and only wider
// ones go through a Map.

import type { IntType, Value } from "../base/int-type.js";
import {
  elementTypeOf,
  type IndexArray,
  type IntegerArray,
  integersAs,
} from "../base/integer-array.js";
import { recast } from "../base/views.js";
import type { Contents } from "./contents.js";

/** Below this many, sorting 16-bit values is quicker than a table of them all. */
const MIN_TALLIED_WORDS = 4096;

/** Values of 8 or 16 bits as places in a table, and undefined for wider ones. */
export function asKeys(values: IntegerArray): IndexArray | undefined {
  const size = values.BYTES_PER_ELEMENT;
  if (size > 2) return undefined;
  return recast<IndexArray>(values, size === 1 ? Uint8Array : Uint16Array);
}

export function keyCount(keys: IndexArray): number {
  return 256 ** keys.BYTES_PER_ELEMENT;
}

/** Each distinct unknown in the column and its count, ascending. */
export function distinctUnknowns({ unknowns, engine }: Contents): Map<Value, number> {
  if (!unknowns) return new Map();
  const { values } = unknowns;
  const keys = asKeys(values);
  if (!keys) return hashed(values);
  if (keyCount(keys) > 256 && keys.length < MIN_TALLIED_WORDS) return sorted(values);
  const totals = engine.tally(keys, keyCount(keys));
  const { min, max } = elementTypeOf(values) as IntType;
  const distinct = new Map<Value, number>();
  for (let value = Number(min); value <= Number(max); value++) {
    const total = totals[value & (totals.length - 1)];
    if (total > 0) distinct.set(value, total);
  }
  return distinct;
}

function sorted(values: IntegerArray): Map<Value, number> {
  const distinct = new Map<Value, number>();
  forEachRun(values.slice().sort(), (value, length) => distinct.set(value, length));
  return distinct;
}

function hashed(values: IntegerArray): Map<Value, number> {
  const totals = new Map<Value, number>();
  forEachRun(values, (value, length) => totals.set(value, (totals.get(value) ?? 0) + length));
  const order = integersAs(elementTypeOf(values) as IntType, [...totals.keys()]).sort();
  return new Map(Array.from(order, (value) => [value, totals.get(value) as number]));
}

function forEachRun(values: IntegerArray, visit: (value: Value, length: number) => void): void {
  for (let start = 0, end = 1; start < values.length; start = end++) {
    const value = values[start];
    while (end < values.length && values[end] === value) end++;
    visit(value, end - start);
  }
}
