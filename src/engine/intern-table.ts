// A hash table that numbers items from 0, in the order in which they first appear. Both engines add to it.
//
//     how many items there are | four slots for each that has room | the items, by their number
//
// A slot has 32 bits: an item's number plus 1, or 0. An item that finds its slot taken tries the next.
// That is a branch which the processor cannot foresee, so most slots are left empty.

import { Accumulator } from "./heap-tables.js";

export const HEADER_BYTES = 64;

const FIRST_CAPACITY = 256;

/** A larger table stays out of the heap, where it would crowd out the totals, and JS does the work. */
const MAX_IN_HEAP = 3.25 * 2 ** 20;

/** Up to here it grows in long steps, since each takes a pass. */
const MAX_QUADRUPLED = 65_536;

export class InternTable {
  /** The bytes of an item: 4, or a multiple of 8. */
  readonly itemSize: number;
  /** How many items have room. It is a power of 2. */
  capacity: number = FIRST_CAPACITY;
  store: Accumulator;

  constructor(itemSize: number) {
    this.itemSize = itemSize;
    this.store = this.newStore();
  }

  get size(): number {
    const { views, address } = this.store;
    return views.u32[address >> 2];
  }

  /** Where an item is in the views of `store`. */
  addressOf(number: number): number {
    return this.store.address + HEADER_BYTES + 16 * this.capacity + number * this.itemSize;
  }

  /** Starts anew with more room, and gives the items that it had. */
  enlarge(): Uint32Array {
    const items = this.store.views.u32.slice(
      this.addressOf(0) >> 2,
      this.addressOf(this.size) >> 2,
    );
    this.store.dispose();
    this.capacity *= this.capacity < MAX_QUADRUPLED ? 4 : 2;
    this.store = this.newStore();
    return items;
  }

  private newStore(): Accumulator {
    const bytes = HEADER_BYTES + (16 + this.itemSize) * this.capacity;
    return new Accumulator(bytes, { isInHeap: bytes <= MAX_IN_HEAP });
  }
}
