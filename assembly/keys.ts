// Lanes to keys, which are indices into a table.

import { zipFirst, zipLast } from "./zip";

/**
 * Integers or floats of `size` bytes to keys of `keySize`. A whole number's key is its distance above
 * `base`, if that is below `top`. The lane whose bits are `outlier` gets `top`. Returns
 * false if there is any other lane. It fills the 64 bytes after the lanes. Floats need a `base` of 0,
 * and lanes of 2 bytes a `top` of 255.
 */
export function toKeys(
  src: usize,
  dst: usize,
  count: usize,
  size: usize,
  areFloats: bool,
  keySize: usize,
  top: u32,
  outlier: u64,
  base: u64,
): bool {
  // A 1 at the bottom of each lane of a 64-bit word.
  const ones = u64.MAX_VALUE / (u64.MAX_VALUE >> (64 - 8 * size));
  const outliers = i64x2.splat(outlier * ones);
  const bases = i64x2.splat(base * ones);
  for (let i: usize = 0; i < 4; i++) v128.store(src + count * size + 16 * i, bases);
  if (size == 2) return wordsToKeys(src, dst, count, outliers, bases);
  // Adding these to a small whole float leaves that number in the lowest bits of the sum.
  if (size == 4) {
    return areFloats
      ? toKeysAs<f32>(src, dst, count, keySize, top, outliers, f32x4.splat(8388608))
      : toKeysAs<u32>(src, dst, count, keySize, top, outliers, bases);
  }
  return areFloats
    ? toKeysAs<f64>(src, dst, count, keySize, top, outliers, f64x2.splat(4503599627370496))
    : toKeysAs<u64>(src, dst, count, keySize, top, outliers, bases);
}

function wordsToKeys(src: usize, dst: usize, count: usize, outliers: v128, bases: v128): bool {
  const top = i16x8.splat(255);
  let highest = i16x8.splat(0);
  const end = dst + count;
  do {
    const a = i16x8.sub(v128.load(src), bases);
    const b = i16x8.sub(v128.load(src, 16), bases);
    highest = i16x8.max_u(highest, v128.andnot(a, i16x8.eq(v128.load(src), outliers)));
    highest = i16x8.max_u(highest, v128.andnot(b, i16x8.eq(v128.load(src, 16), outliers)));
    v128.store(dst, i8x16.narrow_i16x8_u(i16x8.min_u(a, top), i16x8.min_u(b, top)));
    src += 32;
    dst += 16;
  } while (dst < end);
  return !v128.any_true(i16x8.ge_u(highest, top));
}

function toKeysAs<T>(
  src: usize,
  dst: usize,
  count: usize,
  keySize: usize,
  topKey: u32,
  outliers: v128,
  shift: v128,
): bool {
  const top = i32x4.splat(topKey);
  let highest = i32x4.splat(0);
  const end = dst + count * keySize;
  do {
    const second = src + 4 * sizeof<T>();
    const a = inline.always(fourIntegers<T>(src, shift));
    const b = inline.always(fourIntegers<T>(second, shift));
    highest = i32x4.max_u(highest, v128.andnot(a, inline.always(fourEqual<T>(src, outliers))));
    highest = i32x4.max_u(highest, v128.andnot(b, inline.always(fourEqual<T>(second, outliers))));
    if (keySize == 4) {
      v128.store(dst, i32x4.min_u(a, top));
      v128.store(dst, i32x4.min_u(b, top), 16);
    } else {
      const words = i16x8.narrow_i32x4_u(i32x4.min_u(a, top), i32x4.min_u(b, top));
      v128.store(dst, keySize == 1 ? i8x16.narrow_i16x8_u(words, words) : words);
    }
    src += 8 * sizeof<T>();
    dst += 8 * keySize;
  } while (dst < end);
  return !v128.any_true(i32x4.ge_u(highest, top));
}

/** Four lanes as 32-bit integers. One that is no small whole number gives a large integer. */
function fourIntegers<T>(src: usize, shift: v128): v128 {
  const a = inline.always(integersAt<T>(src, shift));
  if (sizeof<T>() == 4) return a;
  const b = inline.always(integersAt<T>(src + 16, shift));
  const highs = v128.shuffle<u32>(a, b, 1, 3, 5, 7);
  return v128.or(v128.shuffle<u32>(a, b, 0, 2, 4, 6), i32x4.ne(highs, i32x4.splat(0)));
}

function integersAt<T>(src: usize, shift: v128): v128 {
  const lanes = v128.load(src);
  if (!isFloat<T>()) return v128.sub<T>(lanes, shift);
  const sums = v128.add<T>(lanes, shift);
  return v128.or(v128.xor(sums, shift), v128.ne<T>(v128.sub<T>(sums, shift), lanes));
}

function fourEqual<T>(src: usize, bits: v128): v128 {
  if (sizeof<T>() == 4) return i32x4.eq(v128.load(src), bits);
  return i16x8.narrow_i32x4_s(i64x2.eq(v128.load(src), bits), i64x2.eq(v128.load(src, 16), bits));
}

/** Two keys of 8 bits to one of 16, whose low byte is from `src`. */
export function zipKeys(src: usize, dst: usize, count: usize, highs: usize): void {
  const end = src + count;
  do {
    const a = v128.load(src);
    const b = v128.load(highs);
    v128.store(dst, inline.always(zipFirst(a, b)));
    v128.store(dst, inline.always(zipLast(a, b)), 16);
    src += 16;
    highs += 16;
    dst += 32;
  } while (src < end);
}

/**
 * Numbers 16-bit keys in the order in which they first appear, and returns how many there are by now.
 * `numbers` has each key's number, and `keys` has the key for each of the `known` numbers. A number counts
 * only if it leads back to its key, so neither table has to be cleared first.
 */
export function renumber(
  src: usize,
  dst: usize,
  count: usize,
  numbers: usize,
  keys: usize,
  known: usize,
): usize {
  const end = src + count * 2;
  do {
    const isRun = i16x8.all_true(i16x8.eq(v128.load(src), v128.load16_splat(src)));
    const stop = isRun ? src + 2 : min(src + 16, end);
    let number: usize = 0;
    let to = dst;
    for (let at = src; at < stop; at += 2) {
      const key = usize(load<u16>(at));
      number = load<u16>(numbers + 2 * key);
      if (number >= known || usize(load<u16>(keys + 2 * number)) != key) {
        number = known++;
        store<u16>(keys + 2 * number, key);
        store<u16>(numbers + 2 * key, number);
      }
      store<u16>(to, number);
      to += 2;
    }
    if (isRun) v128.store(dst, i16x8.splat(i16(number)));
    src += 16;
    dst += 16;
  } while (src < end);
  return known;
}
