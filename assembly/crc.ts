// CRCs of up to 32 bits, with the tables that src/message/checksum.ts makes. All run as if they were reflected.

import { zipFirst, zipFirstPairs, zipLast, zipLastPairs } from "./zip";

/** There are eight tables of 256 words. Each has what a byte adds with that many more behind it. */
const TABLE: usize = 1024;
/** Then, for each byte of a state: what the low four bits of a byte add to it, and what the high four do. */
const NIBBLES: usize = 8 * TABLE;
/** Then the index of each highest byte in the first table. */
const INVERSE: usize = NIBBLES + 128;

export function crcStep(state: u32, byte: u32, tables: usize): u32 {
  return (state >> 8) ^ load<u32>(tables + 4 * ((state ^ byte) & 255));
}

/** The only byte that could lead from `state` to a CRC with that highest byte. */
export function byteTowards(state: u32, highest: u32, tables: usize): u32 {
  return state ^ load<u8>(tables + highest, INVERSE);
}

/** What the four bytes of a word add, from the first four `tables`. */
function addedBy(word: u32, tables: usize): u32 {
  const high =
    load<u32>(tables + 4 * (word >> 24)) ^ load<u32>(tables + 4 * ((word >> 16) & 255), TABLE);
  return (
    high ^
    (load<u32>(tables + 4 * ((word >> 8) & 255), 2 * TABLE) ^
      load<u32>(tables + 4 * (word & 255), 3 * TABLE))
  );
}

/** Eight bytes a step. */
export function crc(at: usize, end: usize, state: u32, tables: usize): u32 {
  for (; at + 8 <= end; at += 8) {
    const later = inline.always(addedBy(load<u32>(at, 4), tables));
    state = later ^ inline.always(addedBy(load<u32>(at) ^ state, tables + 4 * TABLE));
  }
  for (; at < end; at++) state = crcStep(state, load<u8>(at), tables);
  return state;
}

/** The most bytes of each message that `crcsSideBySide` takes. */
export const MAX_SIDE_BY_SIDE: u32 = 512;
/** Its scratch has a plane for each of the four bytes of a state, and that has a vector for each step. */
const PLANE: usize = 16 * (MAX_SIDE_BY_SIDE + 16);

/**
 * Runs 16 CRCs, each in one lane of a vector for each byte of the `State`. That takes a third of the time of
 * `crc`. It takes `length` bytes from each start, and keeps the states before every one, for `stateAfter`.
 */
export function crcsSideBySide<State>(
  src: usize,
  starts: usize,
  length: u32,
  init: u32,
  tables: usize,
  at: usize,
): void {
  for (let i: u32 = 0; i < length; i += 16) inline.always(transpose(src + i, starts, at + 16 * i));
  const last = at + 16 * length;
  const nibble = i8x16.splat(15);
  let a = i8x16.splat(i8(init));
  let b = i8x16.splat(i8(init >> 8));
  let c = i8x16.splat(i8(init >> 16));
  let d = i8x16.splat(i8(init >> 24));
  do {
    const byte = v128.xor(a, v128.load(at));
    const low = v128.and(byte, nibble);
    const high = v128.and(i16x8.shr_u(byte, 4), nibble);
    v128.store(at, a);
    v128.store(at, b, PLANE);
    a = inline.always(addNibbles(b, low, high, tables));
    b = inline.always(
      addNibbles(sizeof<State>() == 4 ? c : i8x16.splat(0), low, high, tables + 32),
    );
    if (sizeof<State>() == 4) {
      v128.store(at, c, 2 * PLANE);
      v128.store(at, d, 3 * PLANE);
      c = inline.always(addNibbles(d, low, high, tables + 64));
      d = inline.always(addNibbles(i8x16.splat(0), low, high, tables + 96));
    }
    at += 16;
  } while (at <= last);
}

export function stateAfter<State>(length: u32, lane: u32, scratch: usize): u32 {
  const at = scratch + 16 * length + lane;
  const low = u32(load<u8>(at)) | (u32(load<u8>(at, PLANE)) << 8);
  if (sizeof<State>() == 2) return low;
  return low | (u32(load<u8>(at, 2 * PLANE)) << 16) | (u32(load<u8>(at, 3 * PLANE)) << 24);
}

function addNibbles(bytes: v128, low: v128, high: v128, tables: usize): v128 {
  const sum = v128.xor(bytes, i8x16.swizzle(v128.load(tables, NIBBLES), low));
  return v128.xor(sum, i8x16.swizzle(v128.load(tables, NIBBLES + 16), high));
}

/** Takes 16 bytes from each of 16 starts, and writes a vector of their first bytes, one of their second, and so on. */
function transpose(src: usize, starts: usize, dst: usize): void {
  for (let i: usize = 0; i < 4; i++) {
    const at = starts + 4 * i;
    const a = src + load<u32>(at);
    const b = src + load<u32>(at, 16);
    const c = src + load<u32>(at, 32);
    const d = src + load<u32>(at, 48);
    inline.always(zipFour(a, b, c, d, dst + 16 * i, 64));
  }
  for (let at = dst; at < dst + 256; at += 64)
    inline.always(zipFour(at, at + 16, at + 32, at + 48, at, 16));
}

/** Interleaves the bytes of the vectors at four addresses, into four that are `step` apart. */
function zipFour(a: usize, b: usize, c: usize, d: usize, dst: usize, step: usize): void {
  const first = inline.always(zipFirst(v128.load(a), v128.load(b)));
  const second = inline.always(zipFirst(v128.load(c), v128.load(d)));
  const third = inline.always(zipLast(v128.load(a), v128.load(b)));
  const fourth = inline.always(zipLast(v128.load(c), v128.load(d)));
  v128.store(dst, inline.always(zipFirstPairs(first, second)));
  v128.store(dst + step, inline.always(zipLastPairs(first, second)));
  v128.store(dst + 2 * step, inline.always(zipFirstPairs(third, fourth)));
  v128.store(dst + 3 * step, inline.always(zipLastPairs(third, fourth)));
}
