import { NO_BYTES } from "../base/bytes.js";
import type { Cursor, Piece } from "../cursor/cursor.js";
import { MAX_VARINT_BYTES } from "../layout/varint.js";
import { HeldBytes } from "./held-bytes.js";

/**
 * Drives a stream of values or records. It brings the chunks to a cursor, and carries over the value or record that one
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
  /** The bytes from the start of the next value on. */
  protected readonly held: HeldBytes;

  constructor(cursor: Cursor) {
    this.cursor = cursor;
    const { fieldSize, wordSize } = cursor.layout;
    // Packed values may be held from two words, and the last of those may reach into a third.
    this.seamBytes = Math.max(MAX_VARINT_BYTES, fieldSize, 3 * wordSize);
    this.held = new HeldBytes(this.seamBytes);
  }

  take(bytes: Uint8Array): void {
    const { chunk, seam, held, received } = this;
    chunk.bytes = bytes;
    chunk.base = received;
    this.received += bytes.length;
    if (held.length === 0) return;
    seam.base = received - held.length;
    held.add(bytes, 0, Math.min(bytes.length, this.seamBytes - held.length));
    seam.bytes = held.view();
  }

  /** Keeps what the cursor has left of the chunk. */
  keepRest(): void {
    const { cursor, chunk, seam, held } = this;
    const { bytes } = chunk;
    const from = cursor.next - chunk.base;
    chunk.bytes = NO_BYTES;
    seam.bytes = NO_BYTES;
    const isRest = from < bytes.length && cursor.wanted > 0;
    // Before the chunk's start, the seam has taken the whole chunk, and still wants more.
    held.drop(isRest && from < 0 ? cursor.next - seam.base : held.length);
    if (isRest && from >= 0) held.add(bytes, from, bytes.length - from);
  }

  /** Throws unless the stream may end here. */
  end(): void {
    const fault = this.cursor.faultAtEnd(this.received);
    if (fault) throw fault.error;
  }
}
