import { arrayClassOf, elementCount } from "../base/views.js";

/** Enough to share the fixed cost of a batch among many packets, and little enough to stay in cache. */
const MAX_BYTES = 65_536;

/** A larger chunk is read where it is, which saves more than sharing a batch does. */
const MAX_CHUNK_BYTES = 8192;

/** Joins small chunks, so that they are read together. */
export class ChunkBuffer {
  private store = new Uint8Array(0);
  private length = 0;

  /** Copies the chunk in, if it is small and there is room. Returns whether it did. */
  add(chunk: unknown): boolean {
    const size = arrayClassOf(chunk) === "Uint8Array" ? elementCount(chunk) : 0;
    const end = this.length + size;
    if (size === 0 || size > MAX_CHUNK_BYTES || end > MAX_BYTES) return false;
    if (end > this.store.length) this.grow(end);
    this.store.set(chunk as Uint8Array, this.length);
    this.length = end;
    return true;
  }

  /** Gives what it holds, if anything. The bytes last until the next `add`. */
  drain(): Uint8Array | undefined {
    const { store, length } = this;
    this.length = 0;
    return length > 0 ? store.subarray(0, length) : undefined;
  }

  private grow(needed: number): void {
    const store = new Uint8Array(Math.min(4 * needed, MAX_BYTES));
    store.set(this.store);
    this.store = store;
  }
}
