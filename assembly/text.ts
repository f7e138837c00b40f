// Text of a fixed length, in whole words of 8 bytes. Lengths vary from row to row, so no branch within a
// word depends on them.

const ONES: u64 = 0x0101010101010101;

/** Copies each text with zeros from its end on, so that equal texts have equal bytes. */
export function trimTexts(src: usize, dst: usize, count: usize, byteLength: usize): void {
  const last = (byteLength - 1) & ~7;
  const lastMask = u64.MAX_VALUE >> u64(8 * (last + 8 - byteLength));
  const end = src + count * (last + 8);
  do {
    // All ones until a word has had a zero.
    let open = u64.MAX_VALUE;
    let at: usize = 0;
    for (; at < last; at += 8) {
      const word = load<u64>(src + at) & open;
      store<u64>(dst + at, inline.always(beforeZero(word)));
      open = -u64(inline.always(zerosIn(word)) == 0);
    }
    let word = inline.always(beforeZero(load<u64>(src + last) & lastMask & open));
    while (at > 0 && inline.always(visibleIn(word)) == 0) {
      store<u64>(dst + at, 0);
      at -= 8;
      word = load<u64>(dst + at);
    }
    const visible = inline.always(visibleIn(word));
    store<u64>(dst + at, word & (u64.MAX_VALUE >> (clz(visible) & 56)) & -u64(visible != 0));
    src += last + 8;
    dst += last + 8;
  } while (src < end);
}

/** Its lowest bit is the top bit of the first zero byte. */
function zerosIn(word: u64): u64 {
  return (word - ONES) & ~word & (ONES << 7);
}

function beforeZero(word: u64): u64 {
  const zeros = inline.always(zerosIn(word));
  return word & (zeros ^ (zeros - 1));
}

/** Spaces become zeros, and no other byte does. */
function visibleIn(word: u64): u64 {
  return word & ~(ONES << 5);
}

/** Clears the bit in `rows` of each trimmed text of `size` bytes that is UTF-8. It takes two at a time. */
export function matchBadTexts(src: usize, rows: usize, count: usize, size: usize): void {
  const end = src + count * size;
  do {
    let bits = load<u64>(rows) & inline.always(beyondAscii(src, min(end, src + 64 * size), size));
    let bad: u64 = 0;
    while (bits != 0) {
      const first = ctz(bits);
      bits &= bits - 1;
      const second = bits != 0 ? ctz(bits) : first;
      bits &= bits - 1;
      const pair = inline.always(
        badOfTwo(src + usize(first) * size, src + usize(second) * size, size),
      );
      bad |= (u64(pair & 1) << first) | (u64(pair >> 1) << second);
    }
    store<u64>(rows, bad);
    src += 64 * size;
    rows += 8;
  } while (src < end);
}

/** A bit for each of up to 64 texts that is not all ASCII. A whole block past `end` could leave the heap. */
function beyondAscii(src: usize, end: usize, size: usize): u64 {
  let bits: u64 = 0;
  for (let row: u64 = 0; src < end; row += 2, src += 2 * size) {
    let words = v128.load(src + size - 8);
    for (let at: usize = 0; at < size - 8; at += 8)
      words = v128.or(words, v128.load64_lane(src + size + 8 + at, v128.load64_zero(src + at), 1));
    const areAscii = i64x2.eq(v128.and(words, i64x2.splat(ONES << 7)), i64x2.splat(0));
    bits |= u64(i64x2.bitmask(areAscii)) << row;
  }
  return ~bits;
}

/** A bit for each of two texts that is no UTF-8. Each half of a vector goes through the words of one. */
function badOfTwo(first: usize, second: usize, size: usize): u32 {
  let words = i64x2.splat(0);
  let faults = words;
  let at: usize = 0;
  do {
    const before = words;
    words = v128.load64_lane(second + at, v128.load64_zero(first + at), 1);
    faults = v128.or(faults, inline.always(faultsIn(words, before)));
    at += 8;
  } while (at < size);
  // A sequence that starts in the last three bytes must fit them.
  faults = v128.or(faults, i8x16.sub_sat_u(words, i64x2.splat(0xbfdfefffffffffff)));
  return i64x2.bitmask(i64x2.eq(faults, i64x2.splat(0))) ^ 3;
}

/** Not zero in the bytes that cannot follow those before them, by table 3-7 of Unicode. */
function faultsIn(words: v128, before: v128): v128 {
  const back1 = v128.or(i64x2.shl(words, 8), i64x2.shr_u(before, 56));
  const back2 = v128.or(i64x2.shl(words, 16), i64x2.shr_u(before, 48));
  const back3 = v128.or(i64x2.shl(words, 24), i64x2.shr_u(before, 40));
  const leads = v128.or(inline.always(above(back1, 0xbf)), inline.always(above(back2, 0xdf)));
  const mayStart = i8x16.eq(v128.or(leads, inline.always(above(back3, 0xef))), i8x16.splat(0));
  const misplaced = i8x16.eq(mayStart, inline.always(continuesBelow(words, 0xc0)));
  const overlongLeads = inline.always(equal(v128.or(words, i8x16.splat(1)), 0xc1));
  const badLeads = v128.or(overlongLeads, inline.always(above(words, 0xf4)));
  // After these leads, the wrong part of the continuations gives an overlong form, a surrogate, or over U+10FFFF.
  const badOf3 = v128.bitselect(
    inline.always(equal(back1, 0xe0)),
    inline.always(equal(back1, 0xed)),
    inline.always(continuesBelow(words, 0xa0)),
  );
  const badOf4 = v128.bitselect(
    inline.always(equal(back1, 0xf0)),
    inline.always(equal(back1, 0xf4)),
    inline.always(continuesBelow(words, 0x90)),
  );
  return v128.or(v128.or(misplaced, badLeads), v128.or(badOf3, badOf4));
}

function above(bytes: v128, limit: u8): v128 {
  return i8x16.sub_sat_u(bytes, i8x16.splat(i8(limit)));
}

function equal(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(byte)));
}

/** As signed bytes, those that continue a sequence are the lowest. */
function continuesBelow(bytes: v128, limit: u8): v128 {
  return i8x16.lt_s(bytes, i8x16.splat(i8(limit)));
}
