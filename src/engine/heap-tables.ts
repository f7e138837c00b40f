// Tables that outlast a batch. Each is brought into the heap when it is first used, and stays until the
// room runs out. Then all are thrown out at once, and come back as they are needed. So the address of a
// table holds only until that of another is taken.

import type { IntegerArray } from "../base/arrays.js";
import { bytesOf } from "../base/views.js";
import { heap, LINE, STACK_START, TABLES_START, type Views, viewsOf } from "./heap.js";

/**
 * A page takes memory only once it is touched. So the tables keep to this much until a large one is
 * needed.
 */
const FIRST_ROOM = 6 * 2 ** 20;
const LARGE_TABLE = 2 ** 20;

/** The heap's record of an accumulator. It has no link back, so that a dropped query can be collected. */
interface Resident {
  address: number;
  readonly size: number;
  /** The bytes, while they are out of the heap. Undefined until it is first used. */
  saved: Uint8Array | undefined;
}

const tables = {
  free: TABLES_START,
  end: TABLES_START + FIRST_ROOM,
  /** Goes up whenever all are thrown out. */
  era: 0,
  residents: [] as Resident[],
};

function claim(size: number): number {
  if (size > LARGE_TABLE) tables.end = STACK_START;
  if (tables.free + size > tables.end) evictAll();
  tables.free += size;
  return tables.free - size;
}

function evictAll(): void {
  for (const resident of tables.residents) {
    resident.saved = heap.u8.slice(resident.address, resident.address + resident.size);
    resident.address = 0;
  }
  tables.residents = [];
  tables.free = TABLES_START;
  tables.era++;
}

const inLines = (bytes: number): number => Math.ceil(bytes / LINE) * LINE;

/** A table that kernels only read. */
export class KernelTable {
  readonly elements: IntegerArray;
  private start = 0;
  private era = -1;

  constructor(elements: IntegerArray) {
    this.elements = elements;
  }

  get address(): number {
    if (this.era === tables.era) return this.start;
    this.start = claim(inLines(this.elements.byteLength));
    this.era = tables.era;
    heap.u8.set(bytesOf(this.elements), this.start);
    return this.start;
  }
}

/** A table that both engines add to. */
export class Accumulator {
  /** The heap, or a buffer of its own for a table that is too large. No kernel can reach that. */
  readonly views: Views;
  private readonly resident: Resident;
  private readonly isCleared: boolean;

  /** With `isCleared`, it starts as zeros. */
  constructor(bytes: number, { isInHeap = true, isCleared = true } = {}) {
    const size = inLines(bytes);
    this.views = isInHeap ? heap : viewsOf(new ArrayBuffer(size));
    this.resident = { address: 0, size, saved: undefined };
    this.isCleared = isCleared;
  }

  /** Where it is in `views`. */
  get address(): number {
    if (this.resident.address === 0 && this.views === heap) this.load();
    return this.resident.address;
  }

  /** Starts with what a smaller table holds, and disposes of that one. */
  takeOver(smaller: Accumulator): void {
    const { views, address, resident } = smaller;
    const bytes = views.u8.slice(address, address + resident.size);
    smaller.dispose();
    this.views.u8.set(bytes, this.address);
  }

  /** Lets the next table have its room, which is still in the processor's cache. It need not be called. */
  dispose(): void {
    const { resident } = this;
    const { residents } = tables;
    if (resident.address === 0) return;
    residents[residents.lastIndexOf(resident)] = residents[residents.length - 1];
    residents.pop();
    if (resident.address + resident.size === tables.free) tables.free = resident.address;
    resident.address = 0;
  }

  private load(): void {
    const { resident } = this;
    const address = claim(resident.size);
    if (resident.saved) heap.u8.set(resident.saved, address);
    else if (this.isCleared) heap.u8.fill(0, address, address + resident.size);
    resident.address = address;
    resident.saved = undefined;
    tables.residents.push(resident);
  }
}

// A hash table that numbers items from 0, in the order in which they first appear. Both engines add to it.
//
//     how many items there are | four slots for each that has room | the items, by their number
//
// A slot has 32 bits: an item's number plus 1, or 0. An item that finds its slot taken tries the next.
// That is a branch which the processor cannot foresee, so most slots are left empty.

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
    const { u32 } = this.store.views;
    const items = u32.slice(this.addressOf(0) >> 2, this.addressOf(this.size) >> 2);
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
