// Messages of varying size. Each has a 32-bit start, which counts from `src`, and a 32-bit size.

import { copyBlocks } from "./copy-blocks";

/** How to find a size. src/message/plain-rule.ts writes it, and says what each part is for. */
@unmanaged
class Rule {
  lowAt: u32;
  highAt: u32;
  mask: u32;
  plus: u32;
  minSize: u32;
  maxSize: u32;
  syncAt: u32;
  zerosAt: u32;
  syncMask: u64;
  syncBits: u64;
  zerosMask: u64;
  shortZerosMask: u64;
  hasTable: u32;
  hasShort: u32;
}

/**
 * Lists up to `most` messages from `at` on, and returns how many. It stops at one that ends past `length`,
 * or that is in any way unusual, and leaves the verdict on that to the caller.
 */
export function frameMessages(
  src: usize,
  starts: usize,
  sizes: usize,
  most: u32,
  at: u32,
  length: u32,
  address: usize,
): u32 {
  const rule = changetype<Rule>(address);
  if (rule.hasTable) return walk<u16>(src, starts, sizes, most, at, length, rule);
  const count = rule.hasShort ? walk<u8>(src, starts, sizes, most, at, length, rule) : 0;
  if (count == most) return count;
  starts += count * 4;
  sizes += count * 4;
  if (count > 0) at = load<u32>(starts - 4) + load<u32>(sizes - 4);
  return count + walk<u32>(src, starts, sizes, most - count, at, length, rule);
}

/**
 * `Size` is 16 bits for sizes from a table, and 32 for those that are added up. With 8, it stops at a size
 * that needs its high byte. Each message waits for the size of the last, and with one byte that wait is
 * a quarter shorter. The checks run beside them. They may read past the end, but
 * then the message ends past it too.
 */
function walk<Size>(
  src: usize,
  starts: usize,
  sizes: usize,
  most: u32,
  at: u32,
  length: u32,
  rule: Rule,
): u32 {
  const first = src + rule.lowAt;
  const high = rule.highAt - rule.lowAt;
  const sync = rule.syncAt - rule.lowAt;
  const zeros = rule.zerosAt - rule.lowAt;
  const table = changetype<usize>(rule) + offsetof<Rule>();
  const mask = rule.mask;
  const plus = rule.plus;
  const minSize = rule.minSize;
  const reach = rule.maxSize - minSize;
  const zerosMask = sizeof<Size>() == 1 ? rule.shortZerosMask : rule.zerosMask;
  const syncMask = rule.syncMask;
  const syncBits = rule.syncBits;
  const last = first + length;
  const end = most * 4;
  let listed: u32 = 0;
  let low = first + at;
  do {
    let stored = u32(load<u8>(low));
    if (sizeof<Size>() > 1) stored = (stored | (u32(load<u8>(low + high)) << 8)) & mask;
    const size = sizeof<Size>() == 2 ? u32(load<u16>(table + stored * 2)) : stored + plus;
    const next = sizeof<Size>() == 2 ? low + size : low + plus + stored;
    if (load<u64>(low + zeros) & zerosMask) break;
    if (syncMask != 0 && (load<u64>(low + sync) & syncMask) != syncBits) break;
    if (size - minSize > reach || next > last) break;
    store<u32>(starts + listed, low - first);
    store<u32>(sizes + listed, size);
    low = next;
    listed += 4;
  } while (listed < end);
  return listed / 4;
}

/** Copies `size` bytes from each start: 1, 2, 4 or a multiple of 8. */
export function gatherAt(src: usize, dst: usize, count: usize, starts: usize, size: usize): void {
  const end = starts + count * 4;
  if (size == 1) inline.always(gatherAs<u8>(src, dst, starts, end, 1));
  else if (size == 2) inline.always(gatherAs<u16>(src, dst, starts, end, 2));
  else if (size == 4) inline.always(gatherAs<u32>(src, dst, starts, end, 4));
  else
    for (let at: usize = 0; at < size; at += 8)
      gatherAs<u64>(src + at, dst + at, starts, end, size);
}

function gatherAs<T>(src: usize, dst: usize, starts: usize, end: usize, step: usize): void {
  for (; starts + 16 <= end; starts += 16) {
    store<T>(dst, load<T>(src + load<usize>(starts)));
    store<T>(dst + step, load<T>(src + load<usize>(starts, 4)));
    store<T>(dst + 2 * step, load<T>(src + load<usize>(starts, 8)));
    store<T>(dst + 3 * step, load<T>(src + load<usize>(starts, 12)));
    dst += 4 * step;
  }
  for (; starts < end; starts += 4) {
    store<T>(dst, load<T>(src + load<usize>(starts)));
    dst += step;
  }
}

/** Copies the messages at the 32-bit `rows` end to end. Returns how many bytes that makes. */
export function copyMessages(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  starts: usize,
  sizes: usize,
): usize {
  const end = rows + count * 4;
  let next = dst;
  do {
    const row = load<usize>(rows) * 4;
    const size = load<usize>(sizes + row);
    inline.always(copyBlocks(src + load<usize>(starts + row), next, size));
    next += size;
    rows += 4;
  } while (rows < end);
  return next - dst;
}
