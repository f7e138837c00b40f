import { cutInHeader, type Fault, truncated } from "../../base/fault.js";
import { sentences } from "../../base/wording.js";
import type { Engine, Progress } from "../../engine/engine.js";
import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";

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

  /** Without `count`: undefined if the input ends where a value does. */
  protected cutAt(length: number): Fault | undefined {
    const { position, next } = this;
    if (length === next) return undefined;
    return truncated(
      length,
      `inside the value at position ${position} (byte ${next})`,
      next,
      position,
    );
  }
}

export function endOf(pieces: readonly Piece[]): number {
  const { bytes, base } = pieces[pieces.length - 1];
  return base + bytes.length;
}
