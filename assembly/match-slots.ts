// A condition that is a long list. It has no branch that depends on the data.

import { loadFour, loadTwo } from "./look-up-hash";

/** Whether a lane of 4 or 8 bytes is in either of its two slots. src/engine/slots.ts builds the table. */
export function matchSlots(
  src: usize,
  hits: usize,
  count: usize,
  size: usize,
  table: usize,
  bits: u32,
  seed: u32,
): void {
  if (size == 4) matchSlotsAs<u32>(src, hits, count, table, bits, seed);
  else matchSlotsAs<u64>(src, hits, count, table, bits, seed);
}

function matchSlotsAs<T>(
  src: usize,
  hits: usize,
  count: usize,
  table: usize,
  bits: u32,
  seed: u32,
): void {
  const seeds = i32x4.splat(seed);
  const firstFactors = i32x4.splat(0x85ebca6b);
  const secondFactors = i32x4.splat(0xc2b2ae35);
  const tables = i32x4.splat(i32(table));
  const end = src + count * sizeof<T>();
  do {
    let found = 0;
    for (let row = 0; row < 16; row += 4) {
      let uppers = i32x4.splat(0);
      let words = v128.load(src);
      if (sizeof<T>() == 8) {
        const next = v128.load(src, 16);
        uppers = inline.always(mixFour(v128.shuffle<u32>(words, next, 1, 3, 5, 7), seeds));
        words = v128.xor(v128.shuffle<u32>(words, next, 0, 2, 4, 6), uppers);
      }
      const hashes = inline.always(mixFour(words, seeds));
      const firsts = inline.always(slotsAt<T>(tables, i32x4.mul(hashes, firstFactors), bits));
      const seconds = inline.always(
        slotsAt<T>(tables, i32x4.mul(i32x4.add(hashes, uppers), secondFactors), bits),
      );
      const first = inline.always(areAt<T>(src, firsts));
      found |= i32x4.bitmask(v128.or(first, inline.always(areAt<T>(src, seconds)))) << row;
      src += 4 * sizeof<T>();
    }
    store<u16>(hits, found);
    hits += 2;
  } while (src < end);
}

function mixFour(words: v128, seeds: v128): v128 {
  const products = i32x4.mul(words, seeds);
  return v128.xor(products, i32x4.shr_u(products, 15));
}

function slotsAt<T>(tables: v128, hashes: v128, bits: u32): v128 {
  return i32x4.add(tables, i32x4.shl(i32x4.shr_u(hashes, 32 - bits), alignof<T>()));
}

/** Whether each of four lanes is what its address holds. */
function areAt<T>(src: usize, at: v128): v128 {
  if (sizeof<T>() == 4) return i32x4.eq(v128.load(src), inline.always(loadFour(at)));
  const first = inline.always(loadTwo(i32x4.extract_lane(at, 0), i32x4.extract_lane(at, 1)));
  const last = inline.always(loadTwo(i32x4.extract_lane(at, 2), i32x4.extract_lane(at, 3)));
  return i16x8.narrow_i32x4_s(i64x2.eq(v128.load(src), first), i64x2.eq(v128.load(src, 16), last));
}
