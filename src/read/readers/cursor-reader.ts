// Reads the one field of an input in order, as a cursor finds it: in rows, packed bits, varints, runs
// or a plain array.

import { createCursor } from "../../cursor/create-cursor.js";
import type { Bookmark, Cursor, Piece } from "../../cursor/cursor.js";
import { MalformedInputError } from "../../cursor/malformed-input-error.js";
import { heap } from "../../engine/heap.js";
import type { Lanes } from "../../engine/operations.js";
import { allocate, mark, release } from "../../engine/stack.js";
import { readSwapped } from "../../enum/field-refusals.js";
import { arrayBlock, type StoredInput } from "../../layout/input.js";
import type { Span } from "../../layout/offsets.js";
import type { Reading } from "../../layout/reading.js";
import { varintSizeAt } from "../../layout/varint.js";
import { inputChanged } from "../../plan/meaning.js";
import type { Batch } from "../batch.js";
import type { Location, Reader, Source } from "../source.js";

/** Some rows of a batch that were unpacked in one go, and where they came from. */
interface Part {
  readonly row: number;
  readonly count: number;
  readonly lanes: Lanes;
  readonly from: Bookmark;
  /** Undefined for an element of an array that no lane can hold. */
  readonly span: Span | undefined;
}

export class CursorReader implements Reader {
  misfits: Map<number, unknown> | undefined = undefined;
  private readonly reading: Reading;
  private readonly input: StoredInput;
  private readonly cursor: Cursor;
  private parts: Part[] = [];
  private batchLanes: Lanes | undefined = undefined;
  private hasRunOut = false;
  /** What stopped the reading. It waits until the rows before it have been checked. */
  private damage: MalformedInputError | undefined = undefined;

  constructor(reading: Reading, input: StoredInput) {
    this.reading = reading;
    this.input = input;
    this.cursor = createCursor(reading.def, reading.layout);
  }

  advance(batch: Batch, most: number, mustFill: boolean): number {
    const { array, bytes, byteLength } = this.input;
    if (!array && bytes.length < byteLength) throw inputChanged();
    this.misfits = undefined;
    this.parts = [];
    const part = this.readPart(batch, 0, most);
    if (!part) return 0;
    this.batchLanes = part.lanes;
    return mustFill && part.count < most ? this.fill(batch, part, most) : part.count;
  }

  lanes(): Lanes {
    return this.batchLanes as Lanes;
  }

  locate(_batch: Batch, _source: Source, row: number): Location {
    const { cursor, input } = this;
    const { layout } = cursor;
    const {
      from,
      span,
      row: first,
    } = this.parts.find((part) => row < part.row + part.count) as Part;
    const byteOffset = span ? cursor.locate(from, span, row - first) : from.next;
    const hasOrder = layout.encoding === "fixed" && !input.isElements;
    const swapped = hasOrder ? readSwapped(input.bytes, byteOffset, layout) : undefined;
    return { position: from.position + row - first, byteOffset, swapped };
  }

  finish(batch: Batch, isComplete: boolean): void {
    // Whatever follows the last row may be damage.
    if (isComplete) this.readPart(batch, 0, 1);
    if (this.damage) throw this.damage;
    if (this.hasRunOut) this.cursor.finish(this.input.byteLength);
  }

  /** Joins parts until the batch has `count` rows, so that it lines up with those of other inputs. */
  private fill(batch: Batch, first: Part, count: number): number {
    const { lane } = this.reading.layout;
    const address = allocate(count * lane.size);
    const start = mark();
    let filled = 0;
    for (
      let part: Part | undefined = first;
      part;
      part = this.readPart(batch, filled, count - filled)
    ) {
      const { lanes } = part;
      const isFull = lanes.type.size === lane.size;
      const src = isFull ? lanes.address : batch.engine.resize(lanes, part.count, lane.size);
      heap.u8.copyWithin(address + filled * lane.size, src, src + part.count * lane.size);
      filled += part.count;
      release(start);
      if (filled === count) break;
    }
    this.batchLanes = { address, type: lane, highest: 255 };
    return filled;
  }

  /** Undefined if there is nothing left to read. */
  private readPart(batch: Batch, row: number, most: number): Part | undefined {
    if (this.hasRunOut || this.damage) return undefined;
    try {
      const part = this.unpack(batch, row, most);
      if (part) this.parts.push(part);
      else this.hasRunOut = true;
      return part;
    } catch (error) {
      if (!(error instanceof MalformedInputError)) throw error;
      this.damage = error;
      return undefined;
    }
  }

  private unpack(batch: Batch, row: number, most: number): Part | undefined {
    const { cursor, input } = this;
    const limit = Math.min(most, cursor.available(input.byteLength));
    if (limit <= 0) return undefined;
    const from = cursor.bookmark();
    const span = cursor.peek(this.pieceFor(limit), limit);
    if (!span) return input.array && this.passMisfit(row, input.array[from.position], span);
    const lanes = batch.engine.unpack(span);
    if (lanes.count === 0) {
      const value = cursor.explain(span);
      return value === undefined ? undefined : this.passMisfit(row, value, span);
    }
    cursor.pass(lanes, span);
    return { row, count: lanes.count, lanes, from, span };
  }

  /** A plain array is turned into bytes a block at a time, up to its first element that is no lane. */
  private pieceFor(count: number): Piece {
    const { array, bytes } = this.input;
    const { position, next } = this.cursor;
    return array
      ? { bytes: arrayBlock(this.reading, array, position, count), base: next }
      : { bytes, base: 0 };
  }

  /** A value that no lane holds is an error only in a selected row, so a 0 takes its place. */
  private passMisfit(row: number, value: unknown, span: Span | undefined): Part {
    const from = this.cursor.bookmark();
    const byteLength = span ? varintSizeAt(span.bytes, span.at) : 0;
    this.cursor.pass({ count: 1, byteLength, spill: 0 }, span as Span);
    this.misfits ??= new Map();
    this.misfits.set(row, value);
    const address = allocate(8);
    heap.u8.fill(0, address, address + 8);
    return {
      row,
      count: 1,
      lanes: { address, type: this.reading.layout.lane, highest: 255 },
      from,
      span,
    };
  }
}
