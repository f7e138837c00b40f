// Keys for values of any spread, through a hash table. Only selected rows get a key of their own.

import { heap } from "../../engine/heap.js";
import { InternTable } from "../../engine/intern-table.js";
import { grow } from "../../engine/js/intern.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import { extentFor, type KeySpace, MAX_NUMBERED, narrowKeys } from "./key-space.js";

export type HashedSpace = Extract<KeySpace, { table: InternTable }>;

/** Long texts start again after fewer keys, which bounds their memory too. */
const MAX_ITEM_BYTES = 2 ** 25;

export class Hashing {
  space: HashedSpace;

  constructor(space: HashedSpace) {
    this.space = space;
  }

  /** A key for each distinct item. Each row has one, of the table's size. */
  keys(batch: Batch, items: number): number {
    const { itemSize, size } = this.space.table;
    if (size > MAX_NUMBERED || size * itemSize > MAX_ITEM_BYTES) {
      this.space = { ...this.space, ...extentFor(0), table: new InternTable(itemSize) };
    }
    const { table } = this.space;
    const { engine, count, selection } = batch;
    const numbers = allocate(4 * count);
    if (batch.selected < count) heap.u8.fill(0, numbers, numbers + 4 * count);
    while (!engine.intern(items, count, selection, table, numbers)) grow(table);
    if (table.size > this.space.size) this.space = { ...this.space, ...extentFor(table.size) };
    return narrowKeys(batch, numbers, 4, this.space);
  }
}
