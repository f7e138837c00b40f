// Lanes to keys, and keys to the elements of a table.

import { bitsArrayOf, type IntegerArray } from "../../base/arrays.js";
import { recast } from "../../base/views.js";
import type { KeyRule, Numbering } from "../engine.js";
import { heap, type Unsigned, unsigned } from "../heap.js";
import { allocate } from "../stack.js";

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

const halves = new Uint32Array(2);
const whole = new BigUint64Array(halves.buffer);

/** The low and the high 32 bits. */
export function halvesOf(bits: bigint): [number, number] {
  whole[0] = bits;
  return [halves[0], halves[1]];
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

export function patch(
  src: number,
  size: number,
  rows: number,
  first: number,
  count: number,
  dst: number,
): void {
  const { u8, u32 } = heap;
  for (let i = 0; i < count; i++) {
    const to = dst + (u32[(rows >> 2) + i] - first) * size;
    for (let byte = 0; byte < size; byte++) u8[to + byte] = u8[src++];
  }
}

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
