import { grown } from "../base/integer-array.js";
import type { RowFeed } from "./row-feed.js";

/** Enough to share the fixed cost of a batch among many packets, and little enough to stay in cache. */
const MAX_BYTES = 65_536;
/** A larger chunk is read where it is, which saves more than sharing a batch does. */
const MAX_CHUNK_BYTES = 20_000;

/**
 * Joins small chunks, so that they are read together. A caller must not notice: an error must come from the
 * `push` that brought its row. So each row is checked first, and a chunk that might fail is not taken.
 */
export abstract class ChunkBuffer {
  /** Byte 0 is the start of a row. The bytes before `start` have gone to the feed already. */
  protected store: Uint8Array = new Uint8Array(0);
  protected view: DataView = new DataView(this.store.buffer);
  private start = 0;
  /** The bytes in the store. While it equals `start`, no chunk is waiting. */
  protected length = 0;
  /** Where the first row starts that is not yet whole. */
  protected next = 0;
  private readonly feed: RowFeed;

  constructor(feed: RowFeed) {
    this.feed = feed;
  }

  /** Copies the chunk in, if it is small and sound and there is room. Returns whether it did. */
  add(chunk: Uint8Array): boolean {
    const size = chunk.length;
    if (size === 0 || size > MAX_CHUNK_BYTES) return false;
    if (this.length === this.start && !this.begin()) return false;
    const end = this.length + size;
    if (end > MAX_BYTES) return false;
    if (end > this.store.length) this.grow(end);
    if (!this.take(chunk, end)) return false;
    this.length = end;
    return true;
  }

  /** Gives what it holds, if anything. The bytes last until the next `add`. */
  drain(): Uint8Array | undefined {
    const { store, start, length } = this;
    this.length = start;
    return length > start ? store.subarray(start, length) : undefined;
  }

  /**
   * Stores a chunk from `length` to `end`, and moves `next` past the rows that it completes. Returns false
   * if reading them might throw or call back.
   */
  protected abstract take(chunk: Uint8Array, end: number): boolean;

  private begin(): boolean {
    const rest = this.feed.unfinished();
    if (!rest || rest.length > MAX_CHUNK_BYTES) return false;
    if (rest.length > this.store.length) this.grow(rest.length);
    this.store.set(rest);
    this.start = rest.length;
    this.length = rest.length;
    this.next = 0;
    return true;
  }

  private grow(needed: number): void {
    this.store = grown(this.store, Math.min(16 * needed, MAX_BYTES));
    this.view = new DataView(this.store.buffer);
  }
}
