// Fixed-size values to lanes, in up to three steps: gather, swap, extract.

import { copyBlocks } from "./copy-blocks";

/** Copies one field of `size` bytes out of each record, in `rows` that start `pitch` bytes apart. */
export function gather(
  src: usize,
  dst: usize,
  count: usize,
  stride: usize,
  size: usize,
  rows: usize,
  pitch: usize,
): void {
  do {
    if (stride == size) inline.always(copyBlocks(src, dst, count * size));
    else if (size == 1) gatherRow<u8>(src, dst, count, stride);
    else if (size == 2) gatherRow<u16>(src, dst, count, stride);
    else if (size == 4) gatherRow<u32>(src, dst, count, stride);
    else if (size == 8) gatherRow<u64>(src, dst, count, stride);
    else gatherWords(src, dst, count, stride, size);
    src += pitch;
    dst += count * size;
  } while (--rows);
}

/** For text, whose size is a multiple of 8. */
function gatherWords(src: usize, dst: usize, count: usize, stride: usize, size: usize): void {
  for (const end = dst + count * size; dst < end; dst += size) {
    for (let at: usize = 0; at < size; at += 8) store<u64>(dst + at, load<u64>(src + at));
    src += stride;
  }
}

/** It stops exactly, since a stride can be huge. */
function gatherRow<T>(src: usize, dst: usize, count: usize, stride: usize): void {
  const end = dst + count * sizeof<T>();
  for (; dst + 4 * sizeof<T>() <= end; dst += 4 * sizeof<T>()) {
    store<T>(dst, load<T>(src));
    store<T>(dst, load<T>(src + stride), sizeof<T>());
    store<T>(dst, load<T>(src + 2 * stride), 2 * sizeof<T>());
    store<T>(dst, load<T>(src + 3 * stride), 3 * sizeof<T>());
    src += 4 * stride;
  }
  for (; dst < end; dst += sizeof<T>()) {
    store<T>(dst, load<T>(src));
    src += stride;
  }
}

/**
 * Reverses the bytes of each lane. Byte i comes from byte i ^ (size - 1):
 *
 *     size 4:  3 2 1 0 | 7 6 5 4 | ...
 */
export function swapBytes(src: usize, dst: usize, count: usize, size: usize): void {
  const identity = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const order = v128.xor(identity, i8x16.splat(i8(size - 1)));
  const end = src + count * size;
  do {
    v128.store(dst, i8x16.swizzle(v128.load(src), order));
    v128.store(dst, i8x16.swizzle(v128.load(src, 16), order), 16);
    v128.store(dst, i8x16.swizzle(v128.load(src, 32), order), 32);
    v128.store(dst, i8x16.swizzle(v128.load(src, 48), order), 48);
    src += 64;
    dst += 64;
  } while (src < end);
}

/**
 * A bit field of each lane. One 64-bit shift serves every size of lane, since the mask removes what
 * crosses over from a neighbour.
 */
export function extract(
  src: usize,
  dst: usize,
  count: usize,
  offset: i32,
  width: i32,
  signed: bool,
  size: usize,
): void {
  // A 1 at the bottom of each lane of a 64-bit word.
  const ones = u64.MAX_VALUE / (u64.MAX_VALUE >> (64 - 8 * size));
  const mask = i64x2.splat(ones * (u64.MAX_VALUE >> (64 - width)));
  const end = dst + count * size;
  let next = dst;
  do {
    v128.store(next, v128.and(i64x2.shr_u(v128.load(src), offset), mask));
    v128.store(next, v128.and(i64x2.shr_u(v128.load(src, 16), offset), mask), 16);
    v128.store(next, v128.and(i64x2.shr_u(v128.load(src, 32), offset), mask), 32);
    v128.store(next, v128.and(i64x2.shr_u(v128.load(src, 48), offset), mask), 48);
    src += 64;
    next += 64;
  } while (next < end);
  if (signed) extendSigns(dst, end, ones << (width - 1), 8 * u32(size) - width + 1);
}

/** Copies each lane's sign bit to the `spread` bits from there up, as (sign << spread) - sign. */
function extendSigns(ptr: usize, end: usize, signBits: u64, spread: u32): void {
  const signs = i64x2.splat(signBits);
  do {
    const lanes = v128.load(ptr);
    const sign = v128.and(lanes, signs);
    // In two steps, since a shift by 64 would be none.
    const above = i64x2.shl(i64x2.shl(sign, spread - 1), 1);
    v128.store(ptr, v128.or(lanes, i64x2.sub(above, sign)));
    ptr += 16;
  } while (ptr < end);
}

/** Lanes of one size to lanes of another. Each store is of eight bytes, and the next overwrites the rest. */
export function resize(
  src: usize,
  dst: usize,
  count: usize,
  size: usize,
  newSize: usize,
  signed: bool,
): void {
  if (!signed && size < newSize && newSize <= 4) {
    widen(src, dst, count, size, newSize);
    return;
  }
  const spare = u64(64 - 8 * size);
  const keep = signed ? u64.MAX_VALUE : u64.MAX_VALUE >> spare;
  const end = src + count * size;
  do {
    store<u64>(dst, u64((load<i64>(src) << spare) >> spare) & keep);
    src += size;
    dst += newSize;
  } while (src < end);
}

/** Unsigned lanes, as keys are, to 16 or 32 bits. */
function widen(src: usize, dst: usize, count: usize, size: usize, newSize: usize): void {
  const end = src + count * size;
  do {
    const words = size == 1 ? v128.load8x8_u(src) : v128.load(src);
    v128.store(dst, newSize == 2 ? words : i32x4.extend_low_i16x8_u(words));
    v128.store(dst, i32x4.extend_high_i16x8_u(words), 16);
    src += 8 * size;
    dst += 8 * newSize;
  } while (src < end);
}

// The next two take 16-bit lanes straight to bytes, with half of the stores that `extract` or
// `swapBytes` make, and no narrowing after them.

/** A field of up to eight bits. A shift by a variable is slow, so a multiplication moves it. */
export function shrinkField(src: usize, dst: usize, count: usize, offset: u32, width: u32): void {
  // Read from one byte on, a field of the high byte is one of the low byte.
  src += offset >> 3;
  const factors = i16x8.splat(i16(u32(256) >> (offset & 7)));
  const mask = i8x16.splat(i8((u32(1) << width) - 1));
  const end = dst + count;
  do {
    const a = i16x8.mul(v128.load(src), factors);
    const b = i16x8.mul(v128.load(src, 16), factors);
    const c = i16x8.mul(v128.load(src, 32), factors);
    const d = i16x8.mul(v128.load(src, 48), factors);
    v128.store(dst, v128.and(highBytes(a, b), mask));
    v128.store(dst, v128.and(highBytes(c, d), mask), 16);
    src += 64;
    dst += 32;
  } while (dst < end);
}

/** Big-endian values. Gives up, returning false, if one is over 255. */
export function shrinkBigEndian(src: usize, dst: usize, count: usize): bool {
  const end = src + count * 2;
  // Stale lanes must not make it give up.
  memory.fill(end, 0, 64);
  do {
    let seen = i8x16.splat(0);
    const stop = min(end, src + 2048);
    do {
      const a = v128.load(src);
      const b = v128.load(src, 16);
      const c = v128.load(src, 32);
      const d = v128.load(src, 48);
      v128.store(dst, highBytes(a, b));
      v128.store(dst, highBytes(c, d), 16);
      seen = v128.or(seen, v128.or(v128.or(a, b), v128.or(c, d)));
      src += 64;
      dst += 32;
    } while (src < stop);
    if (v128.any_true(i16x8.shl(seen, 8))) return false;
  } while (src < end);
  return true;
}

function highBytes(a: v128, b: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8));
}
