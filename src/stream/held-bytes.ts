import { copyBytes } from "../engine/heap.js";

/** The bytes that a stream has received and not yet used. They are a copy, since a chunk may be reused. */
export class HeldBytes {
  length = 0;
  private store = new Uint8Array(0);
  private start = 0;
  /** The most bytes that it will ever hold. */
  private readonly limit: number;

  constructor(limit: number = Number.POSITIVE_INFINITY) {
    this.limit = limit;
  }

  /** The bytes last until the next `add`. */
  view(): Uint8Array {
    const { store, start, length } = this;
    return length === store.length ? store : store.subarray(start, start + length);
  }

  add(bytes: Uint8Array, start: number, length: number): void {
    const needed = this.length + length;
    if (this.start + needed > this.store.length) this.makeRoom(needed);
    copyBytes(bytes, start, length, this.store, this.start + this.length);
    this.length = needed;
  }

  /** Forgets the first `count` bytes. */
  drop(count: number): void {
    this.length -= count;
    this.start = this.length === 0 ? 0 : this.start + count;
  }

  /** Each move leaves a share of the store free, so that all the moves together take linear time. */
  private makeRoom(needed: number): void {
    const { store, start, length, limit } = this;
    if (store.length >= Math.min(limit, 1.125 * needed)) {
      store.copyWithin(0, start, start + length);
    } else {
      this.store = new Uint8Array(Math.min(limit, Math.ceil(1.25 * needed) + 16));
      this.store.set(store.subarray(start, start + length));
    }
    this.start = 0;
  }
}
