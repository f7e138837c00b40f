import { type Fault, truncated } from "../../base/fault.js";
import { sentences } from "../../base/wording.js";
import type { Engine } from "../../engine/engine.js";
import type { Layout } from "../../layout/layout.js";
import {
  byteOf,
  lengthOf,
  rowOf,
  rowStart,
  type Span,
  spanAt,
  startOfValue,
  valuesWithin,
} from "../../layout/offsets.js";
import { type Bookmark, Cursor, endOf, type Piece } from "./cursor.js";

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
      return length > at
        ? truncated(length, `inside row ${row} (byte ${at})`, at, broken)
        : undefined;
    }
    if (length === end) return undefined;
    const at = byteOf(layout, broken) - layout.fieldOffset;
    const unit = layout.stride > layout.size ? "record" : "value";
    const fix =
      layout.fieldSize > layout.size
        ? `To read only the whole records, set count: ${broken}`
        : layout.hint;
    return truncated(
      length,
      sentences(`inside the ${unit} at position ${broken} (byte ${at})`, fix),
      at,
      broken,
    );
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
