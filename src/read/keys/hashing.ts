// Keys for values of any spread, through a hash table. Only selected rows get a key of their own.

import type { Lanes } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { InternTable } from "../../engine/intern-table.js";
import { grow } from "../../engine/js/intern.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import { extentFor, type KeySpace, MAX_NUMBERED, narrowKeys } from "./key-space.js";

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
    const numbers = named ? engine.resize(named.indices, count, 4) : allocate(4 * count);
    if (!named && batch.selected < count) heap.u8.fill(0, numbers, numbers + 4 * count);
    const rows = named ? named.others : batch.selection;
    while (rows !== undefined && !engine.intern(items, count, rows, table, first, numbers))
      grow(table);
    const needed = first + table.size;
    if (needed > this.space.size) this.space = { ...this.space, ...extentFor(needed) };
    return narrowKeys(batch, numbers, 4, this.space);
  }
}
