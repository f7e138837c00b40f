// A selection is a bit for each row of a batch, in words of 64. Bits past the last row are 0.

import { copyBlocks } from "./copy-blocks";

/** Keeps the `rows` that are among the `hits`, or with `invert` those that are not. Returns how many. */
export function keepRows(hits: usize, rows: usize, count: usize, invert: bool): u32 {
  const flip: u64 = invert ? u64.MAX_VALUE : 0;
  const end = rows + (count + 7) / 8;
  let kept: u64 = 0;
  do {
    const word = load<u64>(rows) & (load<u64>(hits) ^ flip);
    store<u64>(rows, word);
    kept += popcnt(word);
    hits += 8;
    rows += 8;
  } while (rows < end);
  return u32(kept);
}

/** Writes the index, plus `first`, of each of the first `count` bits that is set. Returns how many. */
export function listRows(rows: usize, dst: usize, count: usize, first: u32, offsets: usize): usize {
  const last = rows + ((count - 1) / 64) * 8;
  store<u64>(last, load<u64>(last) & (u64.MAX_VALUE >> u64(-count & 63)));
  let next = dst;
  do {
    const bits = load<u64>(rows);
    if (popcnt(bits) <= 2) inline.always(placeTwo(next, bits, first));
    else inline.always(placeMany(next, bits, first, offsets));
    next += usize(popcnt(bits)) * 4;
    first += 64;
    rows += 8;
  } while (rows <= last);
  return (next - dst) / 4;
}

/** Two indices are written whether they are there or not, so rare rows mispredict no branch. */
function placeTwo(dst: usize, bits: u64, first: u32): void {
  store<u32>(dst, first + u32(ctz(bits)));
  store<u32>(dst, first + u32(ctz(bits & (bits - 1))), 4);
}

/**
 * Row n of `offsets` has eight 32-bit lanes, which start with the indices of the set bits of n. So
 * eight lanes take two stores and no branch, and the next eight overwrite what was too much:
 *
 *     01000110  ->  1 2 6 . . . . .
 */
function placeMany(dst: usize, bits: u64, first: u32, offsets: usize): void {
  const eight = i32x4.splat(8);
  let base = i32x4.splat(first);
  for (let half = 0; half < 2; half++) {
    const word = u32(bits);
    dst = inline.always(placeEight(dst, word & 255, base, offsets));
    base = i32x4.add(base, eight);
    dst = inline.always(placeEight(dst, (word >> 8) & 255, base, offsets));
    base = i32x4.add(base, eight);
    dst = inline.always(placeEight(dst, (word >> 16) & 255, base, offsets));
    base = i32x4.add(base, eight);
    dst = inline.always(placeEight(dst, word >> 24, base, offsets));
    base = i32x4.add(base, eight);
    bits >>= 32;
  }
}

function placeEight(dst: usize, bits: u32, base: v128, offsets: usize): usize {
  const row = offsets + bits * 32;
  v128.store(dst, i32x4.add(v128.load(row), base));
  v128.store(dst, i32x4.add(v128.load(row, 16), base), 16);
  return dst + popcnt(bits) * 4;
}

/**
 * Copies out the lanes or records of `size` bytes at `count` indices: the 32-bit `positions`, less
 * `first`.
 */
export function pick(
  src: usize,
  dst: usize,
  count: usize,
  positions: usize,
  first: u32,
  size: usize,
): void {
  // The loop reads up to three positions too many, so those must lie in the window.
  v128.store(positions + count * 4, i32x4.splat(first));
  const zero = src - usize(first) * size;
  if (size == 1) pickAs<u8>(zero, dst, count, positions);
  else if (size == 2) pickAs<u16>(zero, dst, count, positions);
  else if (size == 4) pickAs<u32>(zero, dst, count, positions);
  else if (size == 8) pickAs<u64>(zero, dst, count, positions);
  else pickRecords(zero, dst, count, positions, size);
}

function pickRecords(zero: usize, dst: usize, count: usize, positions: usize, size: usize): void {
  for (const end = positions + count * 4; positions < end; positions += 4) {
    inline.always(copyBlocks(zero + load<usize>(positions) * size, dst, size));
    dst += size;
  }
}

/** `zero` is where position 0 would be. It may have wrapped, and adding a position undoes that. */
function pickAs<T>(zero: usize, dst: usize, count: usize, positions: usize): void {
  const end = positions + count * 4;
  do {
    const a = load<T>(zero + load<usize>(positions) * sizeof<T>());
    const b = load<T>(zero + load<usize>(positions, 4) * sizeof<T>());
    const c = load<T>(zero + load<usize>(positions, 8) * sizeof<T>());
    const d = load<T>(zero + load<usize>(positions, 12) * sizeof<T>());
    store<T>(dst, a);
    store<T>(dst, b, sizeof<T>());
    store<T>(dst, c, 2 * sizeof<T>());
    store<T>(dst, d, 3 * sizeof<T>());
    positions += 16;
    dst += 4 * sizeof<T>();
  } while (positions < end);
}
