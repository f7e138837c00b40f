// The answers that hold a field's value for each selected row.

import { ARRAY_OF, type IndexArray, type IntegerArray } from "../../base/arrays.js";
import { appended } from "../../base/collections.js";
import type { Value } from "../../base/int-type.js";
import { type TextEncoding, textAt } from "../../base/text.js";
import type { Indices, Lanes, Unknowns } from "../../engine/engine.js";
import { indexArrayOf, indexSizeOf, lanesAt } from "../../engine/engine.js";
import { heap, unsigned } from "../../engine/heap.js";
import { allocate, mark, release } from "../../engine/stack.js";
import type { Codes, Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import type { EnumField, NumberField } from "../../field/node.js";
import { variantBeforePolicy } from "../../field/variants.js";
import type { Batch } from "../batch.js";
import type { Answer, Sink } from "../run.js";
import type { Source } from "../source.js";
import { findMisses, type Misses, removeMisses, replaceMisses, valuesOf } from "./misses.js";
import { Output, withOwnBuffer } from "./output.js";

/** How many misses a column remembers the variant of. Most data has few, and finding one is slow. */
const MAX_RESOLVED = 4096;

/** Makes a column of an enum field, and applies the `onUnknown` policy. The rows have been checked. */
export class VariantColumn implements Sink {
  readonly sources: readonly Source[];
  readonly rowBytes: number;
  private readonly source: Source;
  private readonly field: EnumField;
  private readonly def: Definition;
  /** The array to fill, if the caller has one. */
  private readonly into: ArrayBufferView | undefined;
  /** Whether unknowns are listed even if the policy replaces them. */
  private readonly listsReplaced: boolean;
  private readonly output: Output<IndexArray>;
  private list: { positions: Output<Uint32Array>; values: Output<IntegerArray> } | undefined =
    undefined;
  private resolved: Map<Value, Variant> | undefined = undefined;
  private rows = 0;
  /** How many rows have been taken, those that were skipped too. */
  private taken = 0;

  constructor(source: Source, listsReplaced: boolean, into?: ArrayBufferView) {
    this.sources = [source];
    this.source = source;
    this.field = source.field as EnumField;
    this.def = this.field.def;
    this.output = new Output<IndexArray>(indexArrayOf(this.def));
    this.rowBytes = this.output.rowBytes;
    this.into = into;
    this.listsReplaced = listsReplaced;
  }

  open(rows: number, selected: number | undefined): void {
    this.output.open(rows, selected, this.into);
    this.list = undefined;
    this.rows = rows;
    this.taken = 0;
  }

  take(batch: Batch): void {
    const { source } = this;
    const count = batch.selected;
    const start = markAfterShared(batch, source);
    let lanes = source.lanes(batch);
    let indices: Indices;
    if (count === batch.count) {
      indices = source.indices(batch);
    } else {
      lanes = { ...lanes, address: batch.pick(lanes.address, lanes.type.size) };
      indices = batch.engine.lookUp(source.meaning.codes as Codes, lanes, count);
    }
    const kept = indices.mayMiss ? this.takeMisses(batch, lanes, indices.address) : count;
    this.output.add(indices.address, kept * indexSizeOf(this.def), batch.seen);
    this.taken += count;
    release(start);
  }

  collect(): { indices: IndexArray; unknowns: Unknowns | undefined; skipped: number } {
    const { list } = this;
    const indices = this.output.finish();
    const unknowns = list && {
      positions: list.positions.finish(true),
      values: list.values.finish(true),
    };
    const skipped = this.taken - indices.length;
    this.list = undefined;
    this.taken = 0;
    return { indices, unknowns, skipped };
  }

  /** Returns how many indices are left. */
  private takeMisses(batch: Batch, lanes: Lanes, indices: number): number {
    const { engine, selected: count } = batch;
    const { def, field } = this;
    const misses = findMisses(engine, def, lanes, indices, count, this.taken);
    if (!misses) return count;
    const table = this.source.meaning.unknownsByLane?.();
    if (table) {
      const address = engine.map(misses.values.address, lanes.type.size, misses.count, table);
      misses.values = lanesAt(address, def.type);
    } else if (!field.isPlain) {
      this.resolve(misses);
    }
    if (misses.count === 0) return count;
    const { policy } = field;
    if (typeof policy !== "number" || this.listsReplaced) this.addToList(batch, misses);
    if (typeof policy === "number") replaceMisses(def, misses, policy);
    return policy === "skip" ? removeMisses(def, misses, count) : count;
  }

  /**
   * Where lanes are not values as they are, this leaves only the true unknowns as misses, with their
   * integers. Other misses, such as -0 or a NaN with other bits, get their index here.
   */
  private resolve(misses: Misses): void {
    const { address, type } = misses.values;
    const { def } = this;
    const { u32 } = heap;
    const indices = unsigned(indexSizeOf(def));
    const firstIndex = misses.indices / indexSizeOf(def) - misses.first;
    const values = heap.integers[def.type.name];
    const valuesAt = allocate(misses.count * def.type.size);
    const lanes = heap.integers[type.name];
    const [firstLane, firstValue] = [address / type.size, valuesAt / def.type.size];
    let unknowns = 0;
    for (let miss = 0; miss < misses.count; miss++) {
      const variant = this.variantOfMiss(lanes[firstLane + miss]);
      const position = u32[(misses.positions >> 2) + miss];
      if (typeof variant === "string") {
        indices[firstIndex + position] = def.indexByName.get(variant) as number;
      } else {
        u32[(misses.positions >> 2) + unknowns] = position;
        values[firstValue + unknowns++] = variant;
      }
    }
    misses.count = unknowns;
    misses.values = lanesAt(valuesAt, def.type);
  }

  private variantOfMiss(lane: Value): Variant {
    this.resolved ??= new Map();
    const known = this.resolved.get(lane);
    if (known !== undefined) return known;
    const { meaning, lane: type } = this.source;
    const whole = type.size === 8 ? BigInt(lane) : lane;
    const variant = (
      typeof this.field.policy === "number"
        ? variantBeforePolicy(this.field, whole)
        : meaning.variantOf(whole)
    ) as Variant;
    if (this.resolved.size < MAX_RESOLVED) this.resolved.set(lane, variant);
    return variant;
  }

  private addToList(batch: Batch, misses: Misses): void {
    const { positions, count } = misses;
    const { seen } = batch;
    const { size, name } = this.def.type;
    if (!this.list) {
      this.list = { positions: new Output(Uint32Array), values: new Output(ARRAY_OF[name]) };
      for (const output of Object.values(this.list)) output.open(this.rows);
    }
    this.list.positions.add(positions, 4 * count, seen);
    this.list.values.add(valuesOf(batch.engine, this.def, misses), size * count, seen);
  }
}

/**
 * Allocates what the columns of a batch share, and marks the stack. No step reads a field after its column,
 * so each column releases all above the mark, and the next works in memory that is still in cache.
 */
function markAfterShared(batch: Batch, source: Source): number {
  source.loader.integersOf?.(batch, source);
  if (batch.selected < batch.count) batch.selectedRows();
  return mark();
}

/** Makes a typed array of a field of numbers, or fills the caller's. Its elements need not be of the lanes' size. */
export function numberColumn(source: Source, into?: ArrayBufferView): Answer<IntegerArray> {
  const output = new Output((source.field as NumberField).Class);
  const { rowBytes } = output;
  return {
    rowBytes,
    open: (rows, selected) => output.open(rows, selected, into),
    take(batch) {
      const { engine, selected } = batch;
      const start = markAfterShared(batch, source);
      const lanes = source.lanes(batch, rowBytes === 1);
      let address = batch.pick(lanes.address, lanes.type.size);
      if (lanes.type.size !== rowBytes)
        address = engine.resize({ ...lanes, address }, selected, rowBytes);
      output.add(address, selected * rowBytes, batch.seen);
      release(start);
    },
    finish: () => (into ? output.finish() : withOwnBuffer(output.finish())),
  };
}

/** Makes a plain array of strings or other values. That grows by itself, and gains nothing from being counted first. */
export function valueColumn<T>(source: Source): Answer<T[]> {
  let all: T[] = [];
  return {
    sources: [source],
    open() {
      all = [];
    },
    take(batch) {
      all = appended(all, selectedValues(batch, source) as T[]);
    },
    finish() {
      const found = all;
      all = [];
      return found;
    },
  };
}

export function selectedValues(batch: Batch, source: Source): unknown[] {
  const { laneBytes, meaning, loader } = source;
  const byRow = loader.values?.(batch);
  if (byRow && batch.selected === batch.count) return byRow as unknown[];
  const values = new Array<unknown>(batch.selected);
  const lanes = byRow ? 0 : batch.pick(source.fullLanes(batch), laneBytes);
  for (let i = 0; i < values.length; i++)
    values[i] = byRow
      ? byRow[batch.rowOf(i)]
      : textAt(heap.u8, lanes + i * laneBytes, laneBytes, meaning.encoding as TextEncoding);
  return values;
}
