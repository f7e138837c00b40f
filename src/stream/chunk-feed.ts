import type { Cursor, Piece } from "../cursor/cursor.js";
import { copyBytes } from "../engine/heap.js";
import { MAX_VARINT_BYTES } from "../layout/varint.js";

const NO_BYTES = new Uint8Array(0);

/**
 * Drives every stream. It brings the chunks to a cursor, and carries over the value or record that one
 * cuts. Each chunk is taken, read, and then left with `keepRest`.
 */
export class ChunkFeed {
  received = 0;
  /** The chunk at hand. */
  readonly chunk: Piece = { bytes: NO_BYTES, base: 0 };
  /** What the last chunk left unfinished, and the start of this one. It is empty if nothing was left. */
  readonly seam: Piece = { bytes: NO_BYTES, base: 0 };
  protected readonly cursor: Cursor;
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

  take(bytes: Uint8Array): void {
    const { chunk, seam, held, received } = this;
    chunk.bytes = bytes;
    chunk.base = received;
    this.received += bytes.length;
    if (held === 0) return;
    this.hold(bytes, 0, Math.min(bytes.length, this.seamBytes - held));
    seam.bytes = this.held === this.store.length ? this.store : this.store.subarray(0, this.held);
    seam.base = received - held;
  }

  /** Keeps what the cursor has left of the chunk. It is a copy, since the caller may reuse a chunk. */
  keepRest(): void {
    const { cursor, chunk, seam, held } = this;
    const { bytes } = chunk;
    const from = cursor.next - chunk.base;
    chunk.bytes = NO_BYTES;
    seam.bytes = NO_BYTES;
    this.held = 0;
    if (from >= bytes.length || cursor.wanted === 0) return;
    if (from >= 0) {
      this.hold(bytes, from, bytes.length - from);
      return;
    }
    // The seam has taken the whole chunk, and still wants more.
    const used = cursor.next - seam.base;
    if (used > 0) this.store.copyWithin(0, used, held);
    this.held = held - used;
  }

  /** Throws unless the stream may end here. */
  end(): void {
    const fault = this.cursor.faultAtEnd(this.received);
    if (fault) throw fault.error;
  }

  private hold(bytes: Uint8Array, start: number, length: number): void {
    const needed = this.held + length;
    if (needed > this.store.length) {
      // A record may be huge, so the store grows with what arrives, by a share that keeps it linear.
      const larger = new Uint8Array(Math.min(this.seamBytes, Math.ceil(1.25 * needed) + 16));
      larger.set(this.store.subarray(0, this.held));
      this.store = larger;
    }
    copyBytes(bytes, start, length, this.store, this.held);
    this.held = needed;
  }
}
