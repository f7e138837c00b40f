// A set of lanes as a cuckoo hash table: each is in one of two slots. So a test is two loads and no branch.

import { bitsArrayOf, type IntegerArray } from "../base/arrays.js";
import { recast } from "../base/views.js";
import { KernelTable } from "./heap-tables.js";

/** With at most two fifths of the slots taken, it is rare that a lane finds none. */
const SLOTS_PER_LANE = 2.5;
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
  private words: Int32Array = new Int32Array(0);

  /** The lanes have 4 or 8 bytes, and there is at least one. */
  constructor(lanes: IntegerArray) {
    this.step = lanes.BYTES_PER_ELEMENT >> 2;
    this.bits = 32 - Math.clz32(Math.floor(SLOTS_PER_LANE * lanes.length));
    for (let failures = 1; !this.fill(lanes); failures++) {
      this.seed = Math.imul(this.seed, FIRST) >>> 0;
      if (failures % 4 === 0) this.bits++;
    }
    this.table = new KernelTable(this.words);
  }

  /** The halves are signed. The high one of a lane of 4 bytes is 0. */
  has(low: number, high: number): boolean {
    const first = this.holds(this.slotOf(low, high, false), low, high);
    return this.holds(this.slotOf(low, high, true), low, high) || first;
  }

  private holds(slot: number, low: number, high: number): boolean {
    const { words, step } = this;
    return words[slot * step] === low && (step === 1 || words[slot * step + 1] === high);
  }

  /** The same as in assembly/match-slots.ts. The two slots together depend on all 64 bits. */
  private slotOf(low: number, high: number, isSecond: boolean): number {
    const upper = mix(high, this.seed);
    const hash = mix(low ^ upper, this.seed);
    const spread = isSecond ? Math.imul(hash + upper, SECOND) : Math.imul(hash, FIRST);
    return spread >>> (32 - this.bits);
  }

  /** An empty slot holds the first lane, so no lane has to stand for none. False if this seed will not do. */
  private fill(lanes: IntegerArray): boolean {
    const { step } = this;
    const given = recast(lanes, Int32Array);
    const Class = bitsArrayOf(4 * step);
    this.words = recast(new Class(2 ** this.bits).fill(lanes[0]), Int32Array);
    const highAt = (at: number): number => (step === 2 ? given[at + 1] : 0);
    for (let at = step; at < given.length; at += step)
      if (!this.add(given[at], highAt(at), given[0], highAt(0))) return false;
    // Others may have taken both of the first lane's slots. They may even push it out again.
    return this.add(given[0], highAt(0), given[0], highAt(0)) && this.has(given[0], highAt(0));
  }

  /** Puts a lane in its first slot. What was there moves to its other slot, and so on. */
  private add(low: number, high: number, emptyLow: number, emptyHigh: number): boolean {
    const { words, step } = this;
    if (this.has(low, high)) return true;
    for (let slot = -1, moves = 0; moves < MAX_MOVES; moves++) {
      const first = this.slotOf(low, high, false);
      slot = slot === first ? this.slotOf(low, high, true) : first;
      const oldLow = words[slot * step];
      const oldHigh = step === 2 ? words[2 * slot + 1] : 0;
      words[slot * step] = low;
      if (step === 2) words[2 * slot + 1] = high;
      if (oldLow === emptyLow && oldHigh === emptyHigh) return true;
      low = oldLow;
      high = oldHigh;
    }
    return false;
  }
}

function mix(word: number, seed: number): number {
  const product = Math.imul(word, seed);
  return product ^ (product >>> 15);
}
