/** The top bit of each of 64 bytes. Only the first `valid` count: a window's tail is stale. */
export function blockMask(a: v128, b: v128, c: v128, d: v128, valid: usize): u64 {
  const low = u32(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = u32(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  const mask = u64(low) | (u64(high) << 32);
  return valid < 64 ? mask & ((u64(1) << valid) - 1) : mask;
}
