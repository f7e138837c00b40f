// Reads values at a fixed distance from each other: the fields of records, and the elements of arrays.

import { type Gathering, type Lanes, lanesAt, type StoredInteger } from "../../engine/engine.js";
import { copyBytes, heap } from "../../engine/heap.js";
import { allocate, allocateCopy } from "../../engine/stack.js";
import { readSwapped } from "../../enum/field-errors.js";
import type { PlanField } from "../../plan/field.js";
import { inputChanged } from "../../plan/meaning.js";
import type { Batch, Location } from "../batch.js";
import type { Reader, Source } from "../source.js";

/** A piece of records of one size. The last may end after the field that is read. */
export interface Records {
  bytes: Uint8Array;
  /** Where the records start and end in `bytes`. */
  at: number;
  end: number;
  /** In a stream: one more record before those, which two chunks shared. */
  head: Uint8Array | undefined;
  /** How many records of the whole input came before these, and the byte at which the first of all starts. */
  position: number;
  readonly byteOffset: number;
  /** Whether the bytes are the elements of a typed array, whose order nobody can have got wrong. */
  readonly isElements: boolean;
}

export function recordsIn(
  bytes: Uint8Array,
  at: number,
  end: number,
  isElements: boolean,
): Records {
  return { bytes, at, end, head: undefined, position: 0, byteOffset: at, isElements };
}

/** The lanes of a field, from the integers that have been gathered for it. */
export function lanesIn(
  { engine, count }: Batch,
  field: PlanField,
  integers: number,
  mayNarrow: boolean,
): Lanes {
  const { bits, textBytes, lane } = field;
  if (textBytes === 0) return engine.extract(bits, integers, count, mayNarrow);
  return lanesAt(engine.trimTexts(integers, textBytes, count), lane);
}

export class RecordReader implements Reader {
  readonly records: Records;
  readonly stride: number;
  private readonly gathering: Gathering;
  /** Whether each batch's records are copied to the stack whole, as `copyOf` needs. */
  keepsRecords = false;
  private copy = 0;
  private isGathered = false;

  constructor(records: Records, stride: number, integers: readonly StoredInteger[]) {
    this.records = records;
    this.stride = stride;
    this.gathering = { stride, integers, addresses: integers.map(() => 0) };
  }

  advance(_batch: Batch, most: number): number {
    this.copy = 0;
    this.isGathered = false;
    return most;
  }

  lanes(batch: Batch, source: Source, mayNarrow: boolean): Lanes {
    return lanesIn(batch, source.field, this.integers(batch, source), mayNarrow);
  }

  integers(batch: Batch, source: Source): number {
    if (!this.isGathered) this.gather(batch);
    return this.gathering.addresses[source.integer];
  }

  /** The address of the batch's whole records. */
  copyOf(batch: Batch): number {
    if (this.copy !== 0) return this.copy;
    const { stride } = this;
    const head = this.headOf(batch);
    const rest = head ? 1 : 0;
    const at = this.startOf(batch.first + rest);
    const { bytes } = this.records;
    this.copy = allocateCopy(bytes, at - rest * stride, batch.count * stride);
    if (head) copyBytes(head, 0, stride, heap.u8, this.copy);
    copyBytes(bytes, at, (batch.count - rest) * stride, heap.u8, this.copy + rest * stride);
    return this.copy;
  }

  /** The bytes of one row of the piece. */
  recordAt(row: number): Uint8Array {
    const { head, bytes } = this.records;
    if (head && row === 0) return head.subarray(0, this.stride);
    return bytes.subarray(this.startOf(row), this.startOf(row + 1));
  }

  locate(batch: Batch, { field }: Source, row: number): Location {
    const { layout } = field;
    const { records } = this;
    const position = records.position + batch.first + row;
    const offset = layout?.fieldOffset ?? 0;
    const hasOrder = layout !== undefined && !records.isElements;
    return {
      position,
      byteOffset: records.byteOffset + position * this.stride + offset,
      swapped: hasOrder ? readSwapped(this.recordAt(batch.first + row), offset, layout) : undefined,
    };
  }

  /** All of the plan's integers at once, while their records are in the nearest cache. */
  private gather(batch: Batch): void {
    const { engine, count } = batch;
    const { gathering } = this;
    const { integers, addresses } = gathering;
    const copy = this.keepsRecords ? this.copyOf(batch) : 0;
    for (let i = 0; i < integers.length; i++) addresses[i] = allocate(count * integers[i].size);
    this.isGathered = true;
    if (copy !== 0) {
      engine.gather(gathering, heap.u8, copy, 0, count);
      return;
    }
    const head = this.headOf(batch);
    const rest = head ? 1 : 0;
    const at = this.startOf(batch.first + rest);
    if (head) engine.gather(gathering, head, 0, 0, 1);
    if (count > rest) engine.gather(gathering, this.records.bytes, at, rest, count - rest);
  }

  /** The records of the batch where they lie, but for the one that two chunks shared. */
  viewAfterHead(batch: Batch): DataView {
    const { bytes } = this.records;
    const start = this.startOf(batch.first + (this.headOf(batch) ? 1 : 0));
    return new DataView(
      bytes.buffer,
      bytes.byteOffset + start,
      this.startOf(batch.first + batch.count) - start,
    );
  }

  headOf(batch: Batch): Uint8Array | undefined {
    return batch.first === 0 ? this.records.head : undefined;
  }

  /** Where a row of the piece starts in its bytes. It throws if a callback has detached them. */
  private startOf(row: number): number {
    const { bytes, at, end, head } = this.records;
    if (bytes.length < end) throw inputChanged();
    return at + (head ? row - 1 : row) * this.stride;
  }
}
