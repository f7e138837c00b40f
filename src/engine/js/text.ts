import { isUtf8, lengthOfText, textLaneSize } from "../../base/text.js";
import { allBits, bitAt, copyBits } from "../bits.js";
import { ALL_ROWS, type Selection } from "../engine.js";
import { heap } from "../heap.js";
import { allocate } from "../stack.js";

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

export function matchBadTexts(
  src: number,
  size: number,
  count: number,
  selection: Selection,
): number {
  const { u8, u32 } = heap;
  let bits = 0;
  for (let at = src >> 2, end = (src + count * size) >> 2; at < end; at++) bits |= u32[at];
  if ((bits & 0x8080_8080) === 0) return 0;
  const hits = selection === ALL_ROWS ? allBits(count) : copyBits(selection, count);
  for (let row = 0, at = src; row < count; row++, at += size)
    if (bitAt(hits, row) && isUtf8(u8, at, at + size)) u8[hits + (row >> 3)] ^= 1 << (row & 7);
  return hits;
}
