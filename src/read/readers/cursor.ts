// Cursors, which find where the next values of a layout are.

import { cutInHeader, type Fault, MalformedInputError, truncated } from "../../base/errors.js";
import { sentences } from "../../base/wording.js";
import type { Engine, Progress } from "../../engine/engine.js";
import { inFrame } from "../../engine/stack.js";
import { MAX_VARINT_BYTES, varintSizeAt } from "../../layout/encodings.js";
import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import {
  byteOf,
  lengthOf,
  rowOf,
  rowStart,
  spanAt,
  startOfValue,
  valuesWithin,
} from "../../layout/offsets.js";

/** Some bytes of an input, and the byte of the input at which they start. */
export interface Piece {
  readonly bytes: Uint8Array;
  readonly base: number;
}

/** Where a cursor was. */
export interface Bookmark {
  readonly position: number;
  readonly next: number;
}

/**
 * How far an input has been read. One call gives it all of the bytes, and
 * a stream a chunk at a time. Faults surface in input order, so both meet the same one first.
 */
export abstract class Cursor {
  /** How many values have been read. */
  position: number;
  /** The first byte that is still needed. */
  next: number;
  readonly layout: Layout;

  constructor(layout: Layout) {
    this.position = 0;
    this.next = layout.byteOffset + layout.fieldOffset;
    this.layout = layout;
  }

  /** How many values `count` still asks for. */
  get wanted(): number {
    const { count } = this.layout;
    return count === undefined ? Number.MAX_SAFE_INTEGER : count - this.position;
  }

  /** What can be read next, up to `most` values, if the piece holds any of it. */
  peek(piece: Piece, most: number = this.wanted): Span | undefined {
    // If the next value starts in an earlier piece, that one has taken all of this one's bytes.
    return most > 0 && this.next >= piece.base ? this.spanIn(piece, most) : undefined;
  }

  bookmark(): Bookmark {
    return { position: this.position, next: this.next };
  }

  /** Moves past what has been read of a span. */
  pass(progress: Progress, span: Span): void {
    this.position += progress.count;
    this.advance(progress, span);
  }

  /** Undefined if an input of `length` bytes, all of them read, is complete. */
  faultAtEnd(length: number): Fault | undefined {
    const { layout, position } = this;
    if (length < layout.byteOffset) return cutInHeader(length, layout.byteOffset);
    if (layout.count === undefined) return this.cutAt(length);
    if (position >= layout.count) return undefined;
    const where = `after ${position} values; expected a count of ${layout.count}`;
    const byteOffset = Math.min(this.next - layout.fieldOffset, length);
    return truncated(length, sentences(where, layout.hint), byteOffset, position);
  }

  /** Where an engine stopped before the first value of a span: false if more bytes may help. */
  isAtMisfit(_span: Span): boolean {
    return false;
  }

  /** At most how many more values end by byte `end` of the input. */
  abstract available(end: number): number;
  /** Exactly how many more values the pieces complete. */
  abstract countIn(engine: Engine, pieces: readonly Piece[]): number;
  /** The byte of the input at which the value starts that comes after `skipped` others in the span. */
  abstract locate(from: Bookmark, span: Span, skipped: number): number;
  protected abstract spanIn(piece: Piece, most: number): Span | undefined;
  /** Moves `next` on, once `position` has moved. */
  protected abstract advance(progress: Progress, span: Span): void;

  /** For the varint or the run that is next. */
  protected damage(noun: string, problem: string): MalformedInputError {
    const message = `The ${noun} at position ${this.position} (byte ${this.next}) ${problem}`;
    return new MalformedInputError(message, { byteOffset: this.next });
  }

  /** Without `count`: undefined if the input ends where a value does. */
  protected cutAt(length: number): Fault | undefined {
    const { position, next } = this;
    if (length === next) return undefined;
    const where = `inside the value at position ${position} (byte ${next})`;
    return truncated(length, where, next, position);
  }
}

function endOf(pieces: readonly Piece[]): number {
  const { bytes, base } = pieces[pieces.length - 1];
  return base + bytes.length;
}

/** For values whose bytes follow from their position: fixed and bit-packed ones, and records. */
export class GridCursor extends Cursor {
  available(end: number): number {
    return Math.min(valuesWithin(this.layout, end) - this.position, this.wanted);
  }

  countIn(_engine: Engine, pieces: readonly Piece[]): number {
    return this.available(endOf(pieces));
  }

  skip(count: number): void {
    this.position += count;
    this.advance();
  }

  locate({ position }: Bookmark, _span: Span, skipped: number): number {
    return startOfValue(this.layout, position + skipped);
  }

  protected spanIn({ bytes, base }: Piece, limit: number): Span | undefined {
    const most = Math.min(this.available(base + bytes.length), limit);
    return most > 0 ? spanAt(this.layout, this.position, most, bytes, base) : undefined;
  }

  protected advance(): void {
    this.next = byteOf(this.layout, this.position);
  }

  protected override cutAt(length: number): Fault | undefined {
    const { layout, position } = this;
    const end = lengthOf(layout, position, true);
    // A record that was cut after its field has been read all the same.
    const broken = length < end ? position - 1 : position;
    if (layout.rowLength > 0) {
      const row = rowOf(layout, broken);
      const at = rowStart(layout, row);
      if (length <= at) return undefined;
      return truncated(length, `inside row ${row} (byte ${at})`, at, broken);
    }
    if (length === end) return undefined;
    const at = byteOf(layout, broken) - layout.fieldOffset;
    const unit = layout.stride > layout.size ? "record" : "value";
    const where = `inside the ${unit} at position ${broken} (byte ${at})`;
    const byCount = `To read only the whole records, set count: ${broken}`;
    const fix = layout.fieldSize > layout.size ? byCount : layout.hint;
    return truncated(length, sentences(where, fix), at, broken);
  }
}

/** How many whole values an input of `length` bytes has, up to `count`. */
export function countWithin(layout: Layout, length: number): number {
  return Math.min(valuesWithin(layout, length), layout.count ?? Number.POSITIVE_INFINITY);
}

/** Undefined if an input of `length` bytes holds whole values, and as many as `count` asks for. */
export function gridFault(layout: Layout, length: number): Fault | undefined {
  const cursor = new GridCursor(layout);
  cursor.skip(cursor.available(length));
  return cursor.faultAtEnd(length);
}

export class VarintCursor extends Cursor {
  available(end: number): number {
    return Math.max(0, Math.min(end - this.next, this.wanted));
  }

  // No varint ends in the bytes that a stream has carried over, so only the last piece counts.
  countIn(engine: Engine, pieces: readonly Piece[]): number {
    const { bytes, base } = pieces[pieces.length - 1];
    const most = this.available(base + bytes.length);
    if (most === 0) return 0;
    const from = Math.max(0, this.next - base);
    // What follows the last of `count` values may be long, and is not worth counting.
    const relevant = bytes.subarray(from, from + most * MAX_VARINT_BYTES);
    return inFrame(() => Math.min(most, engine.countVarints(relevant)));
  }

  locate({ next }: Bookmark, { bytes, at }: Span, skipped: number): number {
    let size = 0;
    for (let i = 0; i < skipped; i++) size += varintSizeAt(bytes, at + size);
    return next + size;
  }

  /** A whole varint was too large for a lane. One that is only cut off may yet be completed. */
  override isAtMisfit({ bytes, at }: Span): boolean {
    if (varintSizeAt(bytes, at) > 0) return true;
    if (bytes.length - at < MAX_VARINT_BYTES) return false;
    throw this.damage("varint", "is longer than ten bytes");
  }

  protected spanIn({ bytes, base }: Piece, most: number): Span | undefined {
    const { layout, next } = this;
    const count = Math.min(this.available(base + bytes.length), most);
    return count > 0 ? { layout, bytes, at: next - base, bit: 0, count, rows: 1 } : undefined;
  }

  protected advance({ byteLength }: Progress): void {
    this.next += byteLength;
  }
}
