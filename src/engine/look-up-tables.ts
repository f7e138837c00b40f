// Look-up tables that both engines use. Tables are keyed by lane, not by repr: a value needs no
// conversion before its look-up, and one that does not fit the repr is just another miss.

import { remember } from "../base/collections.js";
import { canonical, fits, type IntType, type Value } from "../base/int-type.js";
import type { Codes } from "../enum/definition.js";

/** The values of an enum that one type of lane can hold. */
export interface Entries {
  readonly indexByKey: ReadonlyMap<Value, number>;
  readonly unknownIndex: number;
  readonly min: Value;
  /** How many values lie from the lowest to the highest, inclusive. It is exact only if it is small. */
  readonly extent: number;
}

/** Makes `build` run once for each subject and type. Subjects with one `keyOf` count as one. */
export function cachedByType<S extends object, T>(
  build: (subject: S, type: IntType) => T,
  keyOf: (subject: S) => object = (subject) => subject,
): (subject: S, type: IntType) => T {
  const cache = new WeakMap<object, Map<string, T>>();
  const find = (subject: S, type: IntType): T => {
    const byType = remember(cache, keyOf(subject), () => new Map());
    return remember(byType, type.name, () => build(subject, type));
  };
  // Small calls come in long series with one enum, and the two look-ups are 6% of each.
  let last: { subject: S; type: IntType; found: T } | undefined;
  return (subject, type) => {
    if (last?.subject !== subject || last.type !== type) {
      last = { subject, type, found: find(subject, type) };
    }
    return last.found;
  };
}

/** As `cachedByType`, for enums. The open and the closed form share their values, and so their tables. */
export function cached<T>(build: (codes: Codes, type: IntType) => T): typeof build {
  return cachedByType(build, (codes) => codes.indexByValue);
}

export function entriesOf(codes: Codes, lane: IntType): Entries {
  const indexByKey = lane.name === codes.type.name ? codes.indexByValue : convertKeys(codes, lane);
  let [min = canonical(0, lane)] = indexByKey.keys();
  let max = min;
  for (const key of indexByKey.keys()) {
    if (key < min) min = key;
    if (key > max) max = key;
  }
  return { indexByKey, unknownIndex: codes.names.length, min, extent: distance(min, max) + 1 };
}

function convertKeys(codes: Codes, lane: IntType): Map<Value, number> {
  const indexByKey = new Map<Value, number>();
  for (const [value, index] of codes.indexByValue) {
    if (fits(value, lane)) indexByKey.set(canonical(value, lane), index);
  }
  return indexByKey;
}

export function distance(from: Value, to: Value): number {
  return typeof from === "number" ? Number(to) - from : Number(BigInt(to) - from);
}

/** Whether a direct table takes at most 128 KiB, as it does for every lane of up to 16 bits. */
export function isDense({ extent }: Entries): boolean {
  return extent <= 65_536;
}

/** The index for each distance from `min`, and a last entry that stands for all other values. */
export function directTable({ indexByKey, unknownIndex, min, extent }: Entries): Uint16Array {
  const table = new Uint16Array(extent + 1).fill(unknownIndex);
  for (const [key, index] of indexByKey) table[distance(min, key)] = index;
  return table;
}
