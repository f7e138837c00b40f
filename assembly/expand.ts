// Indices to elements, through a table: values to encode, colours, marks, another enum's indices.
// Elements of one byte can also use the swizzles in look-up-bytes.ts.

import { zipFirst, zipFirstPairs, zipLast, zipLastPairs } from "./zip";

/** For any table: one load a value. `indexSize` is 1 or 2, and `size` is that of an element. */
export function expand(
  src: usize,
  dst: usize,
  count: usize,
  table: usize,
  indexSize: usize,
  size: usize,
): void {
  if (indexSize == 1) expandFrom<u8>(src, dst, count, table, size);
  else expandFrom<u16>(src, dst, count, table, size);
}

function expandFrom<I>(src: usize, dst: usize, count: usize, table: usize, size: usize): void {
  if (size == 1) expandAs<I, u8>(src, dst, count, table);
  else if (size == 2) expandAs<I, u16>(src, dst, count, table);
  else if (size == 4) expandAs<I, u32>(src, dst, count, table);
  else expandAs<I, u64>(src, dst, count, table);
}

function expandAs<I, T>(src: usize, dst: usize, count: usize, table: usize): void {
  const end = dst + count * sizeof<T>();
  do {
    const a = load<T>(table + usize(load<I>(src)) * sizeof<T>());
    const b = load<T>(table + usize(load<I>(src, sizeof<I>())) * sizeof<T>());
    const c = load<T>(table + usize(load<I>(src, 2 * sizeof<I>())) * sizeof<T>());
    const d = load<T>(table + usize(load<I>(src, 3 * sizeof<I>())) * sizeof<T>());
    store<T>(dst, a);
    store<T>(dst, b, sizeof<T>());
    store<T>(dst, c, 2 * sizeof<T>());
    store<T>(dst, d, 3 * sizeof<T>());
    src += 4 * sizeof<I>();
    dst += 4 * sizeof<T>();
  } while (dst < end);
}

/**
 * For a table of `length` elements of two or four bytes: one load for two values. It first writes
 * out every pair of elements at `pairs`, where its two indices, read as one 16-bit number, lead.
 */
export function expandPairs(
  src: usize,
  dst: usize,
  count: usize,
  table: usize,
  length: usize,
  size: usize,
  pairs: usize,
): void {
  if (size == 2) expandPairsAs<u16, u32>(src, dst, count, table, length, pairs);
  else expandPairsAs<u32, u64>(src, dst, count, table, length, pairs);
}

function expandPairsAs<T, Pair>(
  src: usize,
  dst: usize,
  count: usize,
  table: usize,
  length: usize,
  pairs: usize,
): void {
  for (let second: usize = 0; second < length; second++) {
    const high = (<Pair>load<T>(table + second * sizeof<T>())) << (<Pair>(8 * sizeof<T>()));
    const row = pairs + second * 256 * sizeof<Pair>();
    for (let first: usize = 0; first < length; first++) {
      store<Pair>(row + first * sizeof<Pair>(), high | load<T>(table + first * sizeof<T>()));
    }
  }
  // An odd last index needs a partner that is in the table.
  if (count & 1) store<u8>(src + count, 0);
  expandAs<u16, Pair>(src, dst, (count + 1) / 2, pairs);
}

/**
 * For up to 16 elements of two or four bytes; any other index gives 0. The table has one vector for
 * each byte of the elements, so a swizzle of each and an interleave give 16 elements:
 *
 *     0000, 1111, 2222, 3333  ->  0101, 2323  ->  0123
 */
export function expandPlanes(
  src: usize,
  dst: usize,
  count: usize,
  table: usize,
  size: usize,
): void {
  if (size == 2) expandPlanesAs<u16>(src, dst, count, table);
  else expandPlanesAs<u32>(src, dst, count, table);
}

function expandPlanesAs<T>(src: usize, dst: usize, count: usize, table: usize): void {
  const plane0 = v128.load(table);
  const plane1 = v128.load(table, 16);
  const plane2 = v128.load(table, 32);
  const plane3 = v128.load(table, 48);
  const end = src + count;
  do {
    const indices = v128.load(src);
    const a = i8x16.swizzle(plane0, indices);
    const b = i8x16.swizzle(plane1, indices);
    if (sizeof<T>() == 2) {
      v128.store(dst, inline.always(zipFirst(a, b)));
      v128.store(dst, inline.always(zipLast(a, b)), 16);
    } else {
      const c = i8x16.swizzle(plane2, indices);
      const d = i8x16.swizzle(plane3, indices);
      inline.always(storeWords(dst, zipFirst(a, b), zipFirst(c, d)));
      inline.always(storeWords(dst + 32, zipLast(a, b), zipLast(c, d)));
    }
    src += 16;
    dst += 16 * sizeof<T>();
  } while (src < end);
}

function storeWords(dst: usize, lows: v128, highs: v128): void {
  v128.store(dst, inline.always(zipFirstPairs(lows, highs)));
  v128.store(dst, inline.always(zipLastPairs(lows, highs)), 16);
}

/**
 * Puts `count` elements from `src` into `dst`, at the 32-bit `positions`, less `first`.
 * It stops exactly. The index wraps at 2^16, so that no position can lead outside a batch.
 */
export function patch(
  src: usize,
  dst: usize,
  count: usize,
  positions: usize,
  first: u32,
  size: usize,
): void {
  if (size == 1) patchAs<u8>(src, dst, count, positions, first);
  else if (size == 2) patchAs<u16>(src, dst, count, positions, first);
  else if (size == 4) patchAs<u32>(src, dst, count, positions, first);
  else patchAs<u64>(src, dst, count, positions, first);
}

function patchAs<T>(src: usize, dst: usize, count: usize, positions: usize, first: u32): void {
  for (const end = positions + count * 4; positions < end; positions += 4) {
    store<T>(dst + ((load<u32>(positions) - first) & 0xffff) * sizeof<T>(), load<T>(src));
    src += sizeof<T>();
  }
}
