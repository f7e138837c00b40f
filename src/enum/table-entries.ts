// The kinds of table, as a list of names and their values.

import { ascending } from "../base/int-type.js";
import { requireRecord } from "../base/options.js";
import { show, tagOf } from "../base/wording.js";

export type Entry = readonly [name: string, value: unknown];

/** The entries of any kind of table. An array's names are numbered from `first`. */
export function tableEntries(table: unknown, first: bigint, isAscii?: boolean): Entry[] {
  if (!Array.isArray(table)) return keyedEntries(table, isAscii);
  return Array.from(table, (name: unknown, index: number): Entry => {
    if (typeof name === "string") return [name, first + BigInt(index)];
    throw new TypeError(`Name ${index} must be a string, got ${show(name)}`);
  });
}

/** The entries of an object, a TypeScript enum or a Map, from name to value or the other way. */
export function keyedEntries(table: unknown, isAscii?: boolean): Entry[] {
  if (tagOf(table) === "Map") {
    const pairs = [...(table as Map<unknown, unknown>)];
    return pairs.every(([key]) => typeof key === "string")
      ? (pairs as unknown as Entry[])
      : turned(pairs);
  }
  const record = requireRecord(table, "The table");
  const entries = Object.entries(record).filter(([key, value]) => {
    const forward = typeof value === "string" && record[value];
    const isReverseMapping = typeof forward === "number" && String(forward) === key;
    return typeof value !== "function" && !isReverseMapping;
  });
  const reordered = entries.find(([key]) => /^(0|[1-9]\d*)$/.test(key));
  const areCodes = entries.every(
    ([key, name]) => /^(0|-?[1-9]\d*)$/.test(key) && typeof name === "string",
  );
  // With `ascii`, { "-1": "A" } is a name and its character.
  if (areCodes && (reordered || !isAscii)) {
    return turned(
      entries
        .map(([key, name]) => [BigInt(key), name] as const)
        .sort(([a], [b]) => ascending(a, b)),
    );
  }
  if (!reordered) return entries;
  throw new TypeError(
    `JavaScript reorders integer-like keys such as ${show(reordered[0])}; rename it, or use an array of names or a Map`,
  );
}

function turned(pairs: readonly (readonly [code: unknown, name: unknown])[]): Entry[] {
  const codes = new Map<string, unknown>();
  for (const [code, name] of pairs) {
    if (typeof name !== "string" || typeof code === "string") {
      throw new TypeError(
        `A table must lead from names to codes or from codes to names, got ${show(code)} to ${show(name)}`,
      );
    }
    if (codes.has(name)) {
      throw new RangeError(
        `The codes ${show(codes.get(name))} and ${show(code)} both have the name ${show(name)}; list one of them in alternatives`,
      );
    }
    codes.set(name, code);
  }
  return [...codes];
}
