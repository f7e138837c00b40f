// Keys for values of any spread, through a hash table. Only selected rows get a key of their own.

import { Interner } from "../../base/interner.js";
import { heap, unsigned } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import { extentFor, type KeySpace, MAX_NUMBERED, narrowKeys } from "./key-space.js";

type HashedSpace = Extract<KeySpace, { interner: Interner }>;

/** An unsigned integer of `size` bytes in each row, every `step` bytes. */
export interface Half {
  readonly address: number;
  readonly size: number;
  readonly step: number;
}

export class Hashing {
  space: HashedSpace;

  constructor(space: HashedSpace) {
    this.space = space;
  }

  /** A key for each distinct pair of halves. Without `highs`, those are 0. */
  keys(batch: Batch, lows: Half, highs: Half | undefined): number {
    if (this.space.interner.size > MAX_NUMBERED) {
      this.space = { ...this.space, ...extentFor(0), interner: new Interner() };
    }
    const { interner } = this.space;
    const numbers = numberRows(batch, interner, lows, highs);
    if (interner.size > this.space.size)
      this.space = { ...this.space, ...extentFor(interner.size) };
    return narrowKeys(batch, numbers, 4, this.space);
  }
}

function numberRows(batch: Batch, interner: Interner, lows: Half, highs: Half | undefined): number {
  const dst = allocate(4 * batch.count);
  const { u32 } = heap;
  const second = highs ?? lows;
  const [lowView, highView] = [unsigned(lows.size), unsigned(second.size)];
  const [lowStep, highStep] = [lows.step / lows.size, second.step / second.size];
  const [lowAt, highAt] = [lows.address / lows.size, second.address / second.size];
  let [lastLow, lastHigh, number] = [0, 0, -1];
  for (let row = 0; row < batch.count; row++) {
    const low = lowView[lowAt + row * lowStep] | 0;
    const high = highs ? highView[highAt + row * highStep] | 0 : 0;
    if ((low !== lastLow || high !== lastHigh || number < 0) && batch.isSelected(row)) {
      number = interner.numberOf(low, high);
      lastLow = low;
      lastHigh = high;
    }
    u32[(dst >> 2) + row] = Math.max(0, number);
  }
  return dst;
}
