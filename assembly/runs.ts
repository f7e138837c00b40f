// Parquet's hybrid of repeated and bit-packed runs. src/layout/encodings.ts reads the same headers in JS.

import { copyBlocks } from "./copy-blocks";
import { unpackNarrowRow, unpackWideBits } from "./unpack-bits";

/** A repeated run of up to this many bytes of lanes is written out at once. */
const SHORT_RUN_BYTES: u32 = 64;

/**
 * Unpacks the runs in `length` bytes to lanes: bytes up to a `width` of 8, and else 32-bit words. It
 * takes at most `most` values and `capacity` lanes, and returns the number of values. It stops before
 * a run that is malformed or has no whole value yet; the caller finds out which.
 *
 * A long repeated run gets one lane, and its lane and length go on the list at `repeats`. `report`
 * gets four words: the lanes, the repeats, the bytes of whole runs, and the values from one more.
 */
export function unpackRuns(
  src: usize,
  dst: usize,
  length: usize,
  width: u32,
  most: u32,
  capacity: u32,
  pattern: usize,
  repeats: usize,
  report: usize,
): u32 {
  return width <= 8
    ? walkRuns<u8>(src, dst, length, width, most, capacity, pattern, repeats, report)
    : walkRuns<u32>(src, dst, length, width, most, capacity, pattern, repeats, report);
}

function walkRuns<T>(
  src: usize,
  dst: usize,
  length: usize,
  width: u32,
  most: u32,
  capacity: u32,
  pattern: usize,
  repeats: usize,
  report: usize,
): u32 {
  const end = src + length;
  const size = (width + 7) >> 3;
  const sizeMask = u32((u64(1) << (8 * size)) - 1);
  const widthMask = u32((u64(1) << width) - 1);
  const pairs = v128.load(pattern);
  const factors = v128.load(pattern, 16);
  const keep = i8x16.splat(i8(widthMask));
  let at = src;
  let left = most;
  let lanes: u32 = 0;
  let listed = repeats;
  let spill: u32 = 0;
  do {
    let header = u32(load<u8>(at));
    let body = at + 1;
    if (header > 127) {
      const long = readLongHeader(at);
      header = u32(long);
      body = at + usize(long >> 32);
    }
    const half = header >> 1;
    if (half == 0 || body + size > end) break;

    const next = dst + lanes * sizeof<T>();
    const total = u64(half) << (header & 1 ? 3 : 0);
    let taken = u32(min<u64>(total, left));
    if (header & 1 && width != 0) {
      taken = min(taken, capacity - lanes);
      const bitsThere = u32(end - body) * 8;
      if (taken * width > bitsThere) taken = bitsThere / width;
      if (sizeof<T>() == 1) {
        inline.always(unpackNarrowRow(body, next, taken, width, pairs, factors, keep));
      } else {
        unpackWideBits(body, next, taken, 1, 0, width, 0, false, false);
      }
      lanes += taken;
      body += half * width;
    } else {
      const value = load<u32>(body) & sizeMask;
      if (value > widthMask) break;
      inline.always(storeBlockOf(next, v128.splat<T>(<T>value)));
      if (taken <= SHORT_RUN_BYTES / sizeof<T>() && lanes + taken <= capacity) {
        lanes += taken;
      } else {
        store<u32>(listed, lanes++);
        store<u32>(listed, taken, 4);
        listed += 8;
      }
      body += size;
    }
    left -= taken;
    if (u64(taken) < total) {
      spill = taken;
      break;
    }
    at = body;
  } while (left != 0 && lanes < capacity);
  store<u32>(report, lanes);
  store<u32>(report, (listed - repeats) / 8, 4);
  store<u32>(report, at - src, 8);
  store<u32>(report, spill, 12);
  return most - left;
}

/** A header of several bytes, plus 2^32 times their number. One of over 32 bits gives 0. */
function readLongHeader(at: usize): u64 {
  let header: u64 = 0;
  for (let size: u32 = 0; size < 5; ) {
    const byte = u64(load<u8>(at + size));
    header |= (byte & 127) << (7 * size++);
    if (byte < 128) return header >> 32 ? 0 : header | (u64(size) << 32);
  }
  return 0;
}

function storeBlockOf(dst: usize, vector: v128): void {
  v128.store(dst, vector);
  v128.store(dst, vector, 16);
  v128.store(dst, vector, 32);
  v128.store(dst, vector, 48);
}

/** Copies `count` elements of `size` bytes, and writes out those on the list of repeats. */
export function spreadRepeats(
  src: usize,
  dst: usize,
  count: usize,
  repeats: usize,
  repeatCount: usize,
  size: usize,
): void {
  // Picks the first element of a vector for every lane.
  const identity = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const firstElement = v128.and(identity, i8x16.splat(i8(size - 1)));
  let from = src;
  for (const end = repeats + repeatCount * 8; repeats < end; repeats += 8) {
    const repeated = src + load<usize>(repeats) * size;
    inline.always(copyBlocks(from, dst, repeated - from));
    dst += repeated - from;
    const vector = i8x16.swizzle(v128.load(repeated), firstElement);
    const stop = dst + load<usize>(repeats, 4) * size;
    for (; dst < stop; dst += 64) inline.always(storeBlockOf(dst, vector));
    dst = stop;
    from = repeated + size;
  }
  inline.always(copyBlocks(from, dst, src + count * size - from));
}
