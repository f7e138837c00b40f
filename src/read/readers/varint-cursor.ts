import { MalformedInputError } from "../../base/malformed-input-error.js";
import type { Engine, Progress } from "../../engine/engine.js";
import { inFrame } from "../../engine/stack.js";
import type { Span } from "../../layout/offsets.js";
import { MAX_VARINT_BYTES, varintSizeAt } from "../../layout/varint.js";
import { type Bookmark, Cursor, type Piece } from "./cursor.js";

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
    return Math.min(
      most,
      inFrame(() => engine.countVarints(relevant)),
    );
  }

  locate({ next }: Bookmark, { bytes, at }: Span, skipped: number): number {
    let size = 0;
    for (let i = 0; i < skipped; i++) size += varintSizeAt(bytes, at + size);
    return next + size;
  }

  /** A whole varint was too large for a lane. One that is only cut off may yet be completed. */
  override isAtMisfit({ bytes, at }: Span): boolean {
    const { position, next: byteOffset } = this;
    if (varintSizeAt(bytes, at) > 0) return true;
    if (bytes.length - at < MAX_VARINT_BYTES) return false;
    throw new MalformedInputError(
      `The varint at position ${position} (byte ${byteOffset}) is longer than ten bytes`,
      { byteOffset },
    );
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
