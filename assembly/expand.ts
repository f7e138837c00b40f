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
 * For a few `rows` of 16 elements of two or four bytes. A row is one vector for each byte of its
 * elements, so a swizzle of each and an interleave give 16 elements:
 *
 *     0000, 1111, 2222, 3333  ->  0101, 2323  ->  0123
 *
 * The table holds `element ^ fallback`, so that an index outside the rows gives `fallback`.
 */
function expandRows<T>(
  src: usize,
  dst: usize,
  count: usize,
  table: usize,
  rows: usize,
  fallback: u32,
): void {
  const sixteen = i8x16.splat(16);
  const fallbacks = v128.splat<T>(<T>fallback);
  const tableEnd = table + rows * 16 * sizeof<T>();
  const end = src + count;
  do {
    let indices = v128.load(src);
    let a = i8x16.swizzle(v128.load(table), indices);
    let b = i8x16.swizzle(v128.load(table, 16), indices);
    let c = sizeof<T>() == 4 ? i8x16.swizzle(v128.load(table, 32), indices) : a;
    let d = sizeof<T>() == 4 ? i8x16.swizzle(v128.load(table, 48), indices) : a;
    for (let row = table + 16 * sizeof<T>(); row < tableEnd; row += 16 * sizeof<T>()) {
      indices = i8x16.sub(indices, sixteen);
      a = v128.or(a, i8x16.swizzle(v128.load(row), indices));
      b = v128.or(b, i8x16.swizzle(v128.load(row, 16), indices));
      if (sizeof<T>() == 2) continue;
      c = v128.or(c, i8x16.swizzle(v128.load(row, 32), indices));
      d = v128.or(d, i8x16.swizzle(v128.load(row, 48), indices));
    }
    if (sizeof<T>() == 2) {
      v128.store(dst, v128.xor(inline.always(zipFirst(a, b)), fallbacks));
      v128.store(dst, v128.xor(inline.always(zipLast(a, b)), fallbacks), 16);
    } else {
      inline.always(storeWords(dst, zipFirst(a, b), zipFirst(c, d), fallbacks));
      inline.always(storeWords(dst + 32, zipLast(a, b), zipLast(c, d), fallbacks));
    }
    src += 16;
    dst += 16 * sizeof<T>();
  } while (src < end);
}

function storeWords(dst: usize, lows: v128, highs: v128, fallbacks: v128): void {
  v128.store(dst, v128.xor(inline.always(zipFirstPairs(lows, highs)), fallbacks));
  v128.store(dst, v128.xor(inline.always(zipLastPairs(lows, highs)), fallbacks), 16);
}

export function expandPlanes(
  src: usize,
  dst: usize,
  count: usize,
  table: usize,
  rows: usize,
  fallback: u32,
  size: usize,
): void {
  if (size == 2) expandRows<u16>(src, dst, count, table, rows, fallback);
  else expandRows<u32>(src, dst, count, table, rows, fallback);
}

/**
 * Puts `count` elements from `src` in their places at `dst`: the 32-bit `positions`, less `first`.
 * It stops exactly. Places wrap at 2^15, so that no position can lead outside a window.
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
  const end = positions + count * 4;
  for (; positions + 16 <= end; positions += 16) {
    inline.always(patchOne<T>(dst, load<u32>(positions) - first, load<T>(src)));
    inline.always(patchOne<T>(dst, load<u32>(positions, 4) - first, load<T>(src, sizeof<T>())));
    inline.always(patchOne<T>(dst, load<u32>(positions, 8) - first, load<T>(src, 2 * sizeof<T>())));
    inline.always(
      patchOne<T>(dst, load<u32>(positions, 12) - first, load<T>(src, 3 * sizeof<T>())),
    );
    src += 4 * sizeof<T>();
  }
  for (; positions < end; positions += 4) {
    inline.always(patchOne<T>(dst, load<u32>(positions) - first, load<T>(src)));
    src += sizeof<T>();
  }
}

function patchOne<T>(dst: usize, place: u32, element: T): void {
  store<T>(dst + (place & 0x7fff) * sizeof<T>(), element);
}
