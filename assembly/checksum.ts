// Checksums of whole messages. src/message/checksum.ts writes the rule, and does the same in JS.

import { byteTowards, crc, crcStep, crcsSideBySide, MAX_SIDE_BY_SIDE, stateAfter } from "./crc";

@unmanaged
class Rule {
  /** The bytes of the checksum, where in a message it starts to count, and how far from the end it lies. */
  size: u32;
  from: u32;
  trailer: u32;
  /** Whether its first byte is the highest of the state. */
  isSwapped: u32;
  isCrc: u32;
  init: u32;
  xorOut: u32;
}

/** The tables of a CRC follow the rule. */
const TABLES: usize = offsetof<Rule>();

/** As an extra byte, this passes if any would. */
const ANY: u32 = 256;

/** 16 messages side by side take as long as this many like the longest do one by one. */
const SIDE_BY_SIDE_COST: u32 = 5;

/**
 * Returns how many messages come before the first bad one. `extras` has 16 bits for each, or is 0. `scratch` has
 * 64 bytes for the states of 16, and then that of `crcsSideBySide`.
 */
export function checkMessages(
  src: usize,
  starts: usize,
  sizes: usize,
  count: u32,
  extras: usize,
  address: usize,
  scratch: usize,
): u32 {
  const rule = changetype<Rule>(address);
  for (let i: u32 = 0; i < count; i += 16) {
    const some = min<u32>(16, count - i);
    findStates(src + rule.from, starts + 4 * i, sizes + 4 * i, some, rule, scratch);
    const sound = countSound(
      src,
      starts + 4 * i,
      sizes + 4 * i,
      some,
      extras && extras + 2 * i,
      rule,
      scratch,
    );
    if (sound < some) return i + sound;
  }
  return count;
}

/** Writes the state of each message's checksum, before any extra byte. */
function findStates(
  src: usize,
  starts: usize,
  sizes: usize,
  count: u32,
  rule: Rule,
  dst: usize,
): void {
  const unchecked = rule.from + rule.trailer;
  let longest: u32 = 0;
  for (let i: u32 = 0; i < 4 * count; i += 4) longest = max(longest, load<u32>(sizes + i));
  const total = load<u32>(starts + 4 * count - 4) - load<u32>(starts);
  if (
    rule.isCrc &&
    count == 16 &&
    longest <= MAX_SIDE_BY_SIDE &&
    total > SIDE_BY_SIDE_COST * longest
  ) {
    if (rule.size <= 2) findSideBySide<u16>(src, starts, sizes, longest, rule, dst);
    else findSideBySide<u32>(src, starts, sizes, longest, rule, dst);
    return;
  }
  for (let i: u32 = 0; i < 4 * count; i += 4) {
    const at = src + load<u32>(starts + i);
    const end = at + load<u32>(sizes + i) - unchecked;
    store<u32>(
      dst + i,
      rule.isCrc ? crc(at, end, rule.init, changetype<usize>(rule) + TABLES) : sums(at, end),
    );
  }
}

function findSideBySide<State>(
  src: usize,
  starts: usize,
  sizes: usize,
  longest: u32,
  rule: Rule,
  dst: usize,
): void {
  const unchecked = rule.from + rule.trailer;
  crcsSideBySide<State>(
    src,
    starts,
    longest - unchecked,
    rule.init,
    changetype<usize>(rule) + TABLES,
    dst + 64,
  );
  for (let i: u32 = 0; i < 16; i++)
    store<u32>(
      dst + 4 * i,
      inline.always(stateAfter<State>(load<u32>(sizes + 4 * i) - unchecked, i, dst + 64)),
    );
}

function countSound(
  src: usize,
  starts: usize,
  sizes: usize,
  count: u32,
  extras: usize,
  rule: Rule,
  states: usize,
): u32 {
  const tables = changetype<usize>(rule) + TABLES;
  const spare = 32 - 8 * rule.size;
  const ends = src - rule.trailer;
  for (let i: u32 = 0; i < count; i++) {
    const word = load<u32>(ends + load<u32>(starts + 4 * i) + load<u32>(sizes + 4 * i));
    const wanted =
      (rule.isSwapped ? bswap<u32>(word) >> spare : (word << spare) >> spare) ^ rule.xorOut;
    let state = load<u32>(states + 4 * i);
    if (extras != 0) {
      let extra = u32(load<u16>(extras + 2 * i));
      if (extra == ANY)
        extra = rule.isCrc ? byteTowards(state, wanted >> (24 - spare), tables) : wanted - state;
      state = rule.isCrc
        ? inline.always(crcStep(state, extra, tables))
        : inline.always(sumsStep(state, extra));
    }
    if ((state ^ wanted) << spare != 0) return i;
  }
  return count;
}

/** The state has the sum of the bytes in its low byte, and the sum of those sums in the next. */
function sumsStep(state: u32, byte: u32): u32 {
  const sum = (state + byte) & 255;
  return (state & 0xff00) + (sum << 8) + sum;
}

/** Both sums are modulo 256, so each of 16 lanes keeps its own in a byte. A lane's weight is its distance from the end. */
function sums(at: usize, end: usize): u32 {
  // Zeros before the first byte change neither sum, so the first step takes the bytes that are left over.
  const gap = (at - end) & 15;
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let first = i8x16.splat(0);
  let second = first;
  let mask = i8x16.ge_s(lanes, i8x16.splat(i8(gap)));
  for (at -= gap; at < end; at += 16) {
    second = i8x16.add(second, first);
    first = i8x16.add(first, v128.and(v128.load(at), mask));
    mask = i8x16.splat(-1);
  }
  const weighted = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(first), i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
    i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(first), i16x8(8, 7, 6, 5, 4, 3, 2, 1)),
  );
  const sum = addLanes(wordsOf(first));
  const sumOfSums = addLanes(i32x4.add(weighted, i32x4.shl(wordsOf(second), 4)));
  return ((sumOfSums & 255) << 8) | (sum & 255);
}

function wordsOf(bytes: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
}

function addLanes(words: v128): u32 {
  const halves = i32x4.add(words, i32x4.shuffle(words, words, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}
