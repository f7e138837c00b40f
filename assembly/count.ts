// Histograms of indices. Each adds to the 32-bit counters at `totals`, and stops exactly at `count`.

import { lookUpRun } from "./look-up-bytes";

const BITS: u64 = 0x8040201008040201;

/**
 * For up to four variants. A swizzle gives each index a counter of two bits. Before those overflow they
 * move on to counters of four bits, and those to whole bytes:
 *
 *     ddccbbaa  ->  ccccaaaa ddddbbbb  ->  aaaaaaaa bbbbbbbb cccccccc dddddddd
 */
export function countFour(src: usize, count: usize, totals: usize): void {
  const end = src + count;
  // The last block is filled up with an index that has no slot.
  memory.fill(end, 255, 15 * 16);
  const ones = i32x4(0x40100401, 0, 0, 0);
  const pairs = i8x16.splat(0x33);
  const nibble = i8x16.splat(15);
  do {
    let a = i8x16.splat(0);
    let b = a;
    let c = a;
    let d = a;
    const stop = min(end, src + 255 * 16);
    do {
      let ac = i8x16.splat(0);
      let bd = ac;
      for (const last = src + 15 * 16; src != last; src += 3 * 16) {
        const all = inline.always(addThree(src, ones));
        ac = i8x16.add(ac, v128.and(all, pairs));
        bd = i8x16.add(bd, v128.and(i16x8.shr_u(all, 2), pairs));
      }
      a = i8x16.add(a, v128.and(ac, nibble));
      b = i8x16.add(b, v128.and(bd, nibble));
      c = i8x16.add(c, v128.and(i16x8.shr_u(ac, 4), nibble));
      d = i8x16.add(d, v128.and(i16x8.shr_u(bd, 4), nibble));
    } while (src < stop);
    addBytes(totals, 0, a);
    addBytes(totals, 1, b);
    addBytes(totals, 2, c);
    addBytes(totals, 3, d);
  } while (src < end);
}

function addThree(src: usize, ones: v128): v128 {
  const two = i8x16.add(
    i8x16.swizzle(ones, v128.load(src)),
    i8x16.swizzle(ones, v128.load(src, 16)),
  );
  return i8x16.add(two, i8x16.swizzle(ones, v128.load(src, 32)));
}

function addBytes(totals: usize, index: usize, bytes: v128): void {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  const halves = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  add(totals, index, u32(halves + (halves >> 32)));
}

/** For a few variants, eight at a time. `slots` rounds up to a multiple of eight. It spoils `src`. */
export function countFew(src: usize, count: usize, totals: usize, slots: u32): void {
  // The last block is filled up with an index that has no slot.
  memory.fill(src + count, 255, 256);
  for (let first: u32 = 0; first < slots; first += 8) {
    const isHigh = (first & 8) != 0;
    // A swizzle reaches 16 indices, so the next 16 move down to take their turn.
    if (first > 0 && !isHigh) lookUpRun(src, src, count, 16, 255);
    const bits = i64x2.replace_lane(i64x2.splat(isHigh ? 0 : BITS), 1, isHigh ? BITS : 0);
    countEightSlots(src, src + count, totals + first * 4, bits);
  }
}

/**
 * A swizzle gives each of eight indices a bit of its own. Vectors are then added as in a circuit, so
 * that one operation serves all eight: `ones` to `eights` are the digits of 128 small counters, and
 * only what carries out of those, once in 16 vectors, is counted bit by bit.
 *
 *     2 0 2 9  ->  00000100 00000001 00000100 00000000
 */
function countEightSlots(src: usize, end: usize, totals: usize, bits: v128): void {
  let ones = i8x16.splat(0);
  let twos = ones;
  let fours = ones;
  let eights = ones;
  do {
    let sixteens = i8x16.splat(0);
    for (let half = 0; half < 2; half++) {
      let a = i8x16.swizzle(bits, v128.load(src));
      let b = i8x16.swizzle(bits, v128.load(src, 16));
      const twosA = carry(a, b, ones);
      ones = sum(a, b, ones);
      a = i8x16.swizzle(bits, v128.load(src, 32));
      b = i8x16.swizzle(bits, v128.load(src, 48));
      const twosB = carry(a, b, ones);
      ones = sum(a, b, ones);
      const foursA = carry(twosA, twosB, twos);
      twos = sum(twosA, twosB, twos);

      a = i8x16.swizzle(bits, v128.load(src, 64));
      b = i8x16.swizzle(bits, v128.load(src, 80));
      const twosC = carry(a, b, ones);
      ones = sum(a, b, ones);
      a = i8x16.swizzle(bits, v128.load(src, 96));
      b = i8x16.swizzle(bits, v128.load(src, 112));
      const twosD = carry(a, b, ones);
      ones = sum(a, b, ones);
      const foursB = carry(twosC, twosD, twos);
      twos = sum(twosC, twosD, twos);

      const newEights = carry(foursA, foursB, fours);
      fours = sum(foursA, foursB, fours);
      // A digit cannot carry twice in a row, so both halves share one vector.
      sixteens = v128.or(sixteens, v128.and(eights, newEights));
      eights = v128.xor(eights, newEights);
      src += 128;
    }
    inline.always(addBits(totals, sixteens, 16));
  } while (src < end);
  addBits(totals, eights, 8);
  addBits(totals, fours, 4);
  addBits(totals, twos, 2);
  addBits(totals, ones, 1);
}

function sum(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(a, b), c);
}

function carry(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(a, b), v128.and(v128.xor(a, b), c));
}

/** Adds `weight` to total n for each byte that has bit n. */
function addBits(totals: usize, bytes: v128, weight: u32): void {
  inline.always(add(totals, 7, weight * popcnt(i8x16.bitmask(bytes))));
  inline.always(add(totals, 6, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 1)))));
  inline.always(add(totals, 5, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 2)))));
  inline.always(add(totals, 4, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 3)))));
  inline.always(add(totals, 3, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 4)))));
  inline.always(add(totals, 2, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 5)))));
  inline.always(add(totals, 1, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 6)))));
  inline.always(add(totals, 0, weight * popcnt(i8x16.bitmask(i16x8.shl(bytes, 7)))));
}

/**
 * For any bytes. Real data repeats a value, and each increment of one counter would wait for the
 * last. So the bytes take turns among eight tables at `scratch`, and 16 equal ones count as one step.
 */
export function countBytes(src: usize, count: usize, totals: usize, scratch: usize): void {
  memory.fill(scratch, 0, 8 * 1024);
  for (const end = src + (count & ~15); src < end; src += 16) {
    if (i8x16.all_true(i8x16.eq(v128.load(src), v128.load8_splat(src)))) {
      inline.always(add(scratch, load<u8>(src), 16));
    } else {
      inline.always(countEight(src, scratch));
      inline.always(countEight(src + 8, scratch));
    }
  }
  countEach<u8>(src, count & 15, totals);
  for (let at: usize = 0; at < 8 * 1024; at += 16) {
    const total = totals + (at & 1023);
    v128.store(total, i32x4.add(v128.load(total), v128.load(scratch + at)));
  }
}

function countEight(src: usize, tables: usize): void {
  inline.always(add(tables, load<u8>(src), 1));
  inline.always(add(tables + 1024, load<u8>(src, 1), 1));
  inline.always(add(tables + 2048, load<u8>(src, 2), 1));
  inline.always(add(tables + 3072, load<u8>(src, 3), 1));
  inline.always(add(tables + 4096, load<u8>(src, 4), 1));
  inline.always(add(tables + 5120, load<u8>(src, 5), 1));
  inline.always(add(tables + 6144, load<u8>(src, 6), 1));
  inline.always(add(tables + 7168, load<u8>(src, 7), 1));
}

/** For 16-bit indices. Eight equal ones count as one step. */
export function countWords(src: usize, count: usize, totals: usize): void {
  for (const end = src + (count & ~7) * 2; src < end; src += 16) {
    const isRun = i8x16.all_true(i8x16.eq(v128.load(src), v128.load16_splat(src)));
    if (isRun) inline.always(add(totals, load<u16>(src), 8));
    else inline.always(countEach<u16>(src, 8, totals));
  }
  countEach<u16>(src, count & 7, totals);
}

function countEach<T>(src: usize, count: usize, totals: usize): void {
  for (const end = src + count * sizeof<T>(); src < end; src += sizeof<T>()) {
    inline.always(add(totals, load<T>(src), 1));
  }
}

function add(totals: usize, index: usize, amount: u32): void {
  const total = totals + index * 4;
  store<u32>(total, load<u32>(total) + amount);
}
