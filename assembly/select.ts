// Finds the lanes that equal a key: the misses of a window, or the marks of `positionsOf`.

import { blockMask } from "./block-mask";

/** A bit for each of 64 lanes, of which only the first `valid` count. */
function matchesAt<T>(src: usize, keys: v128, valid: usize): u64 {
  const a = inline.always(compareSixteen<T>(src, keys));
  const b = inline.always(compareSixteen<T>(src + 16 * sizeof<T>(), keys));
  const c = inline.always(compareSixteen<T>(src + 32 * sizeof<T>(), keys));
  const d = inline.always(compareSixteen<T>(src + 48 * sizeof<T>(), keys));
  return inline.always(blockMask(a, b, c, d, valid));
}

function compareSixteen<T>(src: usize, keys: v128): v128 {
  const first = v128.eq<T>(v128.load(src), keys);
  if (sizeof<T>() == 1) return first;
  return i8x16.narrow_i16x8_s(first, v128.eq<T>(v128.load(src, 16), keys));
}

/** How many bytes equal `key`. */
export function countEqual(src: usize, count: usize, key: u32): usize {
  const keys = i8x16.splat(i8(key));
  let total: usize = 0;
  let done: usize = 0;
  do {
    total += usize(popcnt(inline.always(matchesAt<u8>(src + done, keys, count - done))));
    done += 64;
  } while (done < count);
  return total;
}

/** Writes the place, plus `first`, of each lane of `size` 1 or 2 that equals `key`. Returns how many. */
export function findEqual(
  src: usize,
  dst: usize,
  count: usize,
  key: u32,
  size: usize,
  first: u32,
  offsets: usize,
): usize {
  return size == 1
    ? findEqualAs<u8>(src, dst, count, key, first, offsets)
    : findEqualAs<u16>(src, dst, count, key, first, offsets);
}

function findEqualAs<T>(
  src: usize,
  dst: usize,
  count: usize,
  key: u32,
  first: u32,
  offsets: usize,
): usize {
  const keys = v128.splat<T>(<T>key);
  let next = dst;
  let done: usize = 0;
  do {
    const matches = inline.always(matchesAt<T>(src + done * sizeof<T>(), keys, count - done));
    if (popcnt(matches) <= 2) inline.always(placeTwo(next, matches, first + u32(done)));
    else inline.always(placeMany(next, matches, first + u32(done), offsets));
    next += usize(popcnt(matches)) * 4;
    done += 64;
  } while (done < count);
  return (next - dst) / 4;
}

/** Two places are written whether they are there or not, so rare matches mispredict no branch. */
function placeTwo(dst: usize, matches: u64, first: u32): void {
  store<u32>(dst, first + u32(ctz(matches)));
  store<u32>(dst, first + u32(ctz(matches & (matches - 1))), 4);
}

/**
 * Row n of `offsets` has eight 32-bit lanes, which start with the places of the set bits of n. So
 * eight lanes take two stores and no branch, and the next eight overwrite what was too much:
 *
 *     01000110  ->  1 2 6 . . . . .
 */
function placeMany(dst: usize, matches: u64, first: u32, offsets: usize): void {
  const eight = i32x4.splat(8);
  let base = i32x4.splat(first);
  for (let half = 0; half < 2; half++) {
    const bits = u32(matches);
    dst = inline.always(placeEight(dst, bits & 255, base, offsets));
    base = i32x4.add(base, eight);
    dst = inline.always(placeEight(dst, (bits >> 8) & 255, base, offsets));
    base = i32x4.add(base, eight);
    dst = inline.always(placeEight(dst, (bits >> 16) & 255, base, offsets));
    base = i32x4.add(base, eight);
    dst = inline.always(placeEight(dst, bits >> 24, base, offsets));
    base = i32x4.add(base, eight);
    matches >>= 32;
  }
}

function placeEight(dst: usize, bits: u32, base: v128, offsets: usize): usize {
  const row = offsets + bits * 32;
  v128.store(dst, i32x4.add(v128.load(row), base));
  v128.store(dst, i32x4.add(v128.load(row, 16), base), 16);
  return dst + popcnt(bits) * 4;
}

/** Copies out the lanes of `size` bytes at `count` places: the 32-bit `positions`, less `first`. */
export function pick(
  src: usize,
  dst: usize,
  count: usize,
  positions: usize,
  first: u32,
  size: usize,
): void {
  // The loop runs up to three places too far, so those must lie in the window.
  v128.store(positions + count * 4, i32x4.splat(first));
  const origin = src - usize(first) * size;
  if (size == 1) pickAs<u8>(origin, dst, count, positions);
  else if (size == 2) pickAs<u16>(origin, dst, count, positions);
  else if (size == 4) pickAs<u32>(origin, dst, count, positions);
  else pickAs<u64>(origin, dst, count, positions);
}

/** `origin` is where position 0 would be. It may have wrapped, and adding a position undoes that. */
function pickAs<T>(origin: usize, dst: usize, count: usize, positions: usize): void {
  const end = positions + count * 4;
  do {
    const a = load<T>(origin + load<usize>(positions) * sizeof<T>());
    const b = load<T>(origin + load<usize>(positions, 4) * sizeof<T>());
    const c = load<T>(origin + load<usize>(positions, 8) * sizeof<T>());
    const d = load<T>(origin + load<usize>(positions, 12) * sizeof<T>());
    store<T>(dst, a);
    store<T>(dst, b, sizeof<T>());
    store<T>(dst, c, 2 * sizeof<T>());
    store<T>(dst, d, 3 * sizeof<T>());
    positions += 16;
    dst += 4 * sizeof<T>();
  } while (positions < end);
}
