import type { Cursor, Piece } from "../cursor/cursor.js";
import { MAX_VARINT_BYTES } from "../layout/varint.js";

const NO_BYTES = new Uint8Array(0);

/** Brings the chunks of a stream to a cursor, and carries over the value or record that one cuts. */
export class ChunkFeed {
  received = 0;
  private readonly cursor: Cursor;
  /** No value or record is longer, so this many bytes complete any that a chunk left unfinished. */
  private readonly seamBytes: number;
  /** Its first `held` bytes are those from the start of the next value up to `received`. */
  private store = NO_BYTES;
  private held = 0;

  constructor(cursor: Cursor) {
    this.cursor = cursor;
    const { fieldSize, wordSize } = cursor.layout;
    // Packed values may be held from two words, and the last of those may reach into a third.
    this.seamBytes = Math.max(MAX_VARINT_BYTES, fieldSize, 3 * wordSize);
  }

  /** What there is to read now: the seam with the last chunk, if there is one, and the chunk. */
  piecesOf(bytes: Uint8Array): Piece[] {
    const { held, received } = this;
    const chunk = { bytes, base: received };
    this.received += bytes.length;
    if (held === 0) return [chunk];
    this.hold(bytes.subarray(0, this.seamBytes - held));
    return [{ bytes: this.store.subarray(0, this.held), base: received - held }, chunk];
  }

  /** Keeps what the cursor has left of the pieces. It is a copy, since the caller may reuse a chunk. */
  keepRest(pieces: readonly Piece[]): void {
    const { cursor, held } = this;
    const { bytes, base } = pieces[pieces.length - 1];
    const from = cursor.next - base;
    this.held = 0;
    if (cursor.wanted === 0 || from >= bytes.length) return;
    if (from >= 0) {
      this.hold(bytes.subarray(from));
      return;
    }
    // The seam has taken the whole chunk, and still wants more.
    const used = cursor.next - pieces[0].base;
    if (used > 0) this.store.copyWithin(0, used, held);
    this.held = held - used;
  }

  private hold(bytes: Uint8Array): void {
    const needed = this.held + bytes.length;
    if (needed > this.store.length) {
      // A record may be huge, so the store grows with what arrives, by a share that keeps it linear.
      const larger = new Uint8Array(Math.min(this.seamBytes, Math.ceil(1.25 * needed) + 16));
      larger.set(this.store.subarray(0, this.held));
      this.store = larger;
    }
    this.store.set(bytes, this.held);
    this.held = needed;
  }
}
