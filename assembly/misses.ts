// The second pass, over a window that may hold unknowns.

import { blockMask } from "./block-mask";

/** Writes the position of each index that is `unknown`, and returns how many there are. */
function findMisses<T>(src: usize, count: usize, unknown: u32, positions: usize): usize {
  const unknowns = v128.splat<T>(<T>unknown);
  let next = positions;
  for (let first: usize = 0; first < count; first += 64) {
    const block = src + first * sizeof<T>();
    const a = inline.always(compareSixteen<T>(block, unknowns));
    const b = inline.always(compareSixteen<T>(block + 16 * sizeof<T>(), unknowns));
    const c = inline.always(compareSixteen<T>(block + 32 * sizeof<T>(), unknowns));
    const d = inline.always(compareSixteen<T>(block + 48 * sizeof<T>(), unknowns));
    // `bitmask` is slow on ARM, so a clean block does without it.
    if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    let misses = inline.always(blockMask(a, b, c, d, count - first));
    for (; misses != 0; misses &= misses - 1) {
      store<u32>(next, first + usize(ctz(misses)));
      next += 4;
    }
  }
  return (next - positions) / 4;
}

/** One byte of all ones for each of 16 indices that is unknown. */
function compareSixteen<T>(src: usize, unknowns: v128): v128 {
  const first = v128.eq<T>(v128.load(src), unknowns);
  if (sizeof<T>() == 1) return first;
  return i8x16.narrow_i16x8_s(first, v128.eq<T>(v128.load(src, 16), unknowns));
}

export function findMisses8(src: usize, count: usize, unknown: u32, positions: usize): usize {
  return findMisses<u8>(src, count, unknown, positions);
}

export function findMisses16(src: usize, count: usize, unknown: u32, positions: usize): usize {
  return findMisses<u16>(src, count, unknown, positions);
}

/** Copies the lane at each position to `dst`, and then adds `first` to the position. */
function pick<T>(src: usize, dst: usize, count: usize, positions: usize, first: u32): void {
  const end = positions + count * 4;
  do {
    const position = load<u32>(positions);
    store<T>(dst, load<T>(src + position * sizeof<T>()));
    store<u32>(positions, position + first);
    dst += sizeof<T>();
    positions += 4;
  } while (positions < end);
}

export function pick8(src: usize, dst: usize, count: usize, positions: usize, first: u32): void {
  pick<u8>(src, dst, count, positions, first);
}

export function pick16(src: usize, dst: usize, count: usize, positions: usize, first: u32): void {
  pick<u16>(src, dst, count, positions, first);
}

export function pick32(src: usize, dst: usize, count: usize, positions: usize, first: u32): void {
  pick<u32>(src, dst, count, positions, first);
}

export function pick64(src: usize, dst: usize, count: usize, positions: usize, first: u32): void {
  pick<u64>(src, dst, count, positions, first);
}
