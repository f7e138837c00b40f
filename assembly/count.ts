// How often each key occurs in the chosen `rows`. Both kernels add to the 32-bit counters at `totals`.

import { blockMask } from "./block-mask";
import { copyBlocks } from "./copy-blocks";

/** A byte can count this many bytes' worth of vectors. */
const BATCH: usize = 63 * 64;

/** Up to this many distinct keys, a pass for each is quicker than a counter for each. */
const MAX_COMPARED: usize = 24;

/**
 * Maps are mostly runs, so a block of 64 equal keys is one step. The other blocks are gathered at
 * `scratch`, and counted a batch at a time.
 */
export function countBytes(
  src: usize,
  rows: usize,
  count: usize,
  totals: usize,
  scratch: usize,
): void {
  let next = scratch;
  const end = src + count;
  do {
    const chosen = load<u64>(rows);
    if (chosen != u64.MAX_VALUE) {
      inline.always(countEach<u8>(src, chosen, totals));
    } else if (inline.always(isRun(src))) {
      inline.always(add(totals, load<u8>(src), 64));
    } else {
      inline.always(copyBlocks(src, next, 64));
      next += 64;
      if (next == scratch + BATCH) {
        countBatch(scratch, next, totals);
        next = scratch;
      }
    }
    src += 64;
    rows += 8;
  } while (src < end);
  if (next > scratch) countBatch(scratch, next, totals);
}

function isRun(src: usize): bool {
  const first = v128.load8_splat(src);
  const a = v128.or(v128.xor(v128.load(src), first), v128.xor(v128.load(src, 16), first));
  const b = v128.or(v128.xor(v128.load(src, 32), first), v128.xor(v128.load(src, 48), first));
  return !v128.any_true(v128.or(a, b));
}

/** It uses the 5 KiB after `end`. */
function countBatch(src: usize, end: usize, totals: usize): void {
  if (!countSeenKeys(src, end, totals)) countInTurns(src, end, totals);
}

/** Counts the keys that have a total already. Returns false, and adds nothing, if there are others. */
function countSeenKeys(src: usize, end: usize, totals: usize): bool {
  const keys = end;
  const counts = end + 1024;
  const seen = listSeenKeys(totals, keys);
  if (seen > MAX_COMPARED) return false;
  for (let i: usize = 0; i < seen; i += 4) countFourKeys(src, end, keys + i, counts + 4 * i);
  let sum: usize = 0;
  for (let i: usize = 0; i < seen; i++) sum += load<u32>(counts + 4 * i);
  if (sum != end - src) return false;
  for (let i: usize = 0; i < seen; i++) add(totals, load<u8>(keys + i), load<u32>(counts + 4 * i));
  return true;
}

function listSeenKeys(totals: usize, keys: usize): usize {
  let next = keys;
  for (let first: usize = 0; first < 256; first += 16) {
    const at = totals + 4 * first;
    const low = i16x8.narrow_i32x4_s(v128.load(at), v128.load(at, 16));
    const high = i16x8.narrow_i32x4_s(v128.load(at, 32), v128.load(at, 48));
    let seen = i8x16.bitmask(i8x16.gt_s(i8x16.narrow_i16x8_s(low, high), i8x16.splat(0)));
    for (; seen != 0; seen &= seen - 1) store<u8>(next++, first + usize(ctz(seen)));
  }
  return next - keys;
}

/** A comparison gives -1 for each equal byte, so subtracting it counts. */
function countFourKeys(src: usize, end: usize, keys: usize, counts: usize): void {
  const keyA = v128.load8_splat(keys);
  const keyB = v128.load8_splat(keys, 1);
  const keyC = v128.load8_splat(keys, 2);
  const keyD = v128.load8_splat(keys, 3);
  let a = i8x16.splat(0);
  let b = a;
  let c = a;
  let d = a;
  do {
    const first = v128.load(src);
    const second = v128.load(src, 16);
    a = i8x16.sub(a, i8x16.add(i8x16.eq(first, keyA), i8x16.eq(second, keyA)));
    b = i8x16.sub(b, i8x16.add(i8x16.eq(first, keyB), i8x16.eq(second, keyB)));
    c = i8x16.sub(c, i8x16.add(i8x16.eq(first, keyC), i8x16.eq(second, keyC)));
    d = i8x16.sub(d, i8x16.add(i8x16.eq(first, keyD), i8x16.eq(second, keyD)));
    src += 32;
  } while (src < end);
  store<u32>(counts, sumOfBytes(a));
  store<u32>(counts, sumOfBytes(b), 4);
  store<u32>(counts, sumOfBytes(c), 8);
  store<u32>(counts, sumOfBytes(d), 12);
}

function sumOfBytes(bytes: v128): u32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  const halves = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  return u32(halves + (halves >> 32));
}

/** Each increment of one counter would wait for the last, so the keys take turns among four tables. */
function countInTurns(src: usize, end: usize, totals: usize): void {
  const tables = end;
  memory.fill(tables, 0, 4096);
  do {
    inline.always(add(tables, load<u8>(src), 1));
    inline.always(add(tables + 1024, load<u8>(src, 1), 1));
    inline.always(add(tables + 2048, load<u8>(src, 2), 1));
    inline.always(add(tables + 3072, load<u8>(src, 3), 1));
    src += 4;
  } while (src < end);
  for (let at: usize = 0; at < 1024; at += 16) {
    const low = i32x4.add(v128.load(tables + at), v128.load(tables + at, 1024));
    const high = i32x4.add(v128.load(tables + at, 2048), v128.load(tables + at, 3072));
    v128.store(totals + at, i32x4.add(v128.load(totals + at), i32x4.add(low, high)));
  }
}

/**
 * Peels each block of 64: it takes the key of the first row that is left, and counts all rows with
 * that key in one step. After two steps that gain little, it counts the rest one by one.
 */
export function countWords(src: usize, rows: usize, count: usize, totals: usize): void {
  const end = src + count * 2;
  do {
    let left = load<u64>(rows);
    for (let poorSteps = 0; left != 0 && poorSteps < 2; ) {
      const at = src + 2 * usize(ctz(left));
      const same = left & inline.always(equalWords(src, v128.load16_splat(at)));
      inline.always(add(totals, load<u16>(at), u32(popcnt(same))));
      poorSteps += i32(popcnt(same) < 4);
      left ^= same;
    }
    inline.always(countEach<u16>(src, left, totals));
    src += 128;
    rows += 8;
  } while (src < end);
}

function equalWords(src: usize, key: v128): u64 {
  const a = inline.always(sixteenEqual(src, key));
  const b = inline.always(sixteenEqual(src + 32, key));
  const c = inline.always(sixteenEqual(src + 64, key));
  return inline.always(blockMask(a, b, c, inline.always(sixteenEqual(src + 96, key)), 64));
}

function sixteenEqual(src: usize, key: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.eq(v128.load(src), key), i16x8.eq(v128.load(src, 16), key));
}

function countEach<T>(src: usize, rows: u64, totals: usize): void {
  for (; rows != 0; rows &= rows - 1) {
    inline.always(add(totals, load<T>(src + usize(ctz(rows)) * sizeof<T>()), 1));
  }
}

function add(totals: usize, key: usize, amount: u32): void {
  const total = totals + key * 4;
  store<u32>(total, load<u32>(total) + amount);
}
