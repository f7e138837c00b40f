// Bytes to 8-bit indices. `src` and `dst` may be the same.
//
// Each returns false only if there is no miss. `unknown` is the highest index, so a running maximum
// tells, with one test at the end. Swizzled tables hold `index ^ unknown`: a swizzle gives 0 for a
// byte out of range, which a second xor turns into `unknown` with no comparison.

/** The highest of exactly `count` bytes. Where each is its own index, that is all there is to check. */
export function highestByte(src: usize, count: usize): u32 {
  const end = src + count;
  let low = i8x16.splat(0);
  let high = low;
  for (; src + 64 <= end; src += 64) {
    low = i8x16.max_u(low, i8x16.max_u(v128.load(src), v128.load(src, 16)));
    high = i8x16.max_u(high, i8x16.max_u(v128.load(src, 32), v128.load(src, 48)));
  }
  let all = i8x16.max_u(low, high);
  all = i8x16.max_u(all, i64x2.shr_u(all, 32));
  all = i8x16.max_u(all, i64x2.shr_u(all, 16));
  all = i8x16.max_u(all, i64x2.shr_u(all, 8));
  let highest = max<u32>(i8x16.extract_lane_u(all, 0), i8x16.extract_lane_u(all, 8));
  for (; src < end; src++) highest = max<u32>(highest, load<u8>(src));
  return highest;
}

/** For values that count up as their indices do: the index is the distance from `base`. */
export function lookUpConsecutive(
  src: usize,
  dst: usize,
  count: usize,
  base: i32,
  unknown: i32,
): bool {
  const bases = i8x16.splat(i8(base));
  const unknowns = i8x16.splat(i8(unknown));
  let highest = i8x16.splat(0);
  const end = src + count;
  do {
    const a = i8x16.min_u(i8x16.sub(v128.load(src), bases), unknowns);
    const b = i8x16.min_u(i8x16.sub(v128.load(src, 16), bases), unknowns);
    const c = i8x16.min_u(i8x16.sub(v128.load(src, 32), bases), unknowns);
    const d = i8x16.min_u(i8x16.sub(v128.load(src, 48), bases), unknowns);
    highest = inline.always(storeBlock(dst, a, b, c, d, highest));
    dst += 64;
    src += 64;
  } while (src < end);
  return v128.any_true(i8x16.eq(highest, unknowns));
}

/** For values within 16 of `base`: one swizzle. */
export function lookUpSixteen(
  src: usize,
  dst: usize,
  count: usize,
  base: i32,
  unknown: i32,
  table: usize,
): bool {
  const bases = i8x16.splat(i8(base));
  const unknowns = i8x16.splat(i8(unknown));
  const row = v128.load(table);
  let highest = i8x16.splat(0);
  const end = src + count;
  do {
    const a = v128.xor(i8x16.swizzle(row, i8x16.sub(v128.load(src), bases)), unknowns);
    const b = v128.xor(i8x16.swizzle(row, i8x16.sub(v128.load(src, 16), bases)), unknowns);
    const c = v128.xor(i8x16.swizzle(row, i8x16.sub(v128.load(src, 32), bases)), unknowns);
    const d = v128.xor(i8x16.swizzle(row, i8x16.sub(v128.load(src, 48), bases)), unknowns);
    highest = inline.always(storeBlock(dst, a, b, c, d, highest));
    dst += 64;
    src += 64;
  } while (src < end);
  return v128.any_true(i8x16.eq(highest, unknowns));
}

/**
 * For up to 32 scattered values, in 16 or 32 `slots`. One swizzle is a perfect hash, and the next gives
 * an entry, which is `key ^ index`. Any other byte with that slot differs from the key in its top bits,
 * and so leaves `slots` or more. The table is `highs` and then the entries.
 *
 *     slot = byte ^ highs[byte >> 4]
 *     index = min(entries[slot] ^ byte, unknown)
 */
export function lookUpDisplaced(
  src: usize,
  dst: usize,
  count: usize,
  unknown: i32,
  table: usize,
  slots: u32,
): bool {
  return slots == 16
    ? inline.always(lookUpHashed(src, dst, count, unknown, table, 16))
    : inline.always(lookUpHashed(src, dst, count, unknown, table, 32));
}

function lookUpHashed(
  src: usize,
  dst: usize,
  count: usize,
  unknown: i32,
  table: usize,
  slots: u32,
): bool {
  const unknowns = i8x16.splat(i8(unknown));
  const nibble = i8x16.splat(15);
  const sixteen = i8x16.splat(16);
  const highs = v128.load(table);
  const entries = v128.load(table, 16);
  const moreEntries = v128.load(table, 32);
  let highest = i8x16.splat(0);
  const end = src + count;
  do {
    const bytes = v128.load(src);
    const slot = v128.xor(bytes, i8x16.swizzle(highs, v128.and(i16x8.shr_u(bytes, 4), nibble)));
    let found = v128.xor(bytes, i8x16.swizzle(entries, slot));
    if (slots > 16) found = v128.xor(found, i8x16.swizzle(moreEntries, v128.xor(slot, sixteen)));
    found = i8x16.min_u(found, unknowns);
    v128.store(dst, found);
    highest = i8x16.max_u(highest, found);
    dst += 16;
    src += 16;
  } while (src < end);
  return v128.any_true(i8x16.eq(highest, unknowns));
}

/** For values within a few `rows` of 16 from `base`: a swizzle a row, of which one at most hits. */
export function lookUpSixteens(
  src: usize,
  dst: usize,
  count: usize,
  base: i32,
  unknown: i32,
  table: usize,
  rows: usize,
): bool {
  const bases = i8x16.splat(i8(base));
  const unknowns = i8x16.splat(i8(unknown));
  const sixteen = i8x16.splat(16);
  const tableEnd = table + rows * 16;
  let highest = i8x16.splat(0);
  const end = src + count;
  do {
    let a = unknowns;
    let b = unknowns;
    let c = unknowns;
    let d = unknowns;
    let first = bases;
    for (let next = table; next < tableEnd; next += 16) {
      const row = v128.load(next);
      a = v128.xor(a, i8x16.swizzle(row, i8x16.sub(v128.load(src), first)));
      b = v128.xor(b, i8x16.swizzle(row, i8x16.sub(v128.load(src, 16), first)));
      c = v128.xor(c, i8x16.swizzle(row, i8x16.sub(v128.load(src, 32), first)));
      d = v128.xor(d, i8x16.swizzle(row, i8x16.sub(v128.load(src, 48), first)));
      first = i8x16.add(first, sixteen);
    }
    highest = inline.always(storeBlock(dst, a, b, c, d, highest));
    dst += 64;
    src += 64;
  } while (src < end);
  return v128.any_true(i8x16.eq(highest, unknowns));
}

/** For any values: a plain table of 256 indices, unrolled. It does not watch for misses. */
export function lookUpByte(src: usize, dst: usize, count: usize, table: usize): bool {
  const end = src + count;
  do {
    store<u8>(dst, load<u8>(table + load<u8>(src)));
    store<u8>(dst, load<u8>(table + load<u8>(src, 1)), 1);
    store<u8>(dst, load<u8>(table + load<u8>(src, 2)), 2);
    store<u8>(dst, load<u8>(table + load<u8>(src, 3)), 3);
    store<u8>(dst, load<u8>(table + load<u8>(src, 4)), 4);
    store<u8>(dst, load<u8>(table + load<u8>(src, 5)), 5);
    store<u8>(dst, load<u8>(table + load<u8>(src, 6)), 6);
    store<u8>(dst, load<u8>(table + load<u8>(src, 7)), 7);
    dst += 8;
    src += 8;
  } while (src < end);
  return true;
}

/** Stores 64 indices and returns the new running maximum. */
function storeBlock(dst: usize, a: v128, b: v128, c: v128, d: v128, highest: v128): v128 {
  v128.store(dst, a);
  v128.store(dst, b, 16);
  v128.store(dst, c, 32);
  v128.store(dst, d, 48);
  return i8x16.max_u(highest, i8x16.max_u(i8x16.max_u(a, b), i8x16.max_u(c, d)));
}
