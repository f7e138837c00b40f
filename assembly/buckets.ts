// Each number to the number of its bucket. src/engine/buckets.ts says how that is stored.

/** Adding this to a small whole double leaves that number in the lowest bits of the sum. */
const SHIFT: f64 = 6755399441055744;

/**
 * Integers of 32 bits, to lanes of the same type. The step is at most 2^32, so a quotient is too far
 * from the next whole number to be rounded to it.
 */
export function bucketIntegers(
  src: usize,
  dst: usize,
  count: usize,
  signed: bool,
  step: f64,
): void {
  // Only signed integers convert in one instruction, so others are moved down and up again.
  const flips = i32x4.splat(signed ? 0 : i32.MIN_VALUE);
  const bias = f64x2.splat(signed ? 0 : 2147483648);
  const steps = f64x2.splat(step);
  const shift = f64x2.splat(SHIFT);
  const end = src + 4 * count;
  do {
    const a = f64x2.add(f64x2.convert_low_i32x4_s(v128.xor(v128.load64_zero(src), flips)), bias);
    const b = f64x2.add(f64x2.convert_low_i32x4_s(v128.xor(v128.load64_zero(src, 8), flips)), bias);
    const first = f64x2.add(f64x2.floor(f64x2.div(a, steps)), shift);
    const second = f64x2.add(f64x2.floor(f64x2.div(b, steps)), shift);
    v128.store(dst, v128.shuffle<u32>(first, second, 0, 2, 4, 6));
    src += 16;
    dst += 16;
  } while (src < end);
}

/**
 * Integers of 64 bits, to lanes of the same type. `reach` is the step less 1. These are mostly times,
 * which stay in one bucket for long, so it divides only when one leaves the last bucket.
 */
export function bucketLongs(src: usize, dst: usize, count: usize, signed: bool, reach: u64): void {
  const signMask: i64 = signed ? -1 : 0;
  let bucket: u64 = 0;
  let start: u64 = 0;
  const end = src + 8 * count;
  do {
    // For a negative n, floor(n / step) is ~(~n / step).
    const sign = (load<i64>(src) >> 63) & signMask;
    const magnitude = u64(load<i64>(src) ^ sign);
    if (magnitude < start || magnitude - start > reach) {
      bucket = magnitude / (reach + 1);
      start = bucket * (reach + 1);
    }
    store<u64>(dst, bucket ^ u64(sign));
    src += 8;
    dst += 8;
  } while (src < end);
}

/** Floats of `size` bytes, to lanes of 64 bits. The other arguments are those of `FloatStep`. */
export function bucketFloats(
  src: usize,
  dst: usize,
  count: usize,
  size: usize,
  inverse: f64,
  times: f64,
  over: f64,
  isSingle: bool,
  limit: f64,
  tolerance: f64,
): void {
  const inverses = f64x2.splat(inverse);
  const numerators = f64x2.splat(times);
  const denominators = f64x2.splat(over);
  const limits = f64x2.splat(limit);
  const tolerances = f64x2.splat(tolerance);
  const shift = f64x2.splat(SHIFT);
  const end = dst + 8 * count;
  do {
    const floats = size == 4 ? f64x2.promote_low_f32x4(v128.load64_zero(src)) : v128.load(src);
    const quotients = f64x2.mul(floats, inverses);
    const shifted = f64x2.add(quotients, shift);
    const multiples = f64x2.sub(shifted, shift);
    let starts = f64x2.div(f64x2.mul(multiples, numerators), denominators);
    if (isSingle) starts = f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(starts));
    // A comparison gives -1 where it holds.
    let buckets = i64x2.add(i64x2.sub(shifted, shift), f64x2.lt(floats, starts));
    const areExact = f64x2.lt(f64x2.abs(multiples), limits);
    if (!i64x2.all_true(areExact)) {
      const distances = f64x2.abs(f64x2.sub(quotients, multiples));
      const areFar = f64x2.ge(distances, f64x2.mul(f64x2.abs(quotients), tolerances));
      buckets = v128.bitselect(
        buckets,
        inline.always(undecided(floats)),
        v128.or(areExact, areFar),
      );
    }
    v128.store(dst, buckets);
    src += 2 * size;
    dst += 16;
  } while (dst < end);
}

/** Every NaN gets the same bits, since some would give those of a small integer. */
function undecided(floats: v128): v128 {
  const bits = v128.bitselect(floats, i64x2.splat(0x7ff8000000000000), f64x2.eq(floats, floats));
  return i64x2.add(bits, i64x2.splat(i64(1) << 51));
}
