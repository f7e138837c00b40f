// The bytes of an input, for any reader. A stream gives them a chunk at a time, and one call gives them all.
//
//     | held: a copy of what earlier chunks left | the chunk, where the caller has it |
//
// To read across the seam, the start of the chunk is copied to the end of the held bytes.

import { NO_BYTES } from "../base/stored-bits.js";
import { inputChanged } from "../base/views.js";
import { copyBytes, heap } from "../engine/heap.js";
import type { Piece } from "./readers/cursor.js";

export class Feed {
  received = 0;
  /** Whether no more bytes will come. */
  isLast = false;
  chunk: Piece = { bytes: NO_BYTES, base: 0 };
  /** The held bytes. They are those of the input from `base` to `end`, and are needed from `first` on. */
  store: Uint8Array = NO_BYTES;
  private base = 0;
  private first = 0;
  private end = 0;

  /** Between chunks: how many bytes are held. */
  get held(): number {
    return this.end - this.first;
  }

  /** Makes it the chunk at hand, until `keepFrom`. */
  take(bytes: Uint8Array): void {
    this.chunk = { bytes, base: this.received };
    this.received += bytes.length;
  }

  /** As `take`, but it holds a copy of the bytes at once. So they may be of a subclass, and need no view. */
  takeCopy(bytes: Uint8Array): void {
    const end = this.received + bytes.length;
    this.makeRoom(end);
    this.store.set(bytes, this.received - this.base);
    this.holdUpTo(end - this.base);
    this.take(NO_BYTES);
  }

  /** Between chunks: gives the store `size` bytes, and returns where more of the input may be put in it. */
  reserve(size: number): number {
    this.moveTo(size > this.store.length ? new Uint8Array(size) : this.store);
    return this.held;
  }

  /** Takes the bytes that have been put in the store, up to its byte `end`, as received. */
  holdUpTo(end: number): void {
    this.received = this.base + end;
    this.end = this.received;
  }

  /** A piece with the bytes from `from` on, at least up to `to` if those have come. It lasts until the next. */
  pieceFrom(from: number, to: number): Piece {
    if (from >= this.chunk.base) return this.chunk;
    this.join(Math.min(to, this.received));
    const { store, base, end } = this;
    return { bytes: end - base < store.length ? store.subarray(0, end - base) : store, base };
  }

  /** Copies `length` bytes from `from` on to the heap. They may lie on both sides of the seam. */
  copy(from: number, length: number, dst: number): void {
    const { bytes, base } = this.chunk;
    const held = Math.min(length, Math.max(0, base - from));
    if (held > 0) copyBytes(this.store, from - this.base, held, heap.u8, dst);
    copyBytes(bytes, from + held - base, length - held, heap.u8, dst + held);
  }

  /** Leaves the chunk, which the caller may then reuse, and holds what is still needed of the input. */
  keepFrom(next: number): void {
    this.first = Math.min(next, this.received);
    this.end = Math.max(this.end, this.first);
    // Moving only what is shorter than the gap before it takes linear time in all.
    if (this.held <= this.first - this.base) this.moveTo(this.store);
    this.join(this.received);
    this.take(NO_BYTES);
  }

  /** A feed that stays as this one is now, for as long as the chunk does. No row is longer than `size`. */
  snapshot(size: number): Feed {
    if (this.held > 0) this.join(Math.min(this.first + size, this.received));
    const copy = Object.assign(new Feed(), this);
    copy.moveTo(new Uint8Array(this.held));
    return copy;
  }

  /** Throws if the chunk has been detached or has shrunk, as it may have in a callback. */
  requireUnchanged(): void {
    if (this.chunk.base + this.chunk.bytes.length < this.received) throw inputChanged();
  }

  private join(to: number): void {
    const { chunk, end } = this;
    if (to <= end) return;
    this.makeRoom(to);
    copyBytes(chunk.bytes, end - chunk.base, to - end, this.store, end - this.base);
    this.end = to;
  }

  private makeRoom(end: number): void {
    if (end - this.base > this.store.length)
      this.moveTo(new Uint8Array(Math.ceil(1.25 * (end - this.first)) + 16));
  }

  private moveTo(store: Uint8Array): void {
    copyBytes(this.store, this.first - this.base, this.held, store, 0);
    this.store = store;
    this.base = this.first;
  }
}

/** The feed of an input that is all there. */
export function feedOf(bytes: Uint8Array): Feed {
  const feed = new Feed();
  feed.take(bytes);
  feed.isLast = true;
  return feed;
}
