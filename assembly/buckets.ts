// Each number to the number of its bucket: floor(number / step). src/engine/buckets.ts says how that is stored.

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

/** Floats of `size` bytes, to lanes of 64 bits. */
export function bucketFloats(src: usize, dst: usize, count: usize, size: usize, step: f64): void {
  if (size == 4) bucketAs<f32>(src, dst, count, step);
  else bucketAs<f64>(src, dst, count, step);
}

function bucketAs<T>(src: usize, dst: usize, count: usize, step: f64): void {
  const steps = f64x2.splat(step);
  const shift = f64x2.splat(SHIFT);
  const limit = f64x2.splat(2251799813685248);
  const nans = i64x2.splat(0x7ff8000000000000);
  const end = dst + 8 * count;
  do {
    const numbers =
      sizeof<T>() == 4 ? f64x2.promote_low_f32x4(v128.load64_zero(src)) : v128.load(src);
    const buckets = f64x2.floor(f64x2.div(numbers, steps));
    const integers = i64x2.sub(f64x2.add(buckets, shift), shift);
    const others = v128.bitselect(buckets, nans, f64x2.eq(buckets, buckets));
    v128.store(dst, v128.bitselect(integers, others, f64x2.lt(f64x2.abs(buckets), limit)));
    src += 2 * sizeof<T>();
    dst += 16;
  } while (dst < end);
}
