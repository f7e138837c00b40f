// Bit-packed values to lanes. Each kernel takes `rows` of `count` values, which start `pitch` bytes
// apart. A row runs past its end, and the next one writes over that.

import { zipFirst, zipLast } from "./zip";

/**
 * One bit a value, to bytes: give eight lanes the same byte, and let each test its own bit.
 *
 *     a b c d  ->  aaaaaaaa bbbbbbbb, cccccccc dddddddd
 */
export function unpackSingleBits(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  pitch: usize,
  msbFirst: bool,
  signed: bool,
): void {
  const bits = i64x2.splat(msbFirst ? 0x0102040810204080 : 0x8040201008040201);
  const first = i64x2(0, 0x0101010101010101);
  const last = i64x2(0x0202020202020202, 0x0303030303030303);
  const set = i8x16.splat(signed ? -1 : 1);
  do {
    let from = src;
    let to = dst;
    dst += count;
    do {
      const bytes = v128.load32_zero(from);
      v128.store(to, v128.and(i8x16.eq(v128.and(i8x16.swizzle(bytes, first), bits), bits), set));
      v128.store(to, v128.and(i8x16.eq(v128.and(i8x16.swizzle(bytes, last), bits), bits), set), 16);
      from += 4;
      to += 32;
    } while (to < dst);
    src += pitch;
  } while (--rows);
}

/**
 * Four bits a value, to bytes: split each byte, then interleave the halves.
 *
 *     ba dc  ->  a c, b d  ->  a b c d
 */
export function unpackNibbles(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  pitch: usize,
  msbFirst: bool,
  signed: bool,
): void {
  const nibble = i8x16.splat(15);
  const sign = i8x16.splat(signed ? 8 : 0);
  const signs = i8x16.splat(signed ? -120 : 0);
  const firstShift = msbFirst ? 4 : 0;
  do {
    let from = src;
    let to = dst;
    dst += count;
    do {
      const bytes = v128.xor(v128.load(from), signs);
      const a = i8x16.sub(v128.and(i16x8.shr_u(bytes, firstShift), nibble), sign);
      const b = i8x16.sub(v128.and(i16x8.shr_u(bytes, 4 - firstShift), nibble), sign);
      v128.store(to, inline.always(zipFirst(a, b)));
      v128.store(to, inline.always(zipLast(a, b)), 16);
      from += 16;
      to += 32;
    } while (to < dst);
    src += pitch;
  } while (--rows);
}

/** Up to eight bits a value, to bytes. */
export function unpackNarrowBits(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  pitch: usize,
  width: u32,
  pattern: usize,
  signed: bool,
): void {
  const keep = i8x16.splat(signed ? -1 : i8((u32(1) << width) - 1));
  do {
    inline.always(
      unpackNarrowRow(src, dst, count, width, v128.load(pattern), v128.load(pattern, 16), keep),
    );
    src += pitch;
    dst += count;
  } while (--rows);
}

/**
 * Eight values fill `width` bytes, so one pattern repeats: a swizzle by `pairs` gives each value the
 * two bytes that it lies in, a multiplication (the only shift that can differ by lane) moves it to
 * the top, and a shift brings it down with its sign.
 *
 *     ......vv v.......  ->  vvv..... ........  ->  ssssssss sssssvvv
 */
export function unpackNarrowRow(
  src: usize,
  dst: usize,
  count: usize,
  width: u32,
  pairs: v128,
  factors: v128,
  keep: v128,
): void {
  const end = dst + count;
  do {
    const a = i16x8.mul(i8x16.swizzle(v128.load(src), pairs), factors);
    const b = i16x8.mul(i8x16.swizzle(v128.load(src + width), pairs), factors);
    const values = i8x16.narrow_i16x8_s(i16x8.shr_s(a, 16 - width), i16x8.shr_s(b, 16 - width));
    v128.store(dst, v128.and(values, keep));
    src += 2 * width;
    dst += 16;
  } while (dst < end);
}

/**
 * Up to 32 bits a value, to 32-bit lanes: one unaligned 64-bit load holds any value whole. `bit` is
 * where the first value starts in its byte.
 */
export function unpackWideBits(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  pitch: usize,
  width: u32,
  bit: u32,
  msbFirst: bool,
  signed: bool,
): void {
  const keep: u32 = signed ? u32.MAX_VALUE : u32.MAX_VALUE >> (32 - width);
  do {
    const end = dst + count * 4;
    let start = bit;
    do {
      const word = load<u64>(src + (start >> 3));
      const atTop = msbFirst
        ? inline.always(bswap<u64>(word)) << (start & 7)
        : word << (64 - width - (start & 7));
      store<u32>(dst, u32(i64(atTop) >> (64 - width)) & keep);
      start += width;
      dst += 4;
    } while (dst < end);
    src += pitch;
  } while (--rows);
}
