// A key is a small integer that stands for a lane, or for one lane of each of several sources. So it
// can be a place in a table. Keys start as bytes, and get wider only when the data calls for it.

import type { Value } from "../../base/int-type.js";
import { Interner } from "../../base/interner.js";
import {
  bitOf,
  type KeyArray,
  type KeyRule,
  OUT_OF_ROOM,
  type Rows,
} from "../../engine/operations.js";
import type { Pass } from "../pass.js";

/** What keys mean. Whoever has a table by key must start a new one when the space changes. */
export interface KeySpace {
  /** Every key is below this. */
  readonly size: number;
  lanesOf(key: number): Value[];
}

/** The keys of one window. */
export interface Keys {
  readonly array: KeyArray;
  readonly space: KeySpace;
}

export type GetKeys = () => Keys;

/** After this many keys, numbering starts again, which bounds the memory of every table by key. */
const MAX_NUMBERED = 2 ** 20;

/** Tables by key are cleared and read whole, so they grow in steps. Each is the most keys of a space. */
const SIZES = [255, 4096, 65_535, MAX_NUMBERED + 2 ** 16];

const AS_THEY_ARE: KeyRule = { isFloat: false, base: 0n, outlier: 0n };

/** Turns `known` numbers from 0 into keys that are as narrow as they can be. */
export function narrowing(
  pass: Pass,
  numbers: Uint16Array | Uint32Array,
  lanesOf: KeySpace["lanesOf"],
): (known: number) => Keys {
  let keys: Keys | undefined;
  return (known) => {
    if (!keys || known > keys.space.size) {
      const size = SIZES.find((most) => known <= most) as number;
      const Class = size < 256 ? Uint8Array : Uint16Array;
      if (size > 65_535 && pass.operations.hasOwnMemory) throw OUT_OF_ROOM;
      const isNarrower = size <= 65_535 && Class.BYTES_PER_ELEMENT < numbers.BYTES_PER_ELEMENT;
      keys = {
        array: isNarrower ? (pass.slot(Class) as KeyArray) : numbers,
        space: { size, lanesOf },
      };
    }
    if (keys.array !== numbers)
      pass.operations.toKeys(numbers, AS_THEY_ARE, keys.array, pass.count);
    return keys;
  };
}

/** The two halves of a value of up to 64 bits, in each row: `lows[row * step]` and the like. */
export interface Halves {
  readonly lows: KeyArray | Int32Array;
  readonly highs: KeyArray | Int32Array | undefined;
  readonly step: number;
}

/** Keys for values of any spread, through a hash table. Only chosen rows get a key of their own. */
export function hashing(
  pass: Pass,
  lanesOf: (low: number, high: number) => Value[],
): (halves: Halves) => Keys {
  const numbers = pass.slot(Uint32Array) as Uint32Array;
  const restart = (): { interner: Interner; narrow: (known: number) => Keys } => {
    const interner = new Interner();
    const lanesOfKey = (key: number): Value[] =>
      lanesOf(interner.pairs[2 * key], interner.pairs[2 * key + 1]);
    return { interner, narrow: narrowing(pass, numbers, lanesOfKey) };
  };
  let state = restart();
  return (halves) => {
    if (state.interner.size > MAX_NUMBERED) state = restart();
    numberRows(state.interner, halves, pass.rows, numbers, pass.count);
    return state.narrow(state.interner.size);
  };
}

function numberRows(
  interner: Interner,
  { lows, highs, step }: Halves,
  rows: Rows,
  numbers: Uint32Array,
  count: number,
): void {
  let [lastLow, lastHigh, number] = [0, 0, -1];
  for (let row = 0; row < count; row++) {
    const low = lows[row * step] | 0;
    const high = highs ? highs[row * step] | 0 : 0;
    if ((low !== lastLow || high !== lastHigh || number < 0) && bitOf(rows, row)) {
      number = interner.numberOf(low, high);
      lastLow = low;
      lastHigh = high;
    }
    numbers[row] = Math.max(0, number);
  }
}
