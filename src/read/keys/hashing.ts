// Keys for values of any spread, through a hash table. Only selected rows get a key of their own.

import type { Lanes } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { InternTable } from "../../engine/intern-table.js";
import { grow } from "../../engine/js/intern.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import { extentFor, type KeySpace, MAX_NUMBERED } from "./key-space.js";

export type HashedSpace = Extract<KeySpace, { table: InternTable }>;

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
function blankKeys(
  { engine, count, selected }: Batch,
  width: number,
  named: NamedRows | undefined,
): number {
  if (named && named.indices.type.size < width) return engine.resize(named.indices, count, width);
  const keys = allocate(width * count);
  if (named) heap.u8.copyWithin(keys, named.indices.address, named.indices.address + width * count);
  else if (selected < count) heap.u8.fill(0, keys, keys + width * count);
  return keys;
}
