// Counts and totals by key. They stay in tables from one batch and piece to the next, and go to a
// collector only when an answer is wanted, or when the keys change their meaning.

import type { TotalsTable } from "../../engine/engine.js";
import { Accumulator } from "../../engine/heap-tables.js";
import { createTotals, ENTRY, ROWS, readTotals, type Totals } from "../../engine/totals.js";
import type { Variant } from "../../enum/scalar.js";
import { inputChanged } from "../../plan/meaning.js";
import type { Batch } from "../batch.js";
import { groupKeys } from "../keys/group-keys.js";
import { addVariants, type KeyMaker, type KeySpace } from "../keys/key-space.js";
import type { Sink } from "../run.js";
import type { Source } from "../source.js";

/** Several keys may mean the same, so one group may be added many times. */
export interface GroupCollector {
  add(group: readonly Variant[], count: number, totals: readonly Totals[]): void;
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

  /** `length` is about how many rows will come. */
  constructor(
    by: readonly Source[],
    of: readonly Source[],
    length: number,
    collector: GroupCollector,
  ) {
    this.maker = groupKeys(by, mostKeys(of.length, length));
    this.of = of;
    this.collector = collector;
  }

  take(batch: Batch): void {
    const { engine, count } = batch;
    const keys = this.maker.keys(batch);
    const { space } = this.maker;
    if (space !== this.space || this.heldRows > MAX_HELD_ROWS) this.start(space);
    this.heldRows += count;
    const { counts, totals, of } = this;
    if (counts) engine.count(keys, space.width, count, batch.selection, counts);
    for (let i = 0; i < totals.length; i++) {
      engine.addTotals(
        keys,
        space.width,
        count,
        batch.selection,
        of[i].fullLanes(batch),
        totals[i],
      );
    }
  }

  /** Moves all that the tables hold to the collector. */
  flush(): void {
    const { space, counts } = this;
    if (!space) return;
    if (counts) this.readCounts(space, counts);
    else this.readTotals(space);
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
    for (const { field } of of) this.totals.push(createTotals(field, space.size, of.length));
  }

  private readCounts(space: KeySpace, table: Accumulator): void {
    const { size } = space;
    for (let key = nextKey(table, 1, 0, 0, size); key < size; key = nextKey(table, 1, 0, key + 1, size)) {
      const count = table.views.u32[(table.address >> 2) + key];
      this.collector.add(groupOf(space, key), count, NO_TOTALS);
    }
  }

  private readTotals(space: KeySpace): void {
    const { size } = space;
    const { table } = this.totals[0];
    for (let key = nextKey(table, ENTRY, ROWS, 0, size); key < size; key = nextKey(table, ENTRY, ROWS, key + 1, size)) {
      const rows = table.views.u32[(table.address >> 2) + ENTRY * key + ROWS];
      const totals: Totals[] = [];
      for (const each of this.totals) totals.push(readTotals(each, key));
      this.collector.add(groupOf(space, key), rows, totals);
    }
  }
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
  const group: (Variant | undefined)[] = [];
  addVariants(space, key, group);
  // Every row was checked, unless it is one of a column's own, which someone has written over.
  if (group.includes(undefined)) throw inputChanged();
  return group as Variant[];
}

/** The first key from `key` on that has rows, or `size`. Entries of `step` words count theirs at `word`. */
function nextKey(table: Accumulator, step: number, word: number, key: number, size: number): number {
  const { u32 } = table.views;
  let at = (table.address >> 2) + word + key * step;
  for (; key < size && u32[at] === 0; key++) at += step;
  return key;
}
