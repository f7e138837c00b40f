// Conditions. Each writes a bit for each lane to `hits`, sixteen at a time.

import { blockMask } from "./block-mask";

/**
 * Whether `lane & mask` is from `low` to `low + reach`. That is an equality, a range, a flag, or
 * several bit fields at once. Subtracting `low` wraps, so one comparison tests both ends.
 */
export function matchRange(
  src: usize,
  hits: usize,
  count: usize,
  size: usize,
  mask: u64,
  low: u64,
  reach: u64,
): void {
  if (size == 1) matchIntegers<i8>(src, hits, count, mask, low, reach);
  else if (size == 2) matchIntegers<i16>(src, hits, count, mask, low, reach);
  else if (size == 4) matchIntegers<i32>(src, hits, count, mask, low, reach);
  else matchIntegers<i64>(src, hits, count, mask, low, reach);
}

function matchIntegers<T>(
  src: usize,
  hits: usize,
  count: usize,
  mask: u64,
  low: u64,
  reach: u64,
): void {
  // Vectors compare with a sign, so both sides have their top bit flipped.
  const top = u64(1) << (8 * sizeof<T>() - 1);
  const lows = v128.splat<T>(<T>(low ^ top));
  matchAs<T>(src, hits, count, v128.splat<T>(<T>mask), lows, v128.splat<T>(<T>(reach ^ top)));
}

/** Whether a float of `size` bytes is from `low` to `high`, which that size holds exactly. */
export function matchFloats(
  src: usize,
  hits: usize,
  count: usize,
  size: usize,
  low: f64,
  high: f64,
): void {
  const unused = i8x16.splat(0);
  if (size == 4)
    matchAs<f32>(src, hits, count, unused, f32x4.splat(f32(low)), f32x4.splat(f32(high)));
  else matchAs<f64>(src, hits, count, unused, f64x2.splat(low), f64x2.splat(high));
}

function matchAs<T>(
  src: usize,
  hits: usize,
  count: usize,
  mask: v128,
  low: v128,
  high: v128,
): void {
  const end = src + count * sizeof<T>();
  // Bytes take so few steps that the loop itself would be half of them.
  while (sizeof<T>() == 1 && src + 64 < end) {
    const a = inline.always(testVector<T>(src, mask, low, high));
    const b = inline.always(testVector<T>(src + 16, mask, low, high));
    const c = inline.always(testVector<T>(src + 32, mask, low, high));
    const d = inline.always(testVector<T>(src + 48, mask, low, high));
    store<u64>(hits, ~inline.always(blockMask(a, b, c, d)));
    src += 64;
    hits += 8;
  }
  do {
    let bytes = inline.always(testVector<T>(src, mask, low, high));
    if (sizeof<T>() == 2) {
      bytes = i8x16.narrow_i16x8_s(bytes, inline.always(testVector<T>(src + 16, mask, low, high)));
    } else if (sizeof<T>() > 2) {
      bytes = i8x16.narrow_i16x8_s(
        inline.always(testEight<T>(src, mask, low, high)),
        inline.always(testEight<T>(src + 8 * sizeof<T>(), mask, low, high)),
      );
    }
    store<u16>(hits, isFloat<T>() ? i8x16.bitmask(bytes) : ~i8x16.bitmask(bytes));
    src += 16 * sizeof<T>();
    hits += 2;
  } while (src < end);
}

function testEight<T>(src: usize, mask: v128, low: v128, high: v128): v128 {
  return i16x8.narrow_i32x4_s(
    inline.always(testFour<T>(src, mask, low, high)),
    inline.always(testFour<T>(src + 4 * sizeof<T>(), mask, low, high)),
  );
}

function testFour<T>(src: usize, mask: v128, low: v128, high: v128): v128 {
  const first = inline.always(testVector<T>(src, mask, low, high));
  if (sizeof<T>() < 8) return first;
  return i16x8.narrow_i32x4_s(first, inline.always(testVector<T>(src + 16, mask, low, high)));
}

/** Sets the lanes of floats that are inside the range, but those of integers that are outside it. */
function testVector<T>(src: usize, mask: v128, low: v128, high: v128): v128 {
  const lanes = v128.load(src);
  if (isFloat<T>()) return v128.and(v128.ge<T>(lanes, low), v128.le<T>(lanes, high));
  return v128.gt<T>(v128.sub<T>(v128.and(lanes, mask), low), high);
}

/**
 * Whether a byte has a 1 in a table of 256. The table is folded to two vectors, for the bytes below
 * 128 and for the others. A byte's low nibble picks a lane of those, and its high nibble a bit.
 */
export function matchSet(src: usize, hits: usize, count: usize, table: usize): void {
  const lower = foldRows(table);
  const upper = foldRows(table + 128);
  const bits = i64x2.splat(0x8040201008040201);
  const nibble = i8x16.splat(15);
  const withTop = i8x16.splat(i8(0x8f));
  const top = i8x16.splat(-128);
  const end = src + count;
  do {
    const bytes = v128.load(src);
    const lane = v128.and(bytes, withTop);
    const column = v128.or(i8x16.swizzle(lower, lane), i8x16.swizzle(upper, v128.xor(lane, top)));
    const bit = i8x16.swizzle(bits, v128.and(i16x8.shr_u(bytes, 4), nibble));
    store<u16>(hits, i8x16.bitmask(i8x16.eq(v128.and(column, bit), bit)));
    src += 16;
    hits += 2;
  } while (src < end);
}

/** Row n of eight becomes bit n. */
function foldRows(table: usize): v128 {
  let folded = i8x16.splat(0);
  for (let row: usize = 0; row < 8; row++) {
    folded = v128.or(folded, i16x8.shl(v128.load(table + 16 * row), i32(row)));
  }
  return folded;
}
