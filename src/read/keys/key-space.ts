// A key is a small integer that stands for a row's variant, or for one of each of several fields. So it
// can be the number of an entry in a table. Keys start as bytes, and widen only when the data needs it.

import { bitsOfFloat } from "../../base/floats.js";
import { canonical, type Value } from "../../base/int-type.js";
import { textAt } from "../../base/text.js";
import type { KeyRule, Lanes, Numbering } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { InternTable } from "../../engine/heap-tables.js";
import { grow } from "../../engine/js/keys.js";
import { allocate } from "../../engine/stack.js";
import type { CountedKeys } from "../../engine/totals.js";
import type { Variant } from "../../enum/scalar.js";
import { type Batch, MAX_ROWS } from "../batch.js";
import type { Meaning } from "../meaning.js";

/** What keys mean. Whoever has a table by key starts a new one when the space changes. */
export type KeySpace = {
  /** Every key is below `size`, and takes `width` bytes. */
  readonly size: number;
  readonly width: number;
} & (
  | { readonly kind: "nothing" }
  | { readonly kind: "lanes"; readonly meaning: Meaning }
  | { readonly kind: "indices"; readonly names: Names; readonly otherwise: string | undefined }
  | { readonly kind: "offsets"; readonly meaning: Meaning; readonly rule: KeyRule }
  | ({ readonly kind: "hashedLanes"; readonly meaning: Meaning; readonly names: Names } & Hashed)
  | ({ readonly kind: "zipped" } & Pair)
  | ({ readonly kind: "hashedPairs" } & Hashed & Pair)
  | { readonly kind: "renumbered"; readonly inner: KeySpace; readonly numbering: Numbering }
);

type Names = readonly string[];
type Hashed = { readonly table: InternTable };

interface Pair {
  readonly first: KeySpace;
  readonly second: KeySpace;
}

export interface KeyMaker {
  /** The space of the keys that were made last. */
  readonly space: KeySpace;
  /** The address of a key for each row. Those of rows that are not selected may mean nothing. */
  keys(batch: Batch): number;
  /** Gives up the room of its tables, once no key will be made or read. */
  dispose?(): void;
}

export const NO_FIELDS: KeySpace = { kind: "nothing", size: 1, width: 1 };

/**
 * A bound on the keys that have been made. A hash table may be larger, if it has grown for the next
 * space.
 */
export function endOfKeys(space: KeySpace): number {
  const { kind, size } = space;
  if (kind === "hashedLanes") return Math.min(size, space.names.length + space.table.size);
  if (kind === "hashedPairs") return Math.min(size, space.table.size);
  return kind === "renumbered" ? Math.min(size, space.numbering.size) : size;
}

/** Whether a space extends an older one: it has more keys, and the old keys keep their meaning. */
export function continues(space: KeySpace, old: KeySpace): boolean {
  if (space.size <= old.size) return false;
  if ("table" in space) return "table" in old && space.table === old.table;
  return "numbering" in space && "numbering" in old && space.numbering === old.numbering;
}

/** Puts renumbered keys in the order of those that they stand for, if that is quicker than sorting their groups. */
export function inInnerOrder(space: KeySpace, counted: CountedKeys): CountedKeys {
  if (space.kind !== "renumbered" || 32 * counted.keys.length < space.inner.size) return counted;
  const { table, keyCount, size } = space.numbering;
  const [numbers, { u16 }] = [table.address >> 1, heap];
  const countOf = new Uint32Array(size);
  for (let i = 0; i < counted.keys.length; i++) countOf[counted.keys[i]] = counted.counts[i];
  const ordered: CountedKeys = { keys: [], counts: [] };
  for (let inner = 0; inner < keyCount; inner++) {
    const key = u16[numbers + inner];
    // The table was never cleared, so a number counts only if it leads back.
    if (key >= size || u16[numbers + keyCount + key] !== inner || countOf[key] === 0) continue;
    ordered.keys.push(key);
    ordered.counts.push(countOf[key]);
  }
  return ordered;
}

/** That of a lane that is an error is undefined. */
type MaybeVariants = (Variant | undefined)[];

/** For each field, the variant of each of the keys. */
export function variantsOfKeys(space: KeySpace, keys: readonly number[]): MaybeVariants[] {
  switch (space.kind) {
    case "nothing":
      return [];
    case "zipped":
    case "hashedPairs": {
      const [firsts, seconds] = halvesOfPairs(space, keys);
      return variantsOfKeys(space.first, firsts).concat(variantsOfKeys(space.second, seconds));
    }
    case "renumbered": {
      const { table, keyCount } = space.numbering;
      const keysByNumber = (table.address >> 1) + keyCount;
      const inner = keys.map((key) => heap.u16[keysByNumber + key]);
      return variantsOfKeys(space.inner, inner);
    }
    default:
      return [variantsOfField(space, keys)];
  }
}

/** A zipped key is its first key times this, plus its second. */
export function spanOf(second: KeySpace): number {
  return Math.max(256, second.size);
}

function halvesOfPairs(space: KeySpace & Pair, keys: readonly number[]): [number[], number[]] {
  const firsts = new Array<number>(keys.length);
  const seconds = new Array<number>(keys.length);
  const table = "table" in space ? space.table : undefined;
  const words = table?.store.views.u32;
  const items = (table?.addressOf(0) ?? 0) >> 2;
  const span = spanOf(space.second);
  for (let i = 0; i < keys.length; i++) {
    firsts[i] = words ? words[items + 2 * keys[i]] : (keys[i] / span) | 0;
    seconds[i] = words ? words[items + 2 * keys[i] + 1] : keys[i] % span;
  }
  return [firsts, seconds];
}

function variantsOfField(space: KeySpace, keys: readonly number[]): MaybeVariants {
  const variants: MaybeVariants = new Array(keys.length);
  for (let i = 0; i < keys.length; i++) variants[i] = variantOfKey(space, keys[i]);
  return variants;
}

/** The variant of a key, in the space of one field. */
export function variantOfKey(space: KeySpace, key: number): Variant | undefined {
  switch (space.kind) {
    case "indices":
      return key < space.names.length ? space.names[key] : space.otherwise;
    case "lanes": {
      const { meaning } = space;
      const { lane } = meaning;
      return meaning.variantOf(key > lane.max ? key - 256 ** lane.size : canonical(key, lane));
    }
    case "offsets":
      return space.meaning.variantOf(laneOfOffset(space.meaning, space.rule, key));
    case "hashedLanes": {
      const { meaning, names, table } = space;
      return key < names.length ? names[key] : variantOfItem(meaning, table, key - names.length);
    }
    default:
      return undefined;
  }
}

function variantOfItem(meaning: Meaning, table: InternTable, number: number): Variant | undefined {
  const { lane, encoding } = meaning;
  const { views } = table.store;
  const at = table.addressOf(number);
  if (encoding) return textAt(views.u8, at, table.itemSize, encoding);
  return meaning.variantOf(views.integers[lane.name][at / lane.size]);
}

function laneOfOffset({ lane, isFloat }: Meaning, rule: KeyRule, key: number): Value {
  const isOutlier = key === rule.top;
  if (isFloat && !isOutlier) return bitsOfFloat(key, lane.size);
  const start = isOutlier ? rule.outlier : rule.base;
  const offset = isOutlier ? 0 : key;
  if (lane.size === 8)
    return (lane.signed ? BigInt.asIntN : BigInt.asUintN)(64, start + BigInt(offset));
  const spare = 32 - 8 * lane.size;
  const bits = (Number(start) + offset) << spare;
  return lane.signed ? bits >> spare : bits >>> spare;
}

/** After this many keys, numbering starts again, which bounds the memory of every table by key. */
const MAX_NUMBERED: number = 2 ** 20;

/** The totals of this many keys fit the heap, where the kernels can reach them. */
export const MAX_QUICK_KEYS: number = 2 ** 17;

/** Tables by key are cleared and read whole, so spaces of numbered keys grow in these steps. */
const SIZES = [255, 4096, 65_535, MAX_QUICK_KEYS, MAX_NUMBERED + MAX_ROWS + 65_536];

/** The size and width of the smallest space that has room for `count` keys. */
export function extentFor(count: number): Pick<KeySpace, "size" | "width"> {
  const size = SIZES.find((most) => count <= most) as number;
  return { size, width: size < 256 ? 1 : size < 65_536 ? 2 : 4 };
}

// Keys for values of any spread, through a hash table. Only selected rows get a key of their own.

export type HashedSpace = Extract<KeySpace, Hashed>;

/** Long texts start again after fewer keys, which bounds their memory too. */
const MAX_ITEM_BYTES = 2 ** 25;

/** The rows of an enum, of which only those that have no name need the table. */
export interface NamedRows {
  readonly indices: Lanes;
  /** A bit for each of those that is selected, if there are any. */
  readonly others: number | undefined;
}

export class Hashing {
  space: HashedSpace;
  /** The key of the table's first item. */
  private readonly first: number;

  constructor(space: HashedSpace, first = 0) {
    this.space = space;
    this.first = first;
  }

  /** A key for each distinct item. Each row has one, of the table's size. */
  keys(batch: Batch, items: number, named?: NamedRows): number {
    const { first } = this;
    const { itemSize, size } = this.space.table;
    if (size > MAX_NUMBERED || size * itemSize > MAX_ITEM_BYTES) {
      this.space = { ...this.space, ...extentFor(first + 1), table: new InternTable(itemSize) };
    }
    const { table } = this.space;
    const { engine, count } = batch;
    const rows = named ? named.others : batch.selection;
    for (;;) {
      const { width, size } = this.space;
      const target = { address: blankKeys(batch, width, named), width, first };
      while (rows !== undefined && !engine.intern(items, count, rows, table, target)) grow(table);
      if (first + table.size > size)
        this.space = { ...this.space, ...extentFor(first + table.size) };
      if (this.space.width === width) return target.address;
    }
  }
}

/** Room for keys, in which the rows that the table will not see have theirs. */
function blankKeys({ engine, count, selected }: Batch, width: number, named?: NamedRows): number {
  if (named && named.indices.type.size < width) return engine.resize(named.indices, count, width);
  const keys = allocate(width * count);
  if (named) heap.u8.copyWithin(keys, named.indices.address, named.indices.address + width * count);
  else if (selected < count) heap.u8.fill(0, keys, keys + width * count);
  return keys;
}
