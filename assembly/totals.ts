// The min, max, sum and count of the numbers in the chosen `rows`, for each key.
//
// A key has an entry of 64 bytes, which src/engine/totals.ts reads. It holds whole vectors, so
// that a run of one key is added with no step across lanes.
//
//     highest ranks | highest inverted ranks | two sums of 64 bits | twice: rows and missing numbers, of 32
//
// A "rank" is an unsigned integer in the order of the numbers, and the highest inverted rank is that
// of the min. So an entry of zeros is empty, and a lane of zeros changes nothing. Integers are summed
// as ranks. Those of 64 bits have their low halves in one sum, and their high halves in the other.

import { blockMask } from "./block-mask";

const HIGHEST = 0;
const LOWEST = 16;
const SUMS = 32;
const ROWS = 48;
const MISSING = 52;

/** Runs shorter than this plus the size of a number are quicker a row at a time. */
const MIN_MEAN_RUN: u64 = 4;

/** `flip` is the sign bit of a signed integer, and else 0. It needs 256 bytes of `scratch`. */
export function addTotals(
  src: usize,
  rows: usize,
  count: usize,
  keys: usize,
  keySize: usize,
  table: usize,
  size: usize,
  areFloats: bool,
  flip: u64,
  scratch: usize,
): void {
  if (areFloats) {
    if (size == 4) addAs<f32, u32>(src, rows, count, keys, keySize, table, 0, scratch);
    else addAs<f64, u64>(src, rows, count, keys, keySize, table, 0, scratch);
  } else if (size == 1) addAs<u8, u8>(src, rows, count, keys, keySize, table, flip, scratch);
  else if (size == 2) addAs<u16, u16>(src, rows, count, keys, keySize, table, flip, scratch);
  else if (size == 4) addAs<u32, u32>(src, rows, count, keys, keySize, table, flip, scratch);
  else addAs<u64, u64>(src, rows, count, keys, keySize, table, flip, scratch);
}

/** `Rank` is the unsigned integer of the size of `T`. */
function addAs<T, Rank>(
  src: usize,
  rows: usize,
  count: usize,
  keys: usize,
  keySize: usize,
  table: usize,
  flip: u64,
  scratch: usize,
): void {
  const keyMask = usize.MAX_VALUE >> (32 - 8 * keySize);
  const flips = v128.splat<Rank>(<Rank>flip);
  const end = src + count * sizeof<T>();
  do {
    let left = load<u64>(rows);
    // Vectors have no maximum of 64 bits, so those numbers always go one by one.
    const canRun = sizeof<T>() < 8 && left != 0;
    let lasts = canRun ? left & ~(sameAsNext(keys, keySize) & (left >> 1)) : left;
    if (popcnt(lasts) * (MIN_MEAN_RUN + sizeof<T>()) > popcnt(left)) {
      // A whole block needs no search for its rows, which takes a tenth off a job on records.
      if (left == u64.MAX_VALUE) {
        findEntries(keys, keySize, table, sizeof<T>() < 8 ? 8 : 0, scratch);
        inline.always(addBlock<T, Rank>(src, scratch, flip));
        left = 0;
      }
      for (; left != 0; left &= left - 1) {
        const row = usize(ctz(left));
        const entry = table + (load<usize>(keys + row * keySize) & keyMask) * 64;
        inline.always(addOne<T, Rank>(src + row * sizeof<T>(), entry, flip));
      }
    }
    if (sizeof<T>() < 8) {
      for (; left != 0; lasts &= lasts - 1) {
        const row = usize(ctz(left));
        const length = usize(ctz(lasts)) + 1 - row;
        const entry = table + (load<usize>(keys + row * keySize) & keyMask) * 64;
        inline.always(addRun<T, Rank>(src + row * sizeof<T>(), length, entry, flips));
        left &= lasts ^ -lasts;
      }
    }
    src += 64 * sizeof<T>();
    keys += 64 * keySize;
    rows += 8;
  } while (src < end);
}

/** Counts the `rows` as rows of their keys whose number is missing, a run of one key at a time. */
export function addMissing(
  rows: usize,
  count: usize,
  keys: usize,
  keySize: usize,
  table: usize,
): void {
  const keyMask = usize.MAX_VALUE >> (32 - 8 * keySize);
  const end = keys + count * keySize;
  do {
    let left = load<u64>(rows);
    let lasts = left == 0 ? 0 : left & ~(sameAsNext(keys, keySize) & (left >> 1));
    for (; left != 0; lasts &= lasts - 1) {
      const row = usize(ctz(left));
      const length = u32(ctz(lasts)) + 1 - u32(row);
      const entry = table + (load<usize>(keys + row * keySize) & keyMask) * 64;
      store<u32>(entry, load<u32>(entry, ROWS) + length, ROWS);
      store<u32>(entry, load<u32>(entry, MISSING) + length, MISSING);
      left &= lasts ^ -lasts;
    }
    keys += 64 * keySize;
    rows += 8;
  } while (keys < end);
}

/** A bit for each of 64 keys that the next one repeats. Keys of 32 bits are so many that it finds none. */
function sameAsNext(keys: usize, size: usize): u64 {
  if (size == 4) return 0;
  const a = inline.always(sixteenSame(keys, size));
  const b = inline.always(sixteenSame(keys + 16 * size, size));
  const c = inline.always(sixteenSame(keys + 32 * size, size));
  return inline.always(blockMask(a, b, c, inline.always(sixteenSame(keys + 48 * size, size))));
}

function sixteenSame(keys: usize, size: usize): v128 {
  if (size == 1) return i8x16.eq(v128.load(keys), v128.load(keys, 1));
  const first = i16x8.eq(v128.load(keys), v128.load(keys, 2));
  return i8x16.narrow_i16x8_s(first, i16x8.eq(v128.load(keys, 16), v128.load(keys, 18)));
}

/** A negative float has all of its bits inverted, and any other its sign. */
function rankAt<T, Rank>(at: usize, flip: u64): Rank {
  if (!isFloat<T>()) return load<Rank>(at) ^ <Rank>flip;
  if (sizeof<T>() == 4) return <Rank>(load<i32>(at) ^ ((load<i32>(at) >> 31) | i32.MIN_VALUE));
  return <Rank>(load<i64>(at) ^ ((load<i64>(at) >> 63) | i64.MIN_VALUE));
}

/**
 * Writes the addresses of the entries of 64 keys. Every other one is `shift` bytes further on, in the upper
 * halves of the entry's vectors, so that a row need not wait for the last if they have one key.
 */
function findEntries(keys: usize, keySize: usize, table: usize, shift: u64, dst: usize): void {
  const first = i32x4.add(i32x4.splat(i32(table)), i64x2.splat(shift << 32));
  const end = dst + 256;
  do {
    const eight = keySize == 1 ? v128.load8x8_u(keys) : v128.load(keys);
    const a = keySize == 4 ? eight : i32x4.extend_low_i16x8_u(eight);
    const b = keySize == 4 ? v128.load(keys, 16) : i32x4.extend_high_i16x8_u(eight);
    v128.store(dst, i32x4.add(i32x4.shl(a, 6), first));
    v128.store(dst, i32x4.add(i32x4.shl(b, 6), first), 16);
    keys += 8 * keySize;
    dst += 32;
  } while (dst < end);
}

function addBlock<T, Rank>(at: usize, entries: usize, flip: u64): void {
  const end = entries + 256;
  do {
    inline.always(addOne<T, Rank>(at, load<usize>(entries), flip));
    inline.always(addOne<T, Rank>(at + sizeof<T>(), load<usize>(entries, 4), flip));
    inline.always(addOne<T, Rank>(at + 2 * sizeof<T>(), load<usize>(entries, 8), flip));
    inline.always(addOne<T, Rank>(at + 3 * sizeof<T>(), load<usize>(entries, 12), flip));
    at += 4 * sizeof<T>();
    entries += 16;
  } while (entries < end);
}

function addOne<T, Rank>(at: usize, entry: usize, flip: u64): void {
  const number = load<T>(at);
  const rank = inline.always(rankAt<T, Rank>(at, flip));
  store<u32>(entry, load<u32>(entry, ROWS) + 1, ROWS);
  if (isFloat<T>()) {
    if (isNaN<T>(number)) {
      store<u32>(entry, load<u32>(entry, MISSING) + 1, MISSING);
      return;
    }
    store<f64>(entry, load<f64>(entry, SUMS) + f64(number), SUMS);
  } else {
    store<u64>(entry, load<u64>(entry, SUMS) + u32(rank), SUMS);
    if (sizeof<T>() == 8) {
      store<u64>(entry, load<u64>(entry, SUMS + 8) + (u64(rank) >> 32), SUMS + 8);
    }
  }
  store<Rank>(entry, max<Rank>(rank, load<Rank>(entry, HIGHEST)), HIGHEST);
  store<Rank>(entry, max<Rank>(<Rank>~rank, load<Rank>(entry, LOWEST)), LOWEST);
}

/** Up to 64 numbers of up to 32 bits. */
function addRun<T, Rank>(at: usize, length: usize, entry: usize, flips: v128): void {
  const ordinals = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let highest = v128.load(entry, HIGHEST);
  let lowest = v128.load(entry, LOWEST);
  let sums = i8x16.splat(0);
  let numbers: u32 = 0;
  let bytes = i32(length * sizeof<T>());
  do {
    const lanes = v128.load(at);
    let inside = i8x16.gt_s(i8x16.splat(i8(min(bytes, 16))), ordinals);
    if (isFloat<T>()) inside = v128.and(inside, f32x4.eq(lanes, lanes));
    const signs = isFloat<T>()
      ? v128.or(i32x4.shr_s(lanes, 31), i32x4.splat(i32.MIN_VALUE))
      : flips;
    const ranks = v128.and(v128.xor(lanes, signs), inside);
    highest = v128.max<Rank>(highest, ranks);
    lowest = v128.max<Rank>(lowest, v128.xor(ranks, inside));
    sums = inline.always(addLanes<T>(sums, isFloat<T>() ? v128.and(lanes, inside) : ranks));
    if (isFloat<T>()) numbers += popcnt(i32x4.bitmask(inside));
    at += 16;
    bytes -= 16;
  } while (bytes > 0);
  v128.store(entry, highest, HIGHEST);
  v128.store(entry, lowest, LOWEST);
  store<u32>(entry, load<u32>(entry, ROWS) + u32(length), ROWS);
  if (isFloat<T>()) {
    v128.store(entry, f64x2.add(v128.load(entry, SUMS), sums), SUMS);
    store<u32>(entry, load<u32>(entry, MISSING) + u32(length) - numbers, MISSING);
    return;
  }
  if (sizeof<T>() == 1) sums = i32x4.extadd_pairwise_i16x8_u(sums);
  if (sizeof<T>() <= 2) sums = inline.always(addLanes<u32>(i8x16.splat(0), sums));
  v128.store(entry, i64x2.add(v128.load(entry, SUMS), sums), SUMS);
}

/** Adds pairs of lanes to sums of twice their size. */
function addLanes<T>(sums: v128, lanes: v128): v128 {
  if (sizeof<T>() == 1) return i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(lanes));
  if (sizeof<T>() == 2) return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(lanes));
  if (!isFloat<T>()) {
    return i64x2.add(
      sums,
      i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes)),
    );
  }
  const high = f64x2.promote_low_f32x4(v128.shuffle<u32>(lanes, lanes, 2, 3, 2, 3));
  return f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(lanes), high));
}
