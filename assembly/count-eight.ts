// Counts up to eight keys in one pass. Each byte becomes a bit that says which of the keys it is:
//
//     keys 2, 0, 9:   2 0 2 7  ->  00000001 00000010 00000001 00000000
//
// Vectors are then added as in a circuit, so that one operation serves all eight. `ones` to `eights`
// are the digits of 128 small counters, and only what carries out of those is counted bit by bit.

/** `length` is a multiple of 256, and the `keys` ascend. It writes eight 32-bit `counts`. */
export function countEightKeys(
  src: usize,
  length: usize,
  keys: usize,
  keyCount: usize,
  counts: usize,
): void {
  const ordinals = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let lows = i8x16.splat(0);
  let highs = lows;
  v128.store(counts, lows);
  v128.store(counts, lows, 16);
  let key: u32 = 0;
  for (let i: usize = 0; i < keyCount; i++) {
    key = load<u8>(keys + i);
    const bit = i8x16.splat(i8(u32(1) << u32(i)));
    lows = v128.or(lows, v128.and(bit, i8x16.eq(ordinals, i8x16.splat(i8(key & 15)))));
    highs = v128.or(highs, v128.and(bit, i8x16.eq(ordinals, i8x16.splat(i8(key >> 4)))));
  }
  // Keys below 16, as indices are, need one swizzle and not two. That takes a third less time.
  if (key < 16) addVectors<bool>(src, src + length, lows, highs, counts);
  else addVectors<u32>(src, src + length, lows, highs, counts);
}

/** `Key` is `bool` for keys below 16. Only a type makes the compiler write the loop out twice. */
function addVectors<Key>(src: usize, end: usize, lows: v128, highs: v128, counts: usize): void {
  let ones = i8x16.splat(0);
  let twos = ones;
  let fours = ones;
  let eights = ones;
  do {
    let sixteens = i8x16.splat(0);
    for (let quarter = 0; quarter < 4; quarter++) {
      let a = inline.always(bitsAt<Key>(src, lows, highs));
      let b = inline.always(bitsAt<Key>(src + 16, lows, highs));
      const twosA = carry(a, b, ones);
      ones = sum(a, b, ones);
      a = inline.always(bitsAt<Key>(src + 32, lows, highs));
      b = inline.always(bitsAt<Key>(src + 48, lows, highs));
      const twosB = carry(a, b, ones);
      ones = sum(a, b, ones);
      const newFours = carry(twosA, twosB, twos);
      twos = sum(twosA, twosB, twos);
      const newEights = v128.and(fours, newFours);
      fours = v128.xor(fours, newFours);
      // A counter gains at most 16 here, so the four quarters share one vector.
      sixteens = v128.or(sixteens, v128.and(eights, newEights));
      eights = v128.xor(eights, newEights);
      src += 64;
    }
    inline.always(addBits(counts, sixteens, 16));
  } while (src < end);
  addBits(counts, eights, 8);
  addBits(counts, fours, 4);
  addBits(counts, twos, 2);
  addBits(counts, ones, 1);
}

/** A byte is a key if both of its nibbles are that key's. */
function bitsAt<Key>(src: usize, lows: v128, highs: v128): v128 {
  const bytes = v128.load(src);
  if (isBoolean<Key>()) return i8x16.swizzle(lows, bytes);
  const nibble = i8x16.splat(15);
  const high = i8x16.swizzle(highs, v128.and(i16x8.shr_u(bytes, 4), nibble));
  return v128.and(high, i8x16.swizzle(lows, v128.and(bytes, nibble)));
}

function sum(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(a, b), c);
}

function carry(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(a, b), v128.and(v128.xor(a, b), c));
}

/** Adds `weight` to count n for each byte that has bit n. */
function addBits(counts: usize, bytes: v128, weight: u32): void {
  for (let at = counts + 28; at >= counts; at -= 4) {
    store<u32>(at, load<u32>(at) + weight * popcnt(i8x16.bitmask(bytes)));
    bytes = i8x16.add(bytes, bytes);
  }
}
