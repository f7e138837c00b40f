/** Indices of `indexSize` bytes to lanes, through a table of each index's value. */
function expand<T>(src: usize, dst: usize, count: usize, indexSize: usize, table: usize): void {
  const indexMask: u32 = indexSize == 1 ? 0xff : 0xffff;
  const end = dst + count * sizeof<T>();
  do {
    store<T>(dst, load<T>(table + (load<u16>(src) & indexMask) * sizeof<T>()));
    src += indexSize;
    dst += sizeof<T>();
  } while (dst < end);
}

export function expand8(
  src: usize,
  dst: usize,
  count: usize,
  indexSize: usize,
  table: usize,
): void {
  expand<u8>(src, dst, count, indexSize, table);
}

export function expand16(
  src: usize,
  dst: usize,
  count: usize,
  indexSize: usize,
  table: usize,
): void {
  expand<u16>(src, dst, count, indexSize, table);
}

export function expand32(
  src: usize,
  dst: usize,
  count: usize,
  indexSize: usize,
  table: usize,
): void {
  expand<u32>(src, dst, count, indexSize, table);
}

export function expand64(
  src: usize,
  dst: usize,
  count: usize,
  indexSize: usize,
  table: usize,
): void {
  expand<u64>(src, dst, count, indexSize, table);
}
