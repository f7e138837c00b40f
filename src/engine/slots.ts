// A set of lanes as a cuckoo hash table: each is in one of two slots. So a test is two loads and no branch.

import type { IntegerArray } from "../base/integer-array.js";
import { recast } from "../base/views.js";
import { KernelTable } from "./heap-tables.js";

/** With at most a third of the slots taken, it is rare that a lane finds none. */
const SLOTS_PER_LANE = 3;
/** A lane that has pushed out this many others is going in circles. */
const MAX_MOVES = 100;

const [FIRST, SECOND] = [0x85ebca6b, 0xc2b2ae35];

export class Slots {
  /** There are 2 to the power of this many. */
  bits: number;
  seed = 0x9e3779b1;
  readonly table: KernelTable;
  /** The words of a lane, 1 or 2. */
  private readonly step: number;
  private readonly words: Uint32Array;

  /** The lanes have 4 or 8 bytes. They are distinct, and there is at least one. */
  constructor(lanes: IntegerArray) {
    const given = recast(lanes, Uint32Array);
    this.step = lanes.BYTES_PER_ELEMENT >> 2;
    this.bits = 32 - Math.clz32(SLOTS_PER_LANE * lanes.length);
    let owners = this.place(given);
    for (let failures = 1; !owners; failures++) {
      this.seed = Math.imul(this.seed, FIRST) >>> 0;
      if (failures % 4 === 0) this.bits++;
      owners = this.place(given);
    }
    this.words = wordsOf(owners, given, this.step);
    this.table = new KernelTable(this.words);
  }

  /** The high half of a lane of 4 bytes is 0. */
  has(low: number, high: number): boolean {
    const first = this.slotOf(low, high, false);
    return this.holds(first, low, high) || this.holds(this.slotOf(low, high, true), low, high);
  }

  private holds(slot: number, low: number, high: number): boolean {
    const { words, step } = this;
    return words[slot * step] === low && (step === 1 || words[slot * step + 1] === high);
  }

  /** The same as in assembly/match-slots.ts. The two slots together depend on all 64 bits. */
  private slotOf(low: number, high: number, isSecond: boolean): number {
    const upper = mix(high, this.seed);
    const hash = mix(low ^ upper, this.seed);
    return (
      (isSecond ? Math.imul(hash + upper, SECOND) : Math.imul(hash, FIRST)) >>> (32 - this.bits)
    );
  }

  /** For each slot, the number of its lane plus 1, or 0. Undefined if this seed will not do. */
  private place(given: Uint32Array): Uint32Array | undefined {
    const { step } = this;
    const owners = new Uint32Array(2 ** this.bits);
    for (let lane = 1; lane * step <= given.length; lane++) {
      for (let homeless = lane, slot = -1, moves = 0; homeless !== 0; moves++) {
        if (moves === MAX_MOVES) return undefined;
        const at = (homeless - 1) * step;
        const high = step === 2 ? given[at + 1] : 0;
        const first = this.slotOf(given[at], high, false);
        slot = slot === first ? this.slotOf(given[at], high, true) : first;
        const owner = owners[slot];
        owners[slot] = homeless;
        homeless = owner;
      }
    }
    return owners;
  }
}

/** An empty slot holds the first lane, so no lane has to stand for none. */
function wordsOf(owners: Uint32Array, given: Uint32Array, step: number): Uint32Array {
  const words = new Uint32Array(owners.length * step);
  for (let slot = 0; slot < owners.length; slot++) {
    const at = Math.max(0, owners[slot] - 1) * step;
    words[slot * step] = given[at];
    if (step === 2) words[2 * slot + 1] = given[at + 1];
  }
  return words;
}

function mix(word: number, seed: number): number {
  const product = Math.imul(word, seed);
  return product ^ (product >>> 15);
}
