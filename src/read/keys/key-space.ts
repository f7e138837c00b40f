// A key is a small integer that stands for a row's variant, or for one of each of several fields. So it
// can be the number of an entry in a table. Keys start as bytes, and widen only when the data needs it.

import { bitsOfFloat } from "../../base/floats.js";
import { canonical, type Value } from "../../base/int-type.js";
import { textAt } from "../../base/text.js";
import type { KeyRule, Numbering } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import type { InternTable } from "../../engine/intern-table.js";
import type { Variant } from "../../enum/scalar.js";
import type { PlanField } from "../../plan/field.js";
import { MAX_ROWS } from "../../plan/plan.js";
import type { Batch } from "../batch.js";

/** What keys mean. Whoever has a table by key starts a new one when the space changes. */
export type KeySpace = {
  /** Every key is below `size`, and takes `width` bytes. */
  readonly size: number;
  readonly width: number;
} & (
  | { readonly kind: "nothing" }
  | { readonly kind: "lanes"; readonly field: PlanField }
  | { readonly kind: "indices"; readonly names: readonly string[] }
  | { readonly kind: "offsets"; readonly field: PlanField; readonly rule: KeyRule }
  | { readonly kind: "hashedLanes"; readonly field: PlanField; readonly table: InternTable }
  | ({ readonly kind: "zipped" } & Pair)
  | ({ readonly kind: "hashedPairs"; readonly table: InternTable } & Pair)
  | { readonly kind: "renumbered"; readonly inner: KeySpace; readonly numbering: Numbering }
);

interface Pair {
  readonly first: KeySpace;
  readonly second: KeySpace;
}

export interface KeyMaker {
  /** The space of the keys that were made last. */
  readonly space: KeySpace;
  /** The address of a key for each row. Those of rows that are not selected may mean nothing. */
  keys(batch: Batch): number;
}

export const NO_FIELDS: KeySpace = { kind: "nothing", size: 1, width: 1 };

/** The variant of each field of a key. That of a lane that is an error is undefined. */
export function variantsOf(space: KeySpace, key: number): (Variant | undefined)[] {
  switch (space.kind) {
    case "nothing":
      return [];
    case "zipped":
      return [...variantsOf(space.first, key >> 8), ...variantsOf(space.second, key & 255)];
    case "hashedPairs": {
      const [first, second] = wordsOf(space.table, key);
      return [...variantsOf(space.first, first), ...variantsOf(space.second, second)];
    }
    case "renumbered": {
      const { table, keyCount } = space.numbering;
      return variantsOf(space.inner, heap.u16[(table.address >> 1) + 2 * keyCount + key]);
    }
    case "indices":
      return [space.names[key]];
    default:
      if (space.kind === "hashedLanes" && space.field.textBytes > 0)
        return [textOf(space.table, key)];
      return [space.field.meaning.variantOf(laneOfKey(space, key))];
  }
}

/** The first two words of an item. */
function wordsOf(table: InternTable, key: number): [number, number] {
  const at = table.addressOf(key) >> 2;
  const { u32 } = table.store.views;
  return [u32[at], u32[at + 1]];
}

function textOf(table: InternTable, key: number): string {
  return textAt(table.store.views.u8, table.addressOf(key), table.itemSize);
}

function laneOfKey(space: Extract<KeySpace, { field: PlanField }>, key: number): Value {
  const { field } = space;
  if (space.kind === "hashedLanes") {
    const [low, high] = wordsOf(space.table, key);
    if (field.lane.size === 4) return field.lane.signed ? low | 0 : low;
    return laneOfBits(field, (BigInt(high) << 32n) | BigInt(low));
  }
  if (space.kind === "lanes")
    return key > field.lane.max ? key - 256 ** field.lane.size : canonical(key, field.lane);
  const { base, outlier } = space.rule;
  if (key === space.size - 1) return laneOfBits(field, outlier);
  return field.isFloat ? bitsOfFloat(key, field.lane.size) : laneOfBits(field, base + BigInt(key));
}

function laneOfBits({ lane }: PlanField, bits: bigint): Value {
  return canonical((lane.signed ? BigInt.asIntN : BigInt.asUintN)(8 * lane.size, bits), lane);
}

/** After this many keys, numbering starts again, which bounds the memory of every table by key. */
export const MAX_NUMBERED: number = 2 ** 20;

/** Tables by key are cleared and read whole, so spaces of numbered keys grow in these steps. */
const SIZES = [255, 4096, 65_535, MAX_NUMBERED + MAX_ROWS];

/** The size and width of the smallest space that has room for `count` keys. */
export function extentFor(count: number): Pick<KeySpace, "size" | "width"> {
  const size = SIZES.find((most) => count <= most) as number;
  return { size, width: size < 256 ? 1 : size < 65_536 ? 2 : 4 };
}

const AS_BYTES: KeyRule = { width: 1, isFloat: false, base: 0n, outlier: 0n };
const AS_WORDS: KeyRule = { ...AS_BYTES, width: 2 };

/** Numbers of `size` bytes as keys of a space, which has room for all of them. */
export function narrowKeys(
  batch: Batch,
  numbers: number,
  size: number,
  { width }: KeySpace,
): number {
  if (width === size) return numbers;
  return batch.engine.toKeys(numbers, size, batch.count, width === 1 ? AS_BYTES : AS_WORDS);
}
