// The second pass, over a window that may hold unknowns.

import { blockMask } from "./block-mask";

/**
 * For each index that is `unknown`, appends its position plus `first` to `positions`, and its lane of
 * `size` bytes to `values`. Returns how many there are. It copies eight bytes whatever the size: the
 * next value overwrites those that are too many.
 */
function collectMisses<T>(
  src: usize,
  count: usize,
  unknown: u32,
  lanes: usize,
  size: usize,
  first: usize,
  positions: usize,
  values: usize,
): usize {
  const unknowns = v128.splat<T>(<T>unknown);
  let next = positions;
  for (let done: usize = 0; done < count; done += 64) {
    const block = src + done * sizeof<T>();
    const a = inline.always(compareSixteen<T>(block, unknowns));
    const b = inline.always(compareSixteen<T>(block + 16 * sizeof<T>(), unknowns));
    const c = inline.always(compareSixteen<T>(block + 32 * sizeof<T>(), unknowns));
    const d = inline.always(compareSixteen<T>(block + 48 * sizeof<T>(), unknowns));
    // `bitmask` is slow on ARM, so a clean block does without it.
    if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    let misses = inline.always(blockMask(a, b, c, d, count - done));
    if (misses == 0) continue;
    const blockFirst = first + done;
    const blockLanes = lanes + done * size;
    do {
      const lane = usize(ctz(misses));
      store<u32>(next, blockFirst + lane);
      store<u64>(values, load<u64>(blockLanes + lane * size));
      next += 4;
      values += size;
      misses &= misses - 1;
    } while (misses != 0);
  }
  return (next - positions) / 4;
}

/** One byte of all ones for each of 16 indices that is unknown. */
function compareSixteen<T>(src: usize, unknowns: v128): v128 {
  const first = v128.eq<T>(v128.load(src), unknowns);
  if (sizeof<T>() == 1) return first;
  return i8x16.narrow_i16x8_s(first, v128.eq<T>(v128.load(src, 16), unknowns));
}

export function collectMisses8(
  src: usize,
  count: usize,
  unknown: u32,
  lanes: usize,
  size: usize,
  first: usize,
  positions: usize,
  values: usize,
): usize {
  return collectMisses<u8>(src, count, unknown, lanes, size, first, positions, values);
}

export function collectMisses16(
  src: usize,
  count: usize,
  unknown: u32,
  lanes: usize,
  size: usize,
  first: usize,
  positions: usize,
  values: usize,
): usize {
  return collectMisses<u16>(src, count, unknown, lanes, size, first, positions, values);
}
