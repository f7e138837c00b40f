// Up to 16 sparse 32-bit values, all in vectors: hash each lane to a byte, let a byte look-up guess
// the index, then check the guess against the whole lane.

import { zipFirst, zipFirstPairs, zipLast, zipLastPairs } from "./zip";

/** The top byte of lane * multiplier. */
export function hashToBytes(src: usize, dst: usize, count: usize, multiplier: u32): void {
  const multipliers = i32x4.splat(multiplier);
  const end = dst + count;
  do {
    const a = i32x4.shr_u(i32x4.mul(v128.load(src), multipliers), 24);
    const b = i32x4.shr_u(i32x4.mul(v128.load(src, 16), multipliers), 24);
    const c = i32x4.shr_u(i32x4.mul(v128.load(src, 32), multipliers), 24);
    const d = i32x4.shr_u(i32x4.mul(v128.load(src, 48), multipliers), 24);
    v128.store(dst, i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_u(a, b), i16x8.narrow_i32x4_u(c, d)));
    src += 64;
    dst += 16;
  } while (dst < end);
}

/**
 * Turns each index at `dst` into `unknown` unless its value is the lane at `src`. Row k of the table
 * holds byte k of each index's value, so four swizzles and two rounds of interleaving rebuild the
 * lanes that the indices stand for:
 *
 *     0000, 1111, 2222, 3333  ->  0101, 2323  ->  0123
 */
export function checkGuesses(
  src: usize,
  dst: usize,
  count: usize,
  unknown: i32,
  table: usize,
): bool {
  const unknowns = i8x16.splat(i8(unknown));
  let highest = i8x16.splat(0);
  const end = dst + count;
  do {
    const guesses = v128.load(dst);
    const byte0 = i8x16.swizzle(v128.load(table), guesses);
    const byte1 = i8x16.swizzle(v128.load(table, 16), guesses);
    const byte2 = i8x16.swizzle(v128.load(table, 32), guesses);
    const byte3 = i8x16.swizzle(v128.load(table, 48), guesses);
    const first = inline.always(compareEight(src, zipFirst(byte0, byte1), zipFirst(byte2, byte3)));
    const last = inline.always(
      compareEight(src + 32, zipLast(byte0, byte1), zipLast(byte2, byte3)),
    );
    const indices = i8x16.max_u(guesses, v128.andnot(unknowns, i8x16.narrow_i16x8_s(first, last)));
    v128.store(dst, indices);
    highest = i8x16.max_u(highest, indices);
    src += 64;
    dst += 16;
  } while (dst < end);
  return v128.any_true(i8x16.eq(highest, unknowns));
}

function compareEight(src: usize, lows: v128, highs: v128): v128 {
  const a = i32x4.eq(v128.load(src), inline.always(zipFirstPairs(lows, highs)));
  const b = i32x4.eq(v128.load(src, 16), inline.always(zipLastPairs(lows, highs)));
  return i16x8.narrow_i32x4_s(a, b);
}
