// Lanes to 16-bit indices, for enums with too many or too distant values for the byte look-ups.
// There is no vector gather, so these are scalar, but free of branches that depend on the data.

/** A table of `span` indices from `base` on. One more entry, for all other values, holds `unknown`. */
function lookUpDirect<T>(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  span: u32,
  table: usize,
): void {
  const end = dst + count * 2;
  do {
    const distance = u64(<T>(load<T>(src) - <T>base));
    const slot = usize(select<u64>(distance, span, distance < span));
    store<u16>(dst, load<u16>(table + slot * 2));
    src += sizeof<T>();
    dst += 2;
  } while (dst < end);
}

export function lookUpDirect8(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  span: u32,
  table: usize,
): void {
  lookUpDirect<u8>(src, dst, count, base, span, table);
}

export function lookUpDirect16(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  span: u32,
  table: usize,
): void {
  lookUpDirect<u16>(src, dst, count, base, span, table);
}

export function lookUpDirect32(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  span: u32,
  table: usize,
): void {
  lookUpDirect<u32>(src, dst, count, base, span, table);
}

export function lookUpDirect64(
  src: usize,
  dst: usize,
  count: usize,
  base: u64,
  span: u32,
  table: usize,
): void {
  lookUpDirect<u64>(src, dst, count, base, span, table);
}

/**
 * A perfect hash, built in src/engine/wasm/hash-table.ts. The top `bits` of key * multiplier choose
 * a bucket, and the next `bits + 1` a slot, which the bucket's displacement moves to a free one.
 *
 *     table:  2^(bits + 1) keys of 8 bytes | 2^bits displacements of 4 | 2^(bits + 1) indices of 2
 */
function lookUpHash<T>(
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
    const key = u64(load<T>(src));
    const hash = key * multiplier;
    const bucket = u32(hash >> (64 - bits));
    const slot = (u32(hash >> (63 - 2 * bits)) & slotMask) ^ load<u32>(displacements + bucket * 4);
    const isHit = load<u64>(table + slot * 8) == key;
    store<u16>(dst, select<u32>(load<u16>(indices + slot * 2), unknown, isHit));
    src += sizeof<T>();
    dst += 2;
  } while (dst < end);
}

export function lookUpHash32(
  src: usize,
  dst: usize,
  count: usize,
  unknown: u32,
  table: usize,
  multiplier: u64,
  bits: u32,
): void {
  lookUpHash<u32>(src, dst, count, unknown, table, multiplier, bits);
}

export function lookUpHash64(
  src: usize,
  dst: usize,
  count: usize,
  unknown: u32,
  table: usize,
  multiplier: u64,
  bits: u32,
): void {
  lookUpHash<u64>(src, dst, count, unknown, table, multiplier, bits);
}
