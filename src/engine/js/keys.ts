// Lanes to keys, and keys to the elements of a table.

import { bitsArrayOf, type IntegerArray } from "../../base/arrays.js";
import type { LaneType } from "../../base/floats.js";
import type { Value } from "../../base/int-type.js";
import { recast } from "../../base/views.js";
import { bucketLane, type FloatStep, SMALL_BUCKETS, type Step } from "../buckets.js";
import { ALL_ROWS, type Engine, type KeyRule, type Numbering } from "../engine.js";
import { heap, numbersIn, type Unsigned, unsigned } from "../heap.js";
import { HEADER_BYTES, type InternTable } from "../heap-tables.js";
import { allocate, bitAt } from "../stack.js";

export function toKeys(src: number, size: number, count: number, rule: KeyRule): number {
  const dst = allocate(count * rule.width);
  return makeKeys(src, size, count, rule, dst) === count ? dst : 0;
}

/** Returns the first row that the rule gives no key, or `count`. */
export function makeKeys(
  src: number,
  size: number,
  count: number,
  { width, top, isFloat, base, outlier }: KeyRule,
  dst: number,
): number {
  const keys = unsigned(width);
  const lanes = unsigned(Math.min(size, 4));
  const all = -1 >>> (32 - 8 * Math.min(size, 4));
  const [baseLow, baseHigh, outlierLow, outlierHigh] = [...halvesOf(base), ...halvesOf(outlier)];
  const step = size === 8 ? 2 : 1;
  for (let row = 0, at = (src / size) * step; row < count; row++, at += step) {
    const low = lanes[at];
    const high = size === 8 ? lanes[at + 1] : 0;
    let key = ((low - baseLow) & all) >>> 0;
    if (isFloat) key = size === 4 ? heap.f32[at] : heap.f64[at >> 1];
    else if (size === 8 && (high - baseHigh - Number(low < baseLow)) >>> 0 !== 0) key = top;
    if ((key & top) !== key || key === top) {
      if (low !== outlierLow || high !== outlierHigh) return row;
      key = top;
    }
    keys[(dst >> (width >> 1)) + row] = key;
  }
  return count;
}

/** The low and the high 32 bits. */
export function halvesOf(bits: bigint): [number, number] {
  return [Number(BigInt.asUintN(32, bits)), Number(BigInt.asUintN(32, bits >> 32n))];
}

export function zipKeys(lows: number, highs: number, count: number): number {
  const { u8, u16 } = heap;
  const dst = allocate(2 * count);
  for (let i = 0; i < count; i++) u16[(dst >> 1) + i] = u8[lows + i] | (u8[highs + i] << 8);
  return dst;
}

export function renumber(keys: number, count: number, numbering: Numbering): number {
  const { u16 } = heap;
  const dst = allocate(2 * count);
  const numbers = numbering.table.address >> 1;
  const keysByNumber = numbers + numbering.keyCount;
  for (let i = 0; i < count; i++) {
    const key = u16[(keys >> 1) + i];
    let number = u16[numbers + key];
    if (number >= numbering.size || u16[keysByNumber + number] !== key) {
      number = numbering.size++;
      u16[keysByNumber + number] = key;
      u16[numbers + key] = number;
    }
    u16[(dst >> 1) + i] = number;
  }
  return dst;
}

export const patch: Engine["patch"] = (src, size, rows, first, count, dst) => {
  const { u8, u32 } = heap;
  for (let i = 0; i < count; i++) {
    const to = dst + (u32[(rows >> 2) + i] - first) * size;
    for (let byte = 0; byte < size; byte++) u8[to + byte] = u8[src++];
  }
};

export function map(keys: number, width: number, count: number, table: IntegerArray): number {
  const size = table.BYTES_PER_ELEMENT;
  const dst = allocate(count * size);
  const keyView = unsigned(width);
  const keyAt = keys >> (width >> 1);
  // By words, so that no element becomes a bigint.
  const elements = recast(table, bitsArrayOf(Math.min(size, 4))) as Unsigned;
  const target = unsigned(Math.min(size, 4));
  if (size < 8) {
    const at = dst >> (size >> 1);
    for (let i = 0; i < count; i++) target[at + i] = elements[keyView[keyAt + i]];
  } else {
    for (let i = 0, at = dst >> 2; i < count; i++, at += 2) {
      target[at] = elements[2 * keyView[keyAt + i]];
      target[at + 1] = elements[2 * keyView[keyAt + i] + 1];
    }
  }
  return dst;
}

// Numbers items through the table that engine/heap-tables.ts describes.

/** Where the parts of a table are, in words. It holds until the address of another table is taken. */
interface OpenTable {
  readonly words: Uint32Array;
  readonly start: number;
  readonly items: number;
  readonly capacity: number;
  readonly itemWords: number;
}

function open(table: InternTable): OpenTable {
  const { store, capacity, itemSize } = table;
  const [start, items] = [store.address >> 2, table.addressOf(0) >> 2];
  return { words: store.views.u32, start, items, capacity, itemWords: itemSize >> 2 };
}

export const intern: Engine["intern"] = (src, count, selection, table, target) => {
  const { address, width, first } = target;
  const { u32 } = heap;
  const keys = unsigned(width);
  const opened = open(table);
  for (let row = 0, at = src >> 2; row < count; row++, at += opened.itemWords) {
    if (selection !== ALL_ROWS && !bitAt(selection, row)) continue;
    const number = numberOf(opened, u32, at);
    if (number < 0) return false;
    keys[(address >> (width >> 1)) + row] = first + number;
  }
  return true;
};

let item: { readonly whole: BigInt64Array; readonly words: Uint32Array } | undefined;

/** Numbers one integer, where there may be too many for a Map. A bigint needs items of 8 bytes. */
export function numberOfValue(table: InternTable, value: Value): number {
  if (!item) {
    const whole = new BigInt64Array(1);
    item = { whole, words: new Uint32Array(whole.buffer) };
  }
  if (typeof value === "number") item.words[0] = value;
  else item.whole[0] = value;
  const number = numberOf(open(table), item.words, 0);
  if (number >= 0) return number;
  grow(table);
  return numberOfValue(table, value);
}

/** Gives a table more room. Its items keep their numbers. */
export function grow(table: InternTable): void {
  const items = table.enlarge();
  const opened = open(table);
  for (let at = 0; at < items.length; at += opened.itemWords) numberOf(opened, items, at);
}

/** Returns -1 for a new item that has no room. */
function numberOf(table: OpenTable, from: Uint32Array, at: number): number {
  const { words, start, items, capacity, itemWords } = table;
  const slots = start + HEADER_BYTES / 4;
  let slot = hashOf(from, at, itemWords) >>> (Math.clz32(capacity) - 1);
  for (let taken = words[slots + slot]; taken !== 0; taken = words[slots + slot]) {
    const item = items + (taken - 1) * itemWords;
    let same = 0;
    while (same < itemWords && words[item + same] === from[at + same]) same++;
    if (same === itemWords) return taken - 1;
    slot = (slot + 1) & (4 * capacity - 1);
  }
  const number = words[start];
  if (number === capacity) return -1;
  for (let i = 0; i < itemWords; i++) words[items + number * itemWords + i] = from[at + i];
  words[slots + slot] = ++words[start];
  return number;
}

/** The same as in assembly/intern.ts, since the engines take turns on one table. */
function hashOf(words: Uint32Array, at: number, length: number): number {
  let hash = 0;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ words[at + i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b);
}

// Numbers to the numbers of their buckets, as engine/buckets.ts describes.

export function bucket(src: number, type: LaneType, count: number, step: Step): number {
  const { size } = type.lane;
  const dst = allocate(count * bucketLane(type).size);
  const numbers = numbersIn(type).subarray(src / size, src / size + count);
  if (typeof step === "object") bucketFloats(numbers as ArrayLike<number>, dst, step);
  else if (size === 8) bucketLongs(numbers as ArrayLike<bigint>, dst, step);
  else bucketIntegers(numbers as ArrayLike<number>, dst, Math.min(Number(step), 2 ** 32));
  return dst;
}

function bucketIntegers(numbers: ArrayLike<number>, dst: number, step: number): void {
  const { u32 } = heap;
  for (let i = 0; i < numbers.length; i++) u32[(dst >> 2) + i] = Math.floor(numbers[i] / step);
}

function bucketLongs(numbers: ArrayLike<bigint>, dst: number, step: bigint): void {
  const buckets = heap.integers.u64;
  for (let i = 0; i < numbers.length; i++) {
    const number = numbers[i];
    buckets[(dst >> 3) + i] = number < 0n ? ~(~number / step) : number / step;
  }
}

function bucketFloats(floats: ArrayLike<number>, dst: number, step: FloatStep): void {
  const { u32, f64 } = heap;
  const { inverse, times, over, isSingle, limit, tolerance } = step;
  for (let i = 0, at = dst >> 2; i < floats.length; i++, at += 2) {
    const float = floats[i];
    const quotient = float * inverse;
    const multiple = Math.floor(quotient + 0.5);
    const isExact = Math.abs(multiple) < limit;
    if (isExact || Math.abs(quotient - multiple) >= Math.abs(quotient) * tolerance) {
      const start = (multiple * times) / over;
      const bucket = multiple - Number(float < (isSingle ? Math.fround(start) : start));
      u32[at] = bucket;
      u32[at + 1] = Math.floor(bucket / 2 ** 32);
    } else {
      // A NaN may come with any bits, and some would give those of a small integer.
      if (Number.isNaN(float)) u32.set(NAN_WORDS, at);
      else f64[at >> 1] = float;
      u32[at + 1] += SMALL_BUCKETS / 2 ** 32;
    }
  }
}

const NAN_WORDS = [0, 0x7ff8_0000];
