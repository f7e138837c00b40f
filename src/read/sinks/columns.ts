// The answers that hold a field's value for each selected row.

import type { Value } from "../../base/int-type.js";
import { ARRAY_OF, type IndexArray, type IntegerArrayClass } from "../../base/integer-array.js";
import type { Indices, Lanes } from "../../engine/engine.js";
import { indexArrayOf, indexSizeOf } from "../../engine/engine.js";
import { heap, integerAt, unsigned } from "../../engine/heap.js";
import type { Unknowns } from "../../engine/mapping.js";
import { allocate, mark, release } from "../../engine/stack.js";
import type { Codes, Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { type Reading, variantBeforePolicy } from "../../layout/reading.js";
import { StoredVariants } from "../../plan/meaning.js";
import type { Batch } from "../batch.js";
import type { Sink } from "../run.js";
import { matchMisses, type Source } from "../source.js";
import { Output } from "./output.js";

/** Makes a column of an enum field, and applies the `onUnknown` policy. The rows have been checked. */
export class VariantColumn implements Sink {
  /** The array to fill, if the caller has one. */
  into: ArrayBufferView | undefined = undefined;
  private readonly source: Source;
  private readonly def: Definition;
  private readonly reading: Reading | undefined;
  /** Whether unknowns are listed even if the policy replaces them. */
  private readonly listsReplaced: boolean;
  private readonly output = new Output();
  private list: { readonly positions: Output; readonly values: Output } | undefined = undefined;
  private rows = 0;
  /** How many rows have been taken, those that were skipped too. */
  private taken = 0;

  constructor(source: Source, def: Definition, listsReplaced: boolean) {
    const { meaning } = source.field;
    this.source = source;
    this.def = def;
    this.reading = meaning instanceof StoredVariants ? meaning.reading : undefined;
    this.listsReplaced = listsReplaced;
  }

  open(rows: number, selected: number | undefined): void {
    const { def, into } = this;
    this.output.open(
      rows,
      indexSizeOf(def),
      into ?? (selected === undefined ? undefined : new (indexArrayOf(def))(selected)),
    );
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
      indices = batch.engine.lookUp(source.field.meaning.codes as Codes, lanes, count);
    }
    const kept = indices.mayMiss ? this.takeMisses(batch, lanes, indices.address) : count;
    this.output.add(indices.address, kept * indexSizeOf(this.def), batch.first + batch.count);
    this.taken += count;
    release(start);
  }

  finish(): { indices: IndexArray; unknowns: Unknowns | undefined; skipped: number } {
    const { def, list } = this;
    const indices = this.output.finish<IndexArray>(indexArrayOf(def));
    const unknowns = list && {
      positions: list.positions.finish(Uint32Array),
      values: list.values.finish(ARRAY_OF[def.type.name]),
    };
    return { indices, unknowns, skipped: this.taken - indices.length };
  }

  /** Returns how many indices are left. */
  private takeMisses(batch: Batch, lanes: Lanes, indices: number): number {
    const { engine, selected: count } = batch;
    const { def, reading, taken } = this;
    const hits = matchMisses(batch.engine, def, indices, count);
    const positions = allocate(4 * count);
    const found = engine.list(hits, count, taken, positions);
    if (found === 0) return count;
    const picked = {
      ...lanes,
      address: engine.pick(lanes.address, lanes.type.size, positions, taken, found),
    };
    const misses = { indices, first: taken, positions, count: found, values: picked.address };
    if (!reading?.isPlain) this.resolve(misses, picked);
    else if (picked.type.size !== def.type.size)
      misses.values = engine.resize(picked, found, def.type.size);
    if (misses.count === 0) return count;
    const policy = reading?.policy;
    if (typeof policy !== "number" || this.listsReplaced)
      this.addToList(misses, batch.first + batch.count);
    if (typeof policy === "number") replaceMisses(def, misses, policy);
    return policy === "skip" ? removeMisses(def, misses, count) : count;
  }

  /**
   * Where lanes are not values as they are, this leaves only the true unknowns as misses, with their
   * integers. Other misses, such as -0 or a NaN with other bits, get their index here.
   */
  private resolve(misses: Misses, { address, type }: Lanes): void {
    const { def, reading } = this;
    const { meaning, lane: laneType } = this.source.field;
    const { u32 } = heap;
    const indices = unsigned(indexSizeOf(def));
    const firstIndex = misses.indices / indexSizeOf(def) - misses.first;
    const values = heap.integers[def.type.name];
    const valuesAt = allocate(misses.count * def.type.size);
    let [unknowns, last, variant]: [number, Value | undefined, Variant] = [0, undefined, 0];
    for (let miss = 0; miss < misses.count; miss++) {
      const lane = integerAt(address, type, miss);
      if (lane !== last) {
        const whole = laneType.size === 8 ? BigInt(lane) : lane;
        variant = (
          reading ? variantBeforePolicy(reading, whole) : meaning.variantOf(whole)
        ) as Variant;
        last = lane;
      }
      const position = u32[(misses.positions >> 2) + miss];
      if (typeof variant === "string") {
        indices[firstIndex + position] = def.indexByName.get(variant) as number;
      } else {
        u32[(misses.positions >> 2) + unknowns] = position;
        values[valuesAt / def.type.size + unknowns++] = variant;
      }
    }
    misses.count = unknowns;
    misses.values = valuesAt;
  }

  private addToList({ positions, values, count }: Misses, seen: number): void {
    const { size } = this.def.type;
    if (!this.list) {
      this.list = { positions: new Output(), values: new Output() };
      this.list.positions.open(this.rows, 4);
      this.list.values.open(this.rows, size);
    }
    this.list.positions.add(positions, 4 * count, seen);
    this.list.values.add(values, size * count, seen);
  }
}

/**
 * Has the stack take what the columns of a batch share. Nothing reads a field after its column, so all
 * above that can be released, and the next column works in memory that is still in cache.
 */
function markAfterShared(batch: Batch, source: Source): number {
  source.reader.integers?.(batch, source);
  if (batch.selected < batch.count) batch.selectedRows();
  return mark();
}

/** The rows of a batch that have no name. All but `first` and `count` are addresses. */
interface Misses {
  readonly indices: number;
  /** The position of the batch's first index in the column. */
  readonly first: number;
  readonly positions: number;
  values: number;
  count: number;
}

function replaceMisses(def: Definition, misses: Misses, index: number): void {
  const { u32 } = heap;
  const indices = unsigned(indexSizeOf(def));
  const start = misses.indices / indexSizeOf(def) - misses.first;
  for (let miss = 0; miss < misses.count; miss++) {
    indices[start + u32[(misses.positions >> 2) + miss]] = index;
  }
}

/** Closes the gaps in `count` indices, and returns how many are left. */
function removeMisses(def: Definition, misses: Misses, count: number): number {
  const { u32 } = heap;
  const indices = unsigned(indexSizeOf(def));
  const start = misses.indices / indexSizeOf(def);
  const [positions, offset, end] = [misses.positions >> 2, start - misses.first, start + count];
  let kept = u32[positions] + offset;
  if (misses.count * 32 < count) {
    // Few misses leave long runs, which move faster whole.
    for (let miss = 0; miss < misses.count; miss++) {
      const from = u32[positions + miss] + offset + 1;
      const to = miss + 1 < misses.count ? u32[positions + miss + 1] + offset : end;
      indices.copyWithin(kept, from, to);
      kept += to - from;
    }
    return kept - start;
  }
  const unknownIndex = def.names.length;
  for (let i = kept; i < end; i++) {
    indices[kept] = indices[i];
    // The sign bit adds 1 for a known index, without a branch to mispredict.
    kept += (indices[i] - unknownIndex) >>> 31;
  }
  return kept - start;
}

/** Makes a typed array of a field of numbers. Its elements may be of another size than the lanes. */
export class NumberColumn implements Sink {
  /** The array to fill, if the caller has one. */
  into: ArrayBufferView | undefined = undefined;
  private readonly source: Source;
  private readonly Class: IntegerArrayClass;
  private readonly output = new Output();

  constructor(source: Source, Class: IntegerArrayClass) {
    this.source = source;
    this.Class = Class;
  }

  open(rows: number, selected: number | undefined): void {
    const { Class, into } = this;
    this.output.open(
      rows,
      Class.BYTES_PER_ELEMENT,
      into ?? (selected === undefined ? undefined : new Class(selected)),
    );
  }

  take(batch: Batch): void {
    const { engine, selected } = batch;
    const size = this.Class.BYTES_PER_ELEMENT;
    const start = markAfterShared(batch, this.source);
    const lanes = this.source.lanes(batch, size === 1);
    let address = batch.pick(lanes.address, lanes.type.size);
    if (lanes.type.size !== size) address = engine.resize({ ...lanes, address }, selected, size);
    this.output.add(address, selected * size, batch.first + batch.count);
    release(start);
  }

  finish(): ArrayBufferView {
    return this.output.finish(this.Class);
  }
}
