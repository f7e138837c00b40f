// Text of a fixed length, in whole words of 8 bytes.

const ONES: u64 = 0x0101010101010101;

/** Copies each text with zeros from its end on, so that equal texts have equal bytes. */
export function trimTexts(src: usize, dst: usize, count: usize, byteLength: usize): void {
  const size = (byteLength + 7) & ~7;
  const end = src + count * size;
  do {
    const length = inline.always(lengthAt(src, byteLength));
    let at: usize = 0;
    do {
      store<u64>(dst + at, load<u64>(src + at) & inline.always(firstBytes(i32(length - at))));
      at += 8;
    } while (at < size);
    src += size;
    dst += size;
  } while (src < end);
}

/** A mask of the first `count` bytes of a word. The count may be outside 0 to 8. */
function firstBytes(count: i32): u64 {
  return select<u64>(u64.MAX_VALUE >> u64(64 - 8 * min(count, 8)), 0, count > 0);
}

/** The bytes before the first zero, less the spaces at their end. */
function lengthAt(src: usize, byteLength: usize): usize {
  let length: usize = 0;
  let at: usize = 0;
  let zeros: u64;
  do {
    const word = load<u64>(src + at) & inline.always(firstBytes(i32(byteLength - at)));
    // The lowest bit of this is the top bit of the first zero byte.
    zeros = (word - ONES) & ~word & (ONES << 7);
    const visible = word & ~(ONES << 5) & (zeros ^ (zeros - 1));
    length = select<usize>(at + 8 - usize(clz(visible) >> 3), length, visible != 0);
    at += 8;
  } while (at < byteLength && zeros == 0);
  return length;
}
