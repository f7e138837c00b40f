// Messages of varying size. Each has a 32-bit start, which counts from `src`, and a 32-bit size.

import { copyBlocks } from "./copy-blocks";

/** How to find a size. src/message/kernel-rule.ts writes it, and says what each part is for. */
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
  hasTable: u64;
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
  if (length - at < rule.minSize) return 0;
  return rule.hasTable
    ? walk<u16>(src, starts, sizes, most, at, length, rule)
    : walk<u32>(src, starts, sizes, most, at, length, rule);
}

/** `Size` is 16 bits for sizes from a table, and 32 for those that are added up. */
function walk<Size>(
  src: usize,
  starts: usize,
  sizes: usize,
  most: u32,
  at: u32,
  length: u32,
  rule: Rule,
): u32 {
  const low = src + rule.lowAt;
  const high = src + rule.highAt;
  const sync = src + rule.syncAt;
  const zeros = src + rule.zerosAt;
  const table = changetype<usize>(rule) + offsetof<Rule>();
  const mask = rule.mask;
  const plus = rule.plus;
  const minSize = rule.minSize;
  const reach = rule.maxSize - minSize;
  const last = length - minSize;
  let count: u32 = 0;
  do {
    // Each message waits for the size of the last, so only these few steps count. The checks run beside them.
    const stored = (u32(load<u8>(low + at)) | (u32(load<u8>(high + at)) << 8)) & mask;
    const size = sizeof<Size>() == 2 ? u32(load<u16>(table + stored * 2)) : stored + plus;
    const wrongSync = (load<u64>(sync + at) & rule.syncMask) ^ rule.syncBits;
    if (wrongSync | (load<u64>(zeros + at) & rule.zerosMask)) break;
    if (size - minSize > reach || at + size > length) break;
    store<u32>(starts + count * 4, at);
    store<u32>(sizes + count * 4, size);
    at += size;
  } while (++count < most && at <= last);
  return count;
}

/** Copies `size` bytes from each start: 1, 2, 4 or a multiple of 8. */
export function gatherAt(src: usize, dst: usize, count: usize, starts: usize, size: usize): void {
  const end = starts + count * 4;
  if (size == 1) gatherAs<u8>(src, dst, starts, end, 1);
  else if (size == 2) gatherAs<u16>(src, dst, starts, end, 2);
  else if (size == 4) gatherAs<u32>(src, dst, starts, end, 4);
  else
    for (let at: usize = 0; at < size; at += 8)
      gatherAs<u64>(src + at, dst + at, starts, end, size);
}

function gatherAs<T>(src: usize, dst: usize, starts: usize, end: usize, step: usize): void {
  do {
    store<T>(dst, load<T>(src + load<usize>(starts)));
    dst += step;
    starts += 4;
  } while (starts < end);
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
