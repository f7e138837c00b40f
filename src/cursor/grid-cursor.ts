import { sentences } from "../base/messages.js";
import type { Engine } from "../engine/engine.js";
import type { Layout } from "../layout/layout.js";
import {
  byteOf,
  lengthOf,
  rowOf,
  rowStart,
  type Span,
  spanAt,
  startOfValue,
  valuesWithin,
} from "../layout/offsets.js";
import { type Bookmark, Cursor, endOf, type Piece, truncated } from "./cursor.js";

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

  protected override checkEnd(length: number): void {
    const { layout, position } = this;
    const end = lengthOf(layout, position, true);
    // A record that was cut after its field has been read all the same.
    const broken = length < end ? position - 1 : position;
    if (layout.rowLength > 0) {
      const row = rowOf(layout, broken);
      const at = rowStart(layout, row);
      if (length > at) throw truncated(length, `inside row ${row} (byte ${at})`, at);
    } else if (length !== end) {
      const at = byteOf(layout, broken) - layout.fieldOffset;
      const unit = layout.stride > layout.size ? "record" : "value";
      throw truncated(
        length,
        sentences(`inside the ${unit} at position ${broken} (byte ${at})`, layout.hint),
        at,
      );
    }
  }
}

/** Throws unless an input of `length` bytes holds whole values, and as many as `count` asks for. */
export function requireWhole(layout: Layout, length: number): void {
  const cursor = new GridCursor(layout);
  cursor.skip(cursor.available(length));
  cursor.finish(length);
}
