import { isUtf8 } from "../../base/text.js";
import type { InternTable } from "../../engine/intern-table.js";
import type { Batch } from "../batch.js";
import type { HashedSpace } from "./hashing.js";
import type { KeyMaker } from "./key-space.js";

/** Where texts get keys anyway, each distinct one is checked only once. */
export class GoodTexts {
  private readonly maker: KeyMaker;
  private table: InternTable | undefined = undefined;
  /** How many of the table's first texts are good. */
  private count = 0;

  constructor(maker: KeyMaker) {
    this.maker = maker;
  }

  /** Whether every text is UTF-8 that a selected row has had so far. */
  tryUpdate(batch: Batch): boolean {
    this.maker.keys(batch);
    const { table } = this.maker.space as HashedSpace;
    if (table !== this.table) this.count = 0;
    this.table = table;
    const { size, itemSize, store } = table;
    for (let at = table.addressOf(this.count); this.count < size; this.count++, at += itemSize)
      if (!isUtf8(store.views.u8, at, at + itemSize)) return false;
    return true;
  }
}
