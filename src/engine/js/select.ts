// Tests that give a bit for each row, and what is done with those bits.

import { isUtf8, lengthOfText, textLaneSize } from "../../base/text.js";
import { ALL_ROWS, type BitRange, type Engine, type FloatRange } from "../engine.js";
import { heap, unsigned } from "../heap.js";
import type { KernelTable } from "../heap-tables.js";
import type { Slots } from "../slots.js";
import { allBits, allocate, allocateBits, bitAt, copyBits } from "../stack.js";
import { halvesOf } from "./keys.js";

export function matchRange(src: number, size: number, count: number, range: BitRange): number {
  if (size === 8) return matchRange64(src, count, range);
  const hits = allocateBits(count);
  const { u32 } = heap;
  const lanes = unsigned(size);
  const first = src >> (size >> 1);
  const all = -1 >>> (32 - 8 * size);
  const [mask, low, reach] = [Number(range.mask), Number(range.low), Number(range.reach)];
  for (let row = 0, word = 0; row < count; row++) {
    const isHit = (((lanes[first + row] & mask) - low) & all) >>> 0 <= reach;
    word = (row & 31 ? word : 0) | (Number(isHit) << row);
    u32[(hits >> 2) + (row >> 5)] = word;
  }
  return hits;
}

/** By halves, so that no lane becomes a bigint. */
function matchRange64(src: number, count: number, range: BitRange): number {
  const hits = allocateBits(count);
  const { u32 } = heap;
  const [mask0, mask1] = halvesOf(range.mask);
  const [low0, low1] = halvesOf(range.low);
  const [reach0, reach1] = halvesOf(range.reach);
  for (let row = 0, at = src >> 2, word = 0; row < count; row++, at += 2) {
    const bits = (u32[at] & mask0) >>> 0;
    const above = ((u32[at + 1] & mask1) - low1 - Number(bits < low0)) >>> 0;
    const isHit = above < reach1 || (above === reach1 && (bits - low0) >>> 0 <= reach0);
    word = (row & 31 ? word : 0) | (Number(isHit) << row);
    u32[(hits >> 2) + (row >> 5)] = word;
  }
  return hits;
}

export function matchFloats(src: number, size: number, count: number, range: FloatRange): number {
  const hits = allocateBits(count);
  const { u32 } = heap;
  const { min, max } = range;
  const floats = size === 4 ? heap.f32 : heap.f64;
  for (let row = 0, at = src / size, word = 0; row < count; row++, at++) {
    word = (row & 31 ? word : 0) | (Number(floats[at] >= min && floats[at] <= max) << row);
    u32[(hits >> 2) + (row >> 5)] = word;
  }
  return hits;
}

export function matchKeys(keys: number, width: number, count: number, table: KernelTable): number {
  const hits = allocateBits(count);
  const { u32 } = heap;
  const marks = table.elements as Uint8Array;
  const keyView = unsigned(width);
  for (let row = 0, at = keys >> (width >> 1), word = 0; row < count; row++, at++) {
    word = (row & 31 ? word : 0) | (marks[keyView[at]] << row);
    u32[(hits >> 2) + (row >> 5)] = word;
  }
  return hits;
}

export function matchSlots(src: number, size: number, count: number, slots: Slots): number {
  const hits = allocateBits(count);
  const { u32 } = heap;
  for (let row = 0, at = src >> 2, word = 0; row < count; row++, at += size >> 2) {
    const isHit = slots.has(u32[at] | 0, size === 8 ? u32[at + 1] | 0 : 0);
    word = (row & 31 ? word : 0) | (Number(isHit) << row);
    u32[(hits >> 2) + (row >> 5)] = word;
  }
  return hits;
}

export function keep(bits: number, hits: number, invert: boolean, count: number): number {
  const { u32 } = heap;
  const flip = invert ? -1 : 0;
  let kept = 0;
  for (let i = 0; i < (count + 31) >> 5; i++) {
    const word = u32[(bits >> 2) + i] & (u32[(hits >> 2) + i] ^ flip);
    u32[(bits >> 2) + i] = word;
    kept += countBits(word);
  }
  return kept;
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x5555_5555);
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
}

export function list(bits: number, count: number, first: number, dst: number): number {
  const { u32 } = heap;
  let found = 0;
  for (let row = 0; row < count; row += 32) {
    for (let word = u32[(bits >> 2) + (row >> 5)] | 0; word !== 0; word &= word - 1) {
      u32[(dst >> 2) + found++] = first + row + 31 - Math.clz32(word & -word);
    }
  }
  return found;
}

export function spread(bits: number, count: number): number {
  const { u8 } = heap;
  const dst = allocate(count);
  for (let row = 0; row < count; row++) u8[dst + row] = (u8[bits + (row >> 3)] >> (row & 7)) & 1;
  return dst;
}

export const pick: Engine["pick"] = (src, size, rows, first, count) => {
  const dst = allocate(count * size);
  // The widest unit that suits both the size and the address.
  const both = src | size | 4;
  const unit = both & -both;
  const view = unsigned(unit);
  const length = size / unit;
  for (let i = 0, to = dst / unit; i < count; i++) {
    const from = src / unit + (heap.u32[(rows >> 2) + i] - first) * length;
    for (let k = 0; k < length; k++) view[to++] = view[from + k];
  }
  return dst;
};

export function trimTexts(src: number, byteLength: number, count: number): number {
  const { u8 } = heap;
  const size = textLaneSize(byteLength);
  const dst = allocate(count * size);
  u8.fill(0, dst, dst + count * size);
  for (let row = 0, from = src, to = dst; row < count; row++, from += size, to += size) {
    const length = lengthOfText(u8, from, byteLength);
    for (let i = 0; i < length; i++) u8[to + i] = u8[from + i];
  }
  return dst;
}

export const matchBadTexts: Engine["matchBadTexts"] = (src, size, count, selection) => {
  const { u8, u32 } = heap;
  let bits = 0;
  for (let at = src >> 2, end = (src + count * size) >> 2; at < end; at++) bits |= u32[at];
  if ((bits & 0x8080_8080) === 0) return 0;
  const hits = selection === ALL_ROWS ? allBits(count) : copyBits(selection, count);
  for (let row = 0, at = src; row < count; row++, at += size)
    if (bitAt(hits, row) && isUtf8(u8, at, at + size)) u8[hits + (row >> 3)] ^= 1 << (row & 7);
  return hits;
};
