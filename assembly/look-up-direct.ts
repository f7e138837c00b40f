// Lanes to 16-bit indices, for enums with too many values, or too far apart, for the byte look-ups.
// There is no vector gather, so these are scalar, but free of branches that depend on the data.

/** A table of `extent` indices from `base` on. One more entry, for all other values, holds `unknown`. */
export function lookUpDirect(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  extent: u32,
  table: usize,
  size: usize,
): void {
  if (size == 1) lookUpAs<u8>(src, dst, count, base, extent, table);
  else if (size == 2) lookUpAs<u16>(src, dst, count, base, extent, table);
  else if (size == 4) lookUpAs<u32>(src, dst, count, base, extent, table);
  else lookUpAs<u64>(src, dst, count, base, extent, table);
}

function lookUpAs<T>(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  extent: u32,
  table: usize,
): void {
  const end = dst + count * 2;
  do {
    const distance = u64(<T>(load<T>(src) - <T>base));
    const slot = usize(select<u64>(distance, extent, distance < extent));
    store<u16>(dst, load<u16>(table + slot * 2));
    src += sizeof<T>();
    dst += 2;
  } while (dst < end);
}
