// Bit-packed values to lanes. `bit` is where the first value starts in the first byte.

import { zipFirst, zipLast } from "./zip";

/**
 * Four bits a value, to bytes: split each byte, then interleave the halves.
 *
 *     ba dc  ->  a c, b d  ->  a b c d
 */
export function unpackNibbles(
  src: usize,
  dst: usize,
  count: usize,
  msbFirst: bool,
  signed: bool,
): void {
  const nibble = i8x16.splat(15);
  const sign = i8x16.splat(signed ? 8 : 0);
  const firstShift = msbFirst ? 4 : 0;
  const end = dst + count;
  do {
    const bytes = v128.xor(v128.load(src), v128.or(sign, i16x8.shl(sign, 4)));
    const a = i8x16.sub(v128.and(i16x8.shr_u(bytes, firstShift), nibble), sign);
    const b = i8x16.sub(v128.and(i16x8.shr_u(bytes, 4 - firstShift), nibble), sign);
    v128.store(dst, inline.always(zipFirst(a, b)));
    v128.store(dst, inline.always(zipLast(a, b)), 16);
    src += 16;
    dst += 32;
  } while (dst < end);
}

/**
 * Up to eight bits a value, to bytes. Eight values fill `width` bytes, so one pattern repeats: a
 * swizzle gives each value the two bytes that it lies in, a multiplication (the only shift that can
 * differ by lane) moves it to the top, and a shift brings it down with its sign.
 *
 *     ......vv v.......  ->  vvv..... ........  ->  ssssssss sssssvvv
 */
export function unpackNarrowBits(
  src: usize,
  dst: usize,
  count: usize,
  bit: u32,
  width: u32,
  msbFirst: bool,
  signed: bool,
): void {
  // The pattern is put together where the output will go.
  for (let i: u32 = 0; i < 8; i++) {
    const start = bit + i * width;
    const byte = start >> 3;
    store<u16>(dst + i * 2, msbFirst ? (byte << 8) | (byte + 1) : byte | ((byte + 1) << 8));
    store<u16>(dst + i * 2, u32(1) << (msbFirst ? start & 7 : 16 - width - (start & 7)), 16);
  }
  const pairs = v128.load(dst);
  const factors = v128.load(dst, 16);
  const keep = i8x16.splat(signed ? -1 : i8((u32(1) << width) - 1));
  const end = dst + count;
  do {
    const a = i16x8.shr_s(i16x8.mul(i8x16.swizzle(v128.load(src), pairs), factors), 16 - width);
    const b = i16x8.shr_s(
      i16x8.mul(i8x16.swizzle(v128.load(src + width), pairs), factors),
      16 - width,
    );
    v128.store(dst, v128.and(i8x16.narrow_i16x8_s(a, b), keep));
    src += 2 * width;
    dst += 16;
  } while (dst < end);
}

/** Up to 32 bits a value, to 32-bit lanes: one unaligned 64-bit load holds any value whole. */
export function unpackWideBits(
  src: usize,
  dst: usize,
  count: usize,
  bit: u32,
  width: u32,
  msbFirst: bool,
  signed: bool,
): void {
  const keep: u32 = signed ? u32.MAX_VALUE : u32.MAX_VALUE >> (32 - width);
  const end = dst + count * 4;
  do {
    const word = load<u64>(src + (bit >> 3));
    const atTop = msbFirst
      ? inline.always(bswap<u64>(word)) << (bit & 7)
      : word << (64 - width - (bit & 7));
    store<u32>(dst, u32(i64(atTop) >> (64 - width)) & keep);
    bit += width;
    dst += 4;
  } while (dst < end);
}
