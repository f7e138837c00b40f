import type { IntType, Value } from "./int-type.js";
import { ARRAY_OF, type IntegerArray } from "./integer-array.js";

/**
 * Numbers pairs of 32-bit integers from 0, in the order in which they first appear. It is a hash table
 * in typed arrays, since a Map of a few million entries fills the JS heap.
 * It is far cheaper to make than an `InternTable`, which kernels can reach.
 */
export class Interner {
  size = 0;
  /** The two halves of each pair, by its number. */
  pairs: Int32Array = new Int32Array(16);
  /** Each holds a number plus 1, or 0. At most half are taken. */
  private slots = new Int32Array(16);

  numberOf(low: number, high: number): number {
    const { slots, pairs } = this;
    let slot = hash(low, high, slots.length);
    for (let taken = slots[slot]; taken !== 0; taken = slots[slot]) {
      if (pairs[2 * taken - 2] === low && pairs[2 * taken - 1] === high) return taken - 1;
      slot = (slot + 1) & (slots.length - 1);
    }
    pairs[2 * this.size] = low;
    pairs[2 * this.size + 1] = high;
    slots[slot] = ++this.size;
    if (2 * this.size === slots.length) this.grow();
    return this.size - 1;
  }

  /** For integers of one type. */
  numberOfValue(value: Value): number {
    if (typeof value === "number") return this.numberOf(value | 0, 0);
    return this.numberOf(Number(value & 0xffffffffn) | 0, Number(value >> 32n) | 0);
  }

  /** The integers that `numberOfValue` has been given, by their number. */
  valuesOf(type: IntType): IntegerArray {
    const { pairs, size } = this;
    const Class = ARRAY_OF[type.name];
    if (type.size === 8) return new Class(pairs.slice(0, 2 * size).buffer);
    const values = new Class(size);
    for (let i = 0; i < size; i++) values[i] = pairs[2 * i];
    return values;
  }

  private grow(): void {
    const { pairs, size } = this;
    this.pairs = new Int32Array(4 * pairs.length);
    this.slots = new Int32Array(4 * pairs.length);
    this.size = 0;
    for (let i = 0; i < size; i++) this.numberOf(pairs[2 * i], pairs[2 * i + 1]);
  }
}

/** Two rounds of mixing, so that no regular pattern of values crowds into a few slots. */
function hash(low: number, high: number, slotCount: number): number {
  const mixed = Math.imul(low ^ Math.imul(high, 0x7feb352d), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> (Math.clz32(slotCount) + 1);
}
