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
