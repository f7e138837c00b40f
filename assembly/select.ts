// Marks to positions. A mark is a byte of 0 or 255.

import { blockMask } from "./block-mask";

function marksAt(src: usize, valid: usize): u64 {
  const a = v128.load(src);
  const b = v128.load(src, 16);
  const c = v128.load(src, 32);
  const d = v128.load(src, 48);
  return inline.always(blockMask(a, b, c, d, valid));
}

export function countMarks(src: usize, count: usize): usize {
  let total: usize = 0;
  for (let done: usize = 0; done < count; done += 64) {
    total += usize(popcnt(inline.always(marksAt(src + done, count - done))));
  }
  return total;
}

/**
 * Writes the place of each mark, plus `first`, and returns how many there are. Row n of `offsets`
 * has eight 32-bit lanes, which start with the places of the set bits of n. So eight marks take two
 * stores and no branch, and the next eight overwrite the lanes that were too many:
 *
 *     01000110  ->  1 2 6 . . . . .
 */
export function placeMarks(
  src: usize,
  dst: usize,
  count: usize,
  first: usize,
  offsets: usize,
): usize {
  const eight = i32x4.splat(8);
  let next = dst;
  for (let done: usize = 0; done < count; done += 64) {
    let marks = inline.always(marksAt(src + done, count - done));
    if (marks == 0) continue;
    let base = i32x4.splat(i32(first + done));
    for (let turn = 0; turn < 4; turn++) {
      next = inline.always(placeEight(next, u32(marks) & 255, base, offsets));
      base = i32x4.add(base, eight);
      next = inline.always(placeEight(next, (u32(marks) >> 8) & 255, base, offsets));
      base = i32x4.add(base, eight);
      marks >>= 16;
    }
  }
  return (next - dst) / 4;
}

function placeEight(dst: usize, bits: u32, base: v128, offsets: usize): usize {
  const row = offsets + bits * 32;
  v128.store(dst, i32x4.add(v128.load(row), base));
  v128.store(dst, i32x4.add(v128.load(row, 16), base), 16);
  return dst + popcnt(bits) * 4;
}
