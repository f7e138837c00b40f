// Sparse lanes to 16-bit indices, through a perfect hash that src/engine/wasm/perfect-hash.ts builds.
// Multiplying a key gives it a bucket, and a slot that the bucket's displacement moves to a free one.
//
//     table:  2^(bits + 1) slots of 8 bytes | 2^bits displacements of 4 | 2^(bits + 1) indices of 2

/**
 * Four keys at a time. The low half of `multiplier` gives the bucket, and the high half the slot.
 * A slot has room for the index beside the key, so one load fetches both:
 *
 *     key0 index0 key1 index1, key2 index2 key3 index3  ->  four keys, four indices
 */
export function lookUpHash32(
  src: usize,
  dst: usize,
  count: usize,
  unknown: u32,
  table: usize,
  multiplier: u64,
  bits: u32,
): void {
  const bucketFactors = i32x4.splat(i32(multiplier));
  const slotFactors = i32x4.splat(i32(multiplier >> 32));
  const slotsAt = i32x4.splat(i32(table));
  const displacementsAt = i32x4.splat(i32(table + (16 << bits)));
  const unknowns = i32x4.splat(unknown);
  const end = dst + count * 2;
  do {
    const keys = v128.load(src);
    const buckets = i32x4.shr_u(i32x4.mul(keys, bucketFactors), 32 - bits);
    const moves = inline.always(loadFour(i32x4.add(displacementsAt, i32x4.shl(buckets, 2))));
    const slots = v128.xor(i32x4.shr_u(i32x4.mul(keys, slotFactors), 31 - bits), moves);
    const at = i32x4.add(slotsAt, i32x4.shl(slots, 3));
    const first = inline.always(loadTwo(i32x4.extract_lane(at, 0), i32x4.extract_lane(at, 1)));
    const last = inline.always(loadTwo(i32x4.extract_lane(at, 2), i32x4.extract_lane(at, 3)));
    const isHit = i32x4.eq(v128.shuffle<u32>(first, last, 0, 2, 4, 6), keys);
    const indices = v128.bitselect(v128.shuffle<u32>(first, last, 1, 3, 5, 7), unknowns, isHit);
    v128.store64_lane(dst, i16x8.narrow_i32x4_u(indices, indices), 0);
    src += 16;
    dst += 8;
  } while (dst < end);
}

export function loadFour(at: v128): v128 {
  let words = v128.load32_zero(i32x4.extract_lane(at, 0));
  words = v128.load32_lane(i32x4.extract_lane(at, 1), words, 1);
  words = v128.load32_lane(i32x4.extract_lane(at, 2), words, 2);
  return v128.load32_lane(i32x4.extract_lane(at, 3), words, 3);
}

export function loadTwo(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** One key at a time. The top `bits` of the product are the bucket, and the next `bits + 1` the slot. */
export function lookUpHash64(
  src: usize,
  dst: usize,
  count: usize,
  unknown: u32,
  table: usize,
  multiplier: u64,
  bits: u32,
): void {
  const displacements = table + (16 << bits);
  const indices = displacements + (4 << bits);
  const slotMask: u32 = (2 << bits) - 1;
  const end = dst + count * 2;
  do {
    const key = load<u64>(src);
    const hash = key * multiplier;
    const bucket = u32(hash >> (64 - bits));
    const slot = (u32(hash >> (63 - 2 * bits)) & slotMask) ^ load<u32>(displacements + bucket * 4);
    const isHit = load<u64>(table + slot * 8) == key;
    store<u16>(dst, select<u32>(load<u16>(indices + slot * 2), unknown, isHit));
    src += 8;
    dst += 2;
  } while (dst < end);
}
