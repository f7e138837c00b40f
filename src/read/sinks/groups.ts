// Counts and totals by key. They stay in tables from one batch and piece to the next, and go to a
// collector only when an answer is wanted, or when the keys change their meaning.

import { copyBits } from "../../engine/bits.js";
import type { Engine, TotalsTable } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { Accumulator } from "../../engine/heap-tables.js";
import { jsEngine } from "../../engine/js/js-engine.js";
import { enter, leave } from "../../engine/stack.js";
import { createTotals, ENTRY, ROWS, readTotals, type Totals } from "../../engine/totals.js";
import type { Variant } from "../../enum/scalar.js";
import { inputChanged } from "../../plan/meaning.js";
import type { Batch } from "../batch.js";
import { rowsWithNumber } from "../filter-step.js";
import { groupKeys } from "../keys/group-keys.js";
import { type KeyMaker, type KeySpace, variantsOf } from "../keys/key-space.js";
import type { Sink } from "../run.js";
import type { Source } from "../source.js";

/** Several keys may mean the same, so one group may be added many times. */
export interface GroupCollector {
  add(group: readonly Variant[], count: number, totals: readonly Totals[]): void;
  /** Where groups are limited: how many more it takes. */
  readonly room?: number;
  /** Counts a group against that limit before it is added, which takes far less memory than adding it. */
  admit?(group: readonly Variant[]): void;
}

/** The counters in the tables have 32 bits. */
const MAX_HELD_ROWS = 2 ** 31;

export class Groups implements Sink {
  private readonly maker: KeyMaker;
  private readonly of: readonly Source[];
  private readonly collector: GroupCollector;
  /** Undefined while there are no tables. */
  private space: KeySpace | undefined = undefined;
  /** Without numbers to total, there is a table of counts. */
  private counts: Accumulator | undefined = undefined;
  private totals: TotalsTable[] = [];
  private heldRows = 0;
  /** That of the last batch. */
  private engine: Engine = jsEngine;

  /** It groups by the first `keys` of the sources, and totals the others. About `length` rows will come. */
  constructor(sources: readonly Source[], keys: number, length: number, collector: GroupCollector) {
    this.of = sources.slice(keys);
    this.maker = groupKeys(sources, keys, mostKeys(this.of.length, length));
    this.collector = collector;
  }

  take(batch: Batch): void {
    const { engine, count } = batch;
    const keys = this.maker.keys(batch);
    const { space } = this.maker;
    if (space !== this.space || this.heldRows > MAX_HELD_ROWS) this.start(space);
    this.heldRows += count;
    this.engine = engine;
    const { counts, totals, of } = this;
    if (counts) engine.count(keys, space.width, count, batch.selection, counts);
    for (let i = 0; i < totals.length; i++) addNumbers(batch, keys, space.width, of[i], totals[i]);
  }

  /** Moves all that the tables hold to the collector. */
  flush(): void {
    const { space, counts } = this;
    if (!space) return;
    const keyCount = "table" in space ? space.table.size : space.size;
    if (space.width > 1 && keyCount > (this.collector.room ?? keyCount)) this.admitAll(space);
    if (!counts) this.readTotals(space);
    else if (space.width === 1) this.readByteCounts(space, counts);
    else this.readCounts(space, counts);
    this.discard();
  }

  /** Forgets all that the tables hold. */
  discard(): void {
    this.counts?.dispose();
    for (let i = this.totals.length - 1; i >= 0; i--) this.totals[i].table.dispose();
    this.space = undefined;
    this.counts = undefined;
    this.totals = [];
    this.heldRows = 0;
  }

  private start(space: KeySpace): void {
    const { of } = this;
    this.flush();
    this.space = space;
    if (of.length === 0) this.counts = new Accumulator(4 * (space.width === 1 ? 1024 : space.size));
    else this.totals = of.map(({ field }) => createTotals(field, space.size, of.length));
  }

  private readByteCounts(space: KeySpace, table: Accumulator): void {
    const { u32 } = heap;
    const frame = enter();
    try {
      const { address, count } = this.engine.listCounts(table);
      for (let i = 0, at = address >> 2; i < count; i++, at += 2) {
        this.collector.add(groupOf(space, u32[at]), u32[at + 1], NO_TOTALS);
      }
    } finally {
      leave(frame);
    }
  }

  private admitAll(space: KeySpace): void {
    for (let key = this.nextKey(0); key < space.size; key = this.nextKey(key + 1)) {
      this.collector.admit?.(groupOf(space, key));
    }
  }

  private readCounts(space: KeySpace, table: Accumulator): void {
    for (let key = this.nextKey(0); key < space.size; key = this.nextKey(key + 1)) {
      const count = table.views.u32[(table.address >> 2) + key];
      this.collector.add(groupOf(space, key), count, NO_TOTALS);
    }
  }

  private readTotals(space: KeySpace): void {
    const { table } = this.totals[0];
    for (let key = this.nextKey(0); key < space.size; key = this.nextKey(key + 1)) {
      const rows = table.views.u32[(table.address >> 2) + ENTRY * key + ROWS];
      const totals = this.totals.map((each) => readTotals(each, key));
      this.collector.add(groupOf(space, key), rows, totals);
    }
  }

  /** The first key from `key` on that has rows, or the size of the space. */
  private nextKey(key: number): number {
    const { counts } = this;
    const { size } = this.space as KeySpace;
    const { views, address } = counts ?? this.totals[0].table;
    const { u32 } = views;
    const step = counts ? 1 : ENTRY;
    let at = (address >> 2) + (counts ? 0 : ROWS) + key * step;
    for (; key < size && u32[at] === 0; key++) at += step;
    return key;
  }
}

/** A row whose number is a mark for no data is counted, and adds nothing else. */
function addNumbers(
  batch: Batch,
  keys: number,
  width: number,
  source: Source,
  totals: TotalsTable,
): void {
  const { engine, count } = batch;
  const numbers = source.fullLanes(batch);
  const present = rowsWithNumber(batch, source);
  if (present !== undefined) {
    const absent = copyBits(batch.selection, count);
    if (engine.keep(absent, present, true, count) > 0)
      engine.addMissing(keys, width, count, absent, totals);
  }
  engine.addTotals(keys, width, count, present ?? batch.selection, numbers, totals);
}

const NO_TOTALS: readonly Totals[] = [];

/**
 * The largest space that gets tables as it is. Numbering the keys anew takes a pass, which is quicker
 * than clearing and reading a large table for few rows. Only one table of 65,536 totals fits the heap.
 */
function mostKeys(numbers: number, length: number): number {
  if (numbers > 1) return 256;
  return Math.max(256, numbers === 0 ? length : length / 8);
}

function groupOf(space: KeySpace, key: number): Variant[] {
  const group = variantsOf(space, key);
  // Every row was checked, unless it is one of a column's own, which someone has written over.
  for (let i = 0; i < group.length; i++) if (group[i] === undefined) throw inputChanged();
  return group as Variant[];
}
