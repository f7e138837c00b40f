// Counts and totals by key. They stay in tables from one batch and piece to the next, and go to a
// collector only when an answer is wanted, or when the keys change their meaning.

import { inputChanged } from "../../base/views.js";
import { ALL_ROWS, type Engine, type TotalsTable } from "../../engine/engine.js";
import { Accumulator } from "../../engine/heap-tables.js";
import { jsEngine } from "../../engine/js/js-engine.js";
import { copyBits } from "../../engine/stack.js";
import type { CountedKeys } from "../../engine/totals.js";
import {
  byteCounters,
  createTotals,
  keysWithTotals,
  listBytes,
  listCounters,
  readTotals,
} from "../../engine/totals.js";
import type { Variant } from "../../enum/scalar.js";
import type { Batch } from "../batch.js";
import { rowsWithNumber } from "../filter.js";
import { groupKeys } from "../keys/group-keys.js";
import type { KeyMaker, KeySpace } from "../keys/key-space.js";
import { continues, endOfKeys, inInnerOrder, variantsOfKeys } from "../keys/key-space.js";
import type { Sink } from "../run.js";
import type { Source } from "../source.js";
import { type InPlaceTotals, inPlaceTotals } from "./in-place-totals.js";
import type { Tally } from "./tally.js";

/** Takes groups out of the tables. Several keys may stand for one group, so it may come many times. */
export interface GroupCollector {
  /** Where groups are limited: throws if these are too many. They have no totals yet, which saves memory. */
  admit?(groups: Tally): void;
  add(groups: Tally): void;
}

/** The counters in the tables have 32 bits. */
const MAX_HELD_ROWS = 2 ** 31;

export class Groups implements Sink {
  readonly sources: readonly Source[];
  private readonly maker: KeyMaker;
  private readonly of: readonly Source[];
  private readonly collector: GroupCollector;
  private readonly inPlace: InPlaceTotals | undefined;
  /** Undefined while there are no tables. */
  private space: KeySpace | undefined = undefined;
  /** Without numbers to total, there is a table of counts. */
  private counts: Accumulator | undefined = undefined;
  private totals: TotalsTable[] = [];
  private heldRows = 0;
  /** The engine of the last batch. */
  private engine: Engine = jsEngine;

  /** It groups by the first `keys` of the sources, and totals the others. About `length` rows will come. */
  constructor(sources: readonly Source[], keys: number, length: number, collector: GroupCollector) {
    this.sources = sources;
    this.of = sources.slice(keys);
    this.maker = groupKeys(sources, keys, mostKeys(this.of.length, length));
    this.collector = collector;
    const isOneByOne = keys === 1 && sources.length === 2;
    this.inPlace = isOneByOne ? inPlaceTotals(sources[0], sources[1], length) : undefined;
  }

  take(batch: Batch): void {
    const { engine, count } = batch;
    const { inPlace } = this;
    if (inPlace && batch.selection === ALL_ROWS) {
      this.prepare(batch, inPlace.space);
      inPlace.add(this.totals[0]);
      return;
    }
    const keys = this.maker.keys(batch);
    const { space } = this.maker;
    this.prepare(batch, space);
    const { counts, totals, of } = this;
    if (counts) engine.count(keys, space.width, count, batch.selection, counts);
    for (let i = 0; i < totals.length; i++) addNumbers(batch, keys, space.width, of[i], totals[i]);
  }

  /** Moves all that the tables hold to the collector. */
  flush(): void {
    const { space, collector } = this;
    if (!space) return;
    const { keys, counts } = inInnerOrder(space, this.keysWithRows(space));
    const variants = checked(variantsOfKeys(space, keys));
    collector.admit?.({ variants, counts, totals: [] });
    const totals = this.totals.map((table) => readTotals(table, keys));
    this.discard();
    collector.add({ variants, counts, totals });
  }

  /** The last call, once no more rows will come. It also frees the tables. */
  close(): void {
    this.flush();
    this.maker.dispose?.();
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

  private prepare({ engine, count }: Batch, space: KeySpace): void {
    if (this.heldRows > MAX_HELD_ROWS) this.flush();
    if (space !== this.space) this.start(space);
    this.heldRows += count;
    this.engine = engine;
  }

  private start(space: KeySpace): void {
    const { of, space: old } = this;
    // The counters for bytes are laid out in a way of their own.
    const goesOn = old && continues(space, old) && (old.width > 1 || of.length > 0);
    if (!goesOn) this.flush();
    const smaller = goesOn ? this.tables() : undefined;
    this.space = space;
    if (of.length > 0)
      this.totals = of.map(({ meaning }) => createTotals(meaning, space.size, of.length));
    else this.counts = space.width === 1 ? byteCounters() : new Accumulator(4 * space.size);
    if (smaller) for (const [i, table] of this.tables().entries()) table.takeOver(smaller[i]);
  }

  private tables(): Accumulator[] {
    return this.counts ? [this.counts] : this.totals.map(({ table }) => table);
  }

  private keysWithRows(space: KeySpace): CountedKeys {
    const { counts, totals } = this;
    if (!counts) return keysWithTotals(totals[0], endOfKeys(space));
    if (space.width === 1) return listBytes(this.engine, counts);
    return listCounters(counts, endOfKeys(space));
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

/**
 * The most keys that get a table without being numbered anew. That takes a pass, which is quicker
 * than clearing and reading a large table for few rows. Only one table of 65,536 totals fits the heap.
 */
function mostKeys(numbers: number, length: number): number {
  if (numbers > 1) return 256;
  return Math.max(256, numbers === 0 ? length : length / 8);
}

/** Every row was checked, unless it is one of a column's own, which someone has written over. */
function checked(variants: (Variant | undefined)[][]): Variant[][] {
  for (const column of variants) if (column.includes(undefined)) throw inputChanged();
  return variants as Variant[][];
}
