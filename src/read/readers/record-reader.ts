// Reads rows at a fixed distance from each other: records, and the elements of arrays.

import type { Fault } from "../../base/errors.js";
import { isFlaw, locationOf } from "../../codec/flaw.js";
import type { Engine, StoredInteger } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { allocate, allocateCopy } from "../../engine/stack.js";
import { type Location, swappedAt } from "../../field/errors.js";
import type { Field } from "../../field/node.js";
import { requireOneCall } from "../../layout/input.js";
import type { Layout } from "../../layout/layout.js";
import type { Batch } from "../batch.js";
import type { Feed } from "../feed.js";
import type { RowSpan } from "../found.js";
import { RowReader, type StreamReader } from "../reader.js";
import type { Misfit, Source } from "../source.js";
import { countWithin, gridFault } from "./cursor.js";

/** Rows of a batch that lie together, from byte `at` on. A batch that crosses a feed's seam has two. */
export interface Part {
  readonly bytes: Uint8Array;
  readonly at: number;
  readonly row: number;
  readonly count: number;
}

/** What an input of numbers has, beside its bytes. */
export interface Elements {
  /** For a plain array: its items, and 1 for each that no lane can hold. */
  readonly items?: ArrayLike<unknown> | undefined;
  readonly misfits?: Uint8Array | undefined;
}

export class RecordReader extends RowReader implements StreamReader {
  readonly rowBytes: number;
  start = 0;
  parts: readonly Part[] = [];
  /** Whether each batch's records are copied to the stack whole, as `copyOf` needs. */
  keepsRecords = false;
  private readonly layout: Layout;
  private readonly elements: Elements | undefined;
  /** The first row of the batch at hand, and the address of its copy. */
  private first = 0;
  private copy = 0;
  private isGathered = false;

  /** The last row may end after the layout's field. */
  constructor(feed: Feed, layout: Layout, engine: Engine, elements?: Elements) {
    super(feed, engine);
    this.rowBytes = layout.stride;
    this.layout = layout;
    this.elements = elements;
  }

  open(): number {
    const length = countWithin(this.layout, this.feed.received) - this.start;
    requireOneCall(length);
    return length;
  }

  advance({ first }: Batch, count: number): number {
    const { feed, rowBytes } = this;
    feed.requireUnchanged();
    const from = this.byteOf(first);
    this.first = first;
    const held = Math.min(count, Math.max(0, Math.ceil((feed.chunk.base - from) / rowBytes)));
    const head = this.partAt(from, 0, held || count);
    const isSplit = head.count < count;
    this.parts = isSplit ? [head, this.partAt(from + held * rowBytes, held, count - held)] : [head];
    this.copy = 0;
    this.isGathered = false;
    return count;
  }

  finish(): Fault | undefined {
    this.feed.requireUnchanged();
    this.parts = [];
    return this.feed.isLast ? this.faultAtEnd() : undefined;
  }

  faultAtEnd(): Fault | undefined {
    return gridFault(this.layout, this.feed.received);
  }

  leave(): number {
    this.start += this.open();
    return this.start === this.layout.count ? Number.POSITIVE_INFINITY : this.byteOf(0);
  }

  /** All of the integers are gathered at once, while their records are in the nearest cache. */
  integersOf(batch: Batch, source: Source): number {
    if (!this.isGathered) {
      const { engine, count } = batch;
      const gathering = { stride: this.rowBytes, integers: this.integers };
      const copy = this.keepsRecords ? this.copyOf(batch) : 0;
      for (const integer of this.integers) integer.address = allocate(count * integer.size);
      if (copy !== 0) engine.gather(gathering, heap.u8, copy, 0, count);
      else
        for (const { bytes, at, row, count } of this.parts)
          engine.gather(gathering, bytes, at, row, count);
      this.isGathered = true;
    }
    return (source.integer as StoredInteger).address;
  }

  /** The address of the batch's whole records. */
  copyOf({ first, count }: Batch): number {
    if (this.copy !== 0) return this.copy;
    const { bytes, base } = this.feed.chunk;
    const from = this.byteOf(first);
    this.copy = allocateCopy(bytes, from - base, count * this.rowBytes);
    this.feed.copy(from, count * this.rowBytes, this.copy);
    return this.copy;
  }

  spanOf(row: number): RowSpan {
    const part = this.parts[row < this.parts[0].count ? 0 : 1];
    const start = part.at + (row - part.row) * this.rowBytes;
    return { bytes: part.bytes, start, at: start, end: start + this.rowBytes };
  }

  /** The bytes of one row of the batch. */
  recordAt(row: number): Uint8Array {
    const { bytes, start, end } = this.spanOf(row);
    return bytes.subarray(start, end);
  }

  faultOf(thrown: unknown, row: number): Fault {
    const position = this.start + this.first + row;
    const origin = this.byteOf(this.first + row) - this.spanOf(row).start;
    if (!isFlaw(thrown)) return { position, error: () => thrown };
    const location = { position, ...locationOf(thrown, origin) };
    return { position, error: () => thrown.error(location, { name: "Record" }) };
  }

  locate({ first }: Batch, { field }: Source, row: number): Location {
    // Nobody can have got the byte order of elements wrong.
    const swapped = this.elements ? undefined : swappedAt(field, this.recordAt(row), field.offset);
    const byteOffset = this.byteOf(first + row) + field.offset;
    return { position: this.start + first + row, byteOffset, swapped };
  }

  firstMisfit(batch: Batch): Misfit | undefined {
    const { items, misfits } = this.elements ?? {};
    if (!items || !misfits) return undefined;
    const row = batch.firstWhere((row) => misfits[batch.first + row]);
    return row < 0 ? undefined : { row, value: items[batch.first + row] };
  }

  protected override isWholeRow({ stored }: Field): boolean {
    return this.rowBytes === stored.lane.size;
  }

  /** Where a row of the piece starts in the input. */
  private byteOf(row: number): number {
    return this.layout.byteOffset + (this.start + row) * this.rowBytes;
  }

  private partAt(from: number, row: number, count: number): Part {
    const { bytes, base } = this.feed.pieceFrom(from, from + count * this.rowBytes);
    return { bytes, at: from - base, row, count };
  }
}
