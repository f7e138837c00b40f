// Lanes to stored values. `dst` holds the old bytes, and only the values' own bits change.

/** Writes each lane of `size` bytes to a bit field of one integer in each record. */
export function scatter(
  src: usize,
  dst: usize,
  count: usize,
  stride: usize,
  offset: u32,
  width: u32,
  bigEndian: bool,
  size: usize,
): void {
  if (size == 1) scatterAs<u8>(src, dst, count, stride, offset, width, bigEndian);
  else if (size == 2) scatterAs<u16>(src, dst, count, stride, offset, width, bigEndian);
  else if (size == 4) scatterAs<u32>(src, dst, count, stride, offset, width, bigEndian);
  else scatterAs<u64>(src, dst, count, stride, offset, width, bigEndian);
}

function scatterAs<T>(
  src: usize,
  dst: usize,
  count: usize,
  stride: usize,
  offset: u32,
  width: u32,
  bigEndian: bool,
): void {
  const field = <T>((u64.MAX_VALUE >> (64 - width)) << offset);
  const mask = bigEndian ? bswap<T>(field) : field;
  const end = src + count * sizeof<T>();
  do {
    const shifted = load<T>(src) << (<T>offset);
    const bits = bigEndian ? inline.always(bswap<T>(shifted)) : shifted;
    store<T>(dst, (load<T>(dst) & ~mask) | (bits & mask));
    dst += stride;
    src += sizeof<T>();
  } while (src < end);
}

/** Writes 32-bit lanes `width` bits each, from `bit` on. Bits wait in `pending` to fill a byte. */
export function packBits(
  src: usize,
  dst: usize,
  count: usize,
  width: u32,
  bit: u32,
  msbFirst: bool,
): void {
  const mask = u32.MAX_VALUE >> (32 - width);
  const old = u32(load<u8>(dst));
  let pending: u64 = msbFirst ? old >> (8 - bit) : old & ~(0xff << bit);
  let bits = bit;
  const end = src + count * 4;
  do {
    const value = u64(load<u32>(src) & mask);
    pending = msbFirst ? (pending << width) | value : pending | (value << bits);
    for (bits += width; bits >= 8; bits -= 8) {
      store<u8>(dst++, msbFirst ? pending >> (bits - 8) : pending);
      if (!msbFirst) pending >>= 8;
    }
    src += 4;
  } while (src < end);
  const kept = u32(load<u8>(dst)) & (msbFirst ? 0xff >> bits : 0xff << bits);
  store<u8>(dst, kept | u32(msbFirst ? pending << (8 - bits) : pending));
}
