// Checksums of whole messages. src/message/checksum.ts writes the rule, and does the same in JS.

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

/** Eight tables of 256 words follow the rule, and then the index of each highest byte in the first. */
const TABLES: usize = offsetof<Rule>();
const INVERSE: usize = TABLES + 8 * 1024;

/** As an extra byte, this passes if any would. */
const ANY: u32 = 256;

/** Returns how many messages come before the first bad one. `extras` has 16 bits for each, or is 0. */
export function checkMessages(
  src: usize,
  starts: usize,
  sizes: usize,
  count: u32,
  extras: usize,
  address: usize,
): u32 {
  const rule = changetype<Rule>(address);
  const spare = 32 - 8 * rule.size;
  for (let i: u32 = 0; i < count; i++) {
    const start = src + load<u32>(starts + 4 * i);
    const end = start + load<u32>(sizes + 4 * i) - rule.trailer;
    const word = load<u32>(end);
    const wanted =
      (rule.isSwapped ? bswap<u32>(word) >> spare : (word << spare) >> spare) ^ rule.xorOut;
    let state = rule.isCrc
      ? crc(start + rule.from, end, rule.init, address)
      : sums(start + rule.from, end);
    if (extras != 0) {
      const extra = u32(load<u16>(extras + 2 * i));
      state = rule.isCrc
        ? crcStep(
            state,
            extra == ANY ? state ^ load<u8>(address + (wanted >> (24 - spare)), INVERSE) : extra,
            address,
          )
        : sumsStep(state, extra == ANY ? wanted - state : extra);
    }
    if ((state << spare) >> spare != wanted) return i;
  }
  return count;
}

function entry(rule: usize, table: usize, byte: u32): u32 {
  return load<u32>(rule + 1024 * table + 4 * (byte & 255), TABLES);
}

function crcStep(state: u32, byte: u32, rule: usize): u32 {
  return (state >> 8) ^ entry(rule, 0, state ^ byte);
}

/** Eight bytes a step. Each table has what a byte adds with that many more behind it. */
function crc(at: usize, end: usize, state: u32, rule: usize): u32 {
  for (; at + 8 <= end; at += 8) {
    const low = load<u32>(at) ^ state;
    const high = load<u32>(at, 4);
    state = entry(rule, 3, high) ^ entry(rule, 2, high >> 8) ^ entry(rule, 1, high >> 16);
    state ^= entry(rule, 0, high >> 24) ^ entry(rule, 7, low) ^ entry(rule, 6, low >> 8);
    state ^= entry(rule, 5, low >> 16) ^ entry(rule, 4, low >> 24);
  }
  for (; at < end; at++) state = crcStep(state, load<u8>(at), rule);
  return state;
}

/** The state has the sum of the bytes in its low byte, and the sum of those sums in the next. */
function sumsStep(state: u32, byte: u32): u32 {
  const sum = (state + byte) & 255;
  return (state & 0xff00) + (sum << 8) + sum;
}

/** Both sums are modulo 256, so each of 16 lanes keeps its own in a byte. A lane's weight is its distance from the end. */
function sums(at: usize, end: usize): u32 {
  let first = i8x16.splat(0);
  let second = first;
  for (; at + 16 <= end; at += 16) {
    second = i8x16.add(second, first);
    first = i8x16.add(first, v128.load(at));
  }
  const weighted = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(first), i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
    i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(first), i16x8(8, 7, 6, 5, 4, 3, 2, 1)),
  );
  let sum = addLanes(wordsOf(first));
  let sumOfSums = addLanes(i32x4.add(weighted, i32x4.shl(wordsOf(second), 4)));
  for (; at < end; at++) {
    sum += load<u8>(at);
    sumOfSums += sum;
  }
  return ((sumOfSums & 255) << 8) | (sum & 255);
}

function wordsOf(bytes: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
}

function addLanes(words: v128): u32 {
  const halves = i32x4.add(words, i32x4.shuffle(words, words, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}
