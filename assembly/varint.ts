// LEB128: seven bits a byte, least significant first. The top bit says that more follow.

import { blockMask } from "./block-mask";

/** How many varints end in `length` bytes. */
export function countVarints(src: usize, length: usize): usize {
  const end = src + length;
  let count = length;
  for (; src + 64 <= end; src += 64) {
    const a = v128.load(src);
    const b = v128.load(src, 16);
    const c = v128.load(src, 32);
    const d = v128.load(src, 48);
    if (i8x16.bitmask(v128.or(v128.or(a, b), v128.or(c, d))) == 0) continue;
    count -= usize(popcnt(inline.always(blockMask(a, b, c, d))));
  }
  for (; src < end; src++) count -= load<u8>(src) >> 7;
  return count;
}

/** Zigzag varints of one byte to signed bytes, in place. */
export function unzigzag(ptr: usize, count: usize): void {
  const one = i8x16.splat(1);
  const end = ptr + count;
  do {
    const bytes = v128.load(ptr);
    v128.store(ptr, v128.xor(i8x16.shr_u(bytes, 1), i8x16.neg(v128.and(bytes, one))));
    ptr += 16;
  } while (ptr < end);
}

/**
 * Reads the varints that end in `length` bytes, at least one, to 32-bit lanes. Returns the bytes
 * used, or 0 if any is longer than four bytes. Scalar code only copies the four bytes at each start;
 * vectors then clear what follows the last byte, and close the gaps.
 */
export function unpackShortVarints(src: usize, dst: usize, length: usize, zigzag: bool): usize {
  let start = src;
  let next = dst;
  for (let block: usize = 0; block < length; block += 64) {
    const after = src + block + 1;
    for (
      let ends = inline.always(lastBytes(src + block, length - block));
      ends != 0;
      ends &= ends - 1
    ) {
      store<u32>(next, load<u32>(start));
      start = after + usize(ctz(ends));
      next += 4;
    }
  }
  // Stale lanes must not pass for long varints.
  v128.store(next, i32x4.splat(0));
  return joinShortVarints(dst, next, zigzag) ? start - src : 0;
}

function joinShortVarints(ptr: usize, end: usize, zigzag: bool): bool {
  const one = i32x4.splat(1);
  const topBits = i8x16.splat(-128);
  const lowSeptets = i16x8.splat(127);
  const halfWeights = i32x4.splat(0x40000001);
  const signBit = i32x4.splat(i32(zigzag));
  let leastLasts = i32x4.splat(-1);
  do {
    const words = v128.load(ptr);
    const lasts = v128.andnot(topBits, words);
    // Subtracting 1 sets every bit below the first last byte's top bit.
    const septets = v128.and(v128.andnot(words, topBits), v128.xor(lasts, i32x4.sub(lasts, one)));
    const pairs = v128.or(
      v128.and(septets, lowSeptets),
      v128.andnot(i16x8.shr_u(septets, 1), lowSeptets),
    );
    const raw = i32x4.dot_i16x8_s(pairs, halfWeights);
    v128.store(ptr, v128.xor(i32x4.shr_u(raw, i32(zigzag)), i32x4.neg(v128.and(raw, signBit))));
    leastLasts = i32x4.min_u(leastLasts, lasts);
    ptr += 16;
  } while (ptr < end);
  return i32x4.all_true(leastLasts);
}

/**
 * Reads up to `limit` varints from `length` bytes, and stops before one that is cut off, over-long
 * or too large for a lane; the caller finds out which. Returns the count, plus 2^16 times the bytes
 * used. A mask of the last bytes in each block gives every length, so no load waits for another.
 */
function unpackVarintsAs<T>(
  src: usize,
  dst: usize,
  length: usize,
  limit: usize,
  zigzag: bool,
  signed: bool,
): usize {
  const forbidden = forbiddenBits<T>(zigzag, signed);
  let start: usize = 0;
  let count: usize = 0;
  for (let block: usize = 0; block < length; block += 64) {
    for (
      let ends = inline.always(lastBytes(src + block, length - block));
      ends != 0;
      ends &= ends - 1
    ) {
      const size = block + usize(ctz(ends)) + 1 - start;
      if (count == limit) return count | (start << 16);
      if (size <= 8) {
        const raw = inline.always(
          joinSeptets(load<u64>(src + start) & (u64.MAX_VALUE >> (64 - 8 * size))),
        );
        if (raw & forbidden) return count | (start << 16);
        const value = zigzag ? (raw >> 1) ^ -(raw & 1) : raw;
        store<T>(dst + count * sizeof<T>(), <T>value);
      } else if (
        !inline.always(
          unpackLong<T>(src + start, dst + count * sizeof<T>(), size, zigzag, signed, forbidden),
        )
      ) {
        return count | (start << 16);
      }
      start += size;
      count++;
    }
  }
  return count | (start << 16);
}

/** The bits that no stored integer has if its value fits a lane. */
function forbiddenBits<T>(zigzag: bool, signed: bool): u64 {
  const lane = u64.MAX_VALUE >> (64 - 8 * sizeof<T>());
  // Zigzag stores a non-negative value doubled.
  return ~(zigzag && !signed ? lane << 1 : lane);
}

function lastBytes(src: usize, valid: usize): u64 {
  const a = v128.not(v128.load(src));
  const b = v128.not(v128.load(src, 16));
  const c = v128.not(v128.load(src, 32));
  const d = v128.not(v128.load(src, 48));
  const mask = inline.always(blockMask(a, b, c, d));
  return valid < 64 ? mask & ((u64(1) << valid) - 1) : mask;
}

/** Closes the gaps between eight groups of seven bits: in pairs, then fours, then all. */
function joinSeptets(word: u64): u64 {
  word = (word & 0x007f007f007f007f) | ((word >> 1) & 0x3f803f803f803f80);
  word = (word & 0x00003fff00003fff) | ((word >> 2) & 0x0fffc0000fffc000);
  return (word & 0x000000000fffffff) | ((word >> 4) & 0x00fffffff0000000);
}

/** Stores a varint of nine bytes or more, if it is valid and fits. */
function unpackLong<T>(
  src: usize,
  dst: usize,
  size: usize,
  zigzag: bool,
  signed: bool,
  forbidden: u64,
): bool {
  const tenth: u64 = size == 10 ? load<u8>(src, 9) : 0;
  // Only an unsigned 64-bit value, doubled by zigzag, has a 65th bit.
  const maxTenth: u64 = sizeof<T>() == 8 && zigzag && !signed ? 3 : 1;
  if (size > 10 || tenth > maxTenth) return false;
  const raw =
    inline.always(joinSeptets(load<u64>(src))) |
    (u64(load<u8>(src, 8) & 127) << 56) |
    (tenth << 63);
  const isSignExtended = signed && !zigzag && i64(raw) == i64(i32(raw));
  if (raw & forbidden && !isSignExtended) return false;
  store<T>(dst, <T>(zigzag ? ((raw >> 1) | ((tenth >> 1) << 63)) ^ -(raw & 1) : raw));
  return true;
}

/** `size` is that of a lane, 4 or 8. */
export function unpackVarints(
  src: usize,
  dst: usize,
  length: usize,
  limit: usize,
  zigzag: bool,
  signed: bool,
  size: usize,
): usize {
  return size == 4
    ? unpackVarintsAs<u32>(src, dst, length, limit, zigzag, signed)
    : unpackVarintsAs<u64>(src, dst, length, limit, zigzag, signed);
}

/** Writes 64-bit lanes as the shortest varints, and returns the number of bytes. */
export function packVarints(
  src: usize,
  dst: usize,
  count: usize,
  zigzag: bool,
  signed: bool,
): usize {
  let next = dst;
  const end = src + count * 8;
  do {
    const value = load<u64>(src);
    const sign: u64 = signed ? i64(value) >> 63 : 0;
    // Taking the first seven bits apart leaves room for the 65th bit of a zigzag.
    let septet = (zigzag ? (value << 1) ^ sign : value) & 127;
    let rest = zigzag ? (value ^ sign) >> 6 : value >> 7;
    for (; rest != 0; rest >>= 7) {
      store<u8>(next++, septet | 128);
      septet = rest & 127;
    }
    store<u8>(next++, septet);
    src += 8;
  } while (src < end);
  return next - dst;
}
