// How often each key occurs in the chosen `rows`. The kernels add to the 32-bit counters at `totals`.

import { blockMask } from "./block-mask";
import { copyBlocks } from "./copy-blocks";
import { countEightKeys } from "./count-eight";

/** Small enough to stay in the nearest cache, and to cost little where it is counted twice. */
const BATCH: usize = 8192;

/** Up to this many distinct keys, a pass for each eight is quicker than a counter for each. */
const MAX_SEEN: usize = 24;

/**
 * `totals` is four tables of 256, which `listCounts` adds up. Maps are mostly runs, so a block of 64
 * equal keys is one step. The other blocks are gathered after `scratch`, and counted a batch at a time.
 * If runs are rare and all rows are chosen, the rest of the window is counted where it lies.
 */
export function countBytes(
  src: usize,
  rows: usize,
  count: usize,
  totals: usize,
  scratch: usize,
  areAllChosen: bool,
): void {
  const batch = scratch + 1024;
  const end = src + count;
  const early = areAllChosen ? src + BATCH + BATCH / 2 : 0;
  let next = batch;
  do {
    const chosen = load<u64>(rows);
    if (chosen != u64.MAX_VALUE) {
      inline.always(countEach<u8>(src, chosen, totals));
    } else if (inline.always(isRun(src))) {
      inline.always(add(totals, load<u8>(src), 64));
    } else {
      inline.always(copyBlocks(src, next, 64));
      next += 64;
    }
    src += 64;
    rows += 8;
    if (next < batch + BATCH) continue;
    countBatches(batch, BATCH, totals, scratch);
    next = batch;
    const rest = src < min(early, end) ? (end - src) & ~63 : 0;
    countBatches(src, rest, totals, scratch);
    src += rest;
    rows += rest / 8;
  } while (src < end);
  countBatches(batch, next - batch, totals, scratch);
}

/** The same for few rows that are all chosen, where batches would take longer than they save. */
export function countFewBytes(src: usize, count: usize, totals: usize): void {
  const end = src + count;
  for (; src + 64 <= end; src += 64) {
    if (inline.always(isRun(src))) inline.always(add(totals, load<u8>(src), 64));
    else inline.always(countInTurns(src, 64, totals));
  }
  for (; src < end; src++) inline.always(add(totals, load<u8>(src), 1));
}

/** Writes the key and the count of each byte that has occurred, as 32 bits each. Returns how many.
 * It needs 2,080 bytes at `dst`, of which the last are scratch. */
export function listCounts(totals: usize, dst: usize): usize {
  let next = dst;
  for (let first: usize = 0; first < 256; first += 4) {
    const at = totals + 4 * first;
    const half = i32x4.add(v128.load(at), v128.load(at, 1024));
    const sums = i32x4.add(half, i32x4.add(v128.load(at, 2048), v128.load(at, 3072)));
    if (!v128.any_true(sums)) continue;
    v128.store(dst, sums, 2064);
    for (let i: usize = 0; i < 4; i++) {
      const sum = load<u32>(dst + 4 * i, 2064);
      store<u32>(next, first + i);
      store<u32>(next, sum, 4);
      next += usize(sum != 0) * 8;
    }
  }
  return (next - dst) / 8;
}

function isRun(src: usize): bool {
  const first = v128.load8_splat(src);
  const a = v128.or(v128.xor(v128.load(src), first), v128.xor(v128.load(src, 16), first));
  const b = v128.or(v128.xor(v128.load(src, 32), first), v128.xor(v128.load(src, 48), first));
  return !v128.any_true(v128.or(a, b));
}

function countBatches(src: usize, length: usize, totals: usize, scratch: usize): void {
  for (const end = src + length; src < end; ) {
    const size = end - src < 256 ? end - src : min(BATCH * 4, (end - src) & ~255);
    if (size < 256 || !countSeenKeys(src, size, totals, scratch)) countInTurns(src, size, totals);
    src += size;
  }
}

/** Counts the keys that have a total already. Returns false, and adds nothing, if there are others. */
function countSeenKeys(src: usize, length: usize, totals: usize, keys: usize): bool {
  const counts = keys + 512;
  const seen = listSeenKeys(totals, keys);
  if (seen > MAX_SEEN) return false;
  for (let i: usize = 0; i < seen; i += 8) {
    countEightKeys(src, length, keys + i, min(8, seen - i), counts + 4 * i);
  }
  for (let i: usize = 0; i < seen; i++) length -= load<u32>(counts + 4 * i);
  if (length != 0) return false;
  for (let i: usize = 0; i < seen; i++) add(totals, load<u8>(keys + i), load<u32>(counts + 4 * i));
  return true;
}

/** Lists them in ascending order, and returns how many there are. */
function listSeenKeys(totals: usize, keys: usize): usize {
  let next = keys;
  for (let first: usize = 0; first < 256; first += 4) {
    let seen = i32x4.bitmask(i32x4.neg(v128.load(totals + 4 * first)));
    for (; seen != 0; seen &= seen - 1) store<u8>(next++, first + usize(ctz(seen)));
  }
  return next - keys;
}

/** Each increment of one counter would wait for the last, so the keys take turns among the tables. */
function countInTurns(src: usize, length: usize, totals: usize): void {
  const end = src + length;
  do {
    inline.always(add(totals, load<u8>(src), 1));
    inline.always(add(totals + 1024, load<u8>(src, 1), 1));
    inline.always(add(totals + 2048, load<u8>(src, 2), 1));
    inline.always(add(totals + 3072, load<u8>(src, 3), 1));
    src += 4;
  } while (src < end);
}

/**
 * Peels each block of 64: it takes the key of the first row that is left, and counts all rows with
 * that key in one step. After two steps that gain little, it counts the rest one by one. A block
 * that starts with no repeat is taken for noise, and not peeled at all.
 */
export function countWords(src: usize, rows: usize, count: usize, totals: usize): void {
  const end = src + count * 2;
  do {
    let left = load<u64>(rows);
    const isNoise = !v128.any_true(i16x8.eq(v128.load(src), v128.load(src, 2)));
    if (isNoise && left == u64.MAX_VALUE) {
      inline.always(countBlock(src, totals));
      left = 0;
    }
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

/** Keys of 32 bits are too many to repeat much. */
export function countWideKeys(src: usize, rows: usize, count: usize, totals: usize): void {
  for (const end = src + count * 4; src < end; src += 256) {
    inline.always(countEach<u32>(src, load<u64>(rows), totals));
    rows += 8;
  }
}

function countBlock(src: usize, totals: usize): void {
  const end = src + 128;
  do {
    inline.always(add(totals, load<u16>(src), 1));
    inline.always(add(totals, load<u16>(src, 2), 1));
    inline.always(add(totals, load<u16>(src, 4), 1));
    inline.always(add(totals, load<u16>(src, 6), 1));
    src += 8;
  } while (src < end);
}

function equalWords(src: usize, key: v128): u64 {
  const a = inline.always(sixteenEqual(src, key));
  const b = inline.always(sixteenEqual(src + 32, key));
  const c = inline.always(sixteenEqual(src + 64, key));
  return inline.always(blockMask(a, b, c, inline.always(sixteenEqual(src + 96, key))));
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
