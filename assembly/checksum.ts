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
  const zeros = u32(extras != 0);
  for (let i: u32 = 0; i < count; i++) {
    const start = src + load<u32>(starts + 4 * i);
    const end = start + load<u32>(sizes + 4 * i) - rule.trailer;
    const word = load<u32>(end);
    const wanted =
      (rule.isSwapped ? bswap<u32>(word) >> spare : (word << spare) >> spare) ^ rule.xorOut;
    const from = start + rule.from;
    let state = rule.isCrc ? crc(from, end, zeros, rule.init, address) : sums(from, end, zeros);
    // A zero has stood in for the extra byte. What that adds does not depend on the others.
    const extra = zeros != 0 ? u32(load<u16>(extras + 2 * i)) : 0;
    if (rule.isCrc) {
      const fitting = load<u8>(address + ((state ^ wanted) >> (24 - spare)), INVERSE);
      state ^= load<u32>(address + 4 * select<u32>(fitting, extra, extra == ANY), TABLES);
    } else {
      const byte = select<u32>(wanted - state, extra, extra == ANY);
      state = ((state + (byte << 8)) & 0xff00) | ((state + byte) & 255);
    }
    if ((state << spare) >> spare != wanted) return i;
  }
  return count;
}

/** Each table has what a byte adds with that many more behind it. */
function eightBytes(bytes: u64, rule: usize): u32 {
  const low = u32(bytes);
  const high = u32(bytes >> 32);
  return (
    load<u32>(rule + 4 * (high >> 24), TABLES) ^
    load<u32>(rule + 4 * ((high >> 16) & 255), TABLES + 1024) ^
    load<u32>(rule + 4 * ((high >> 8) & 255), TABLES + 2048) ^
    load<u32>(rule + 4 * (high & 255), TABLES + 3072) ^
    (load<u32>(rule + 4 * (low >> 24), TABLES + 4096) ^
      load<u32>(rule + 4 * ((low >> 16) & 255), TABLES + 5120) ^
      (load<u32>(rule + 4 * ((low >> 8) & 255), TABLES + 6144) ^
        load<u32>(rule + 4 * (low & 255), TABLES + 7168)))
  );
}

/**
 * The CRC of the bytes up to `end`, and then of 0 or 1 `zeros`. The last one to eight bytes are one step, with
 * zeros before them. A loop over those would be mispredicted, and take as long as all the others.
 */
function crc(at: usize, end: usize, zeros: u32, state: u32, rule: usize): u32 {
  end += zeros;
  if (at == end) return state;
  for (; at + 8 < end; at += 8) state = inline.always(eightBytes(load<u64>(at) ^ state, rule));
  const gap = u64(8 * (at + 8 - end));
  const last = ((load<u64>(at) & (u64.MAX_VALUE >> gap >> (8 * zeros))) ^ state) << gap;
  return u32(u64(state >> 8) >> (56 - gap)) ^ inline.always(eightBytes(last, rule));
}

/**
 * As `crc`. The state has the sum of the bytes in its low byte, and the sum of those sums in the next. Both are
 * modulo 256, so each of 16 lanes keeps its own in a byte. A lane's weight is its distance from the end.
 */
function sums(at: usize, end: usize, zeros: u32): u32 {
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
  const sumOfSums = addLanes(i32x4.add(weighted, i32x4.shl(wordsOf(second), 4))) + zeros * sum;
  return ((sumOfSums & 255) << 8) | (sum & 255);
}

function wordsOf(bytes: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
}

function addLanes(words: v128): u32 {
  const halves = i32x4.add(words, i32x4.shuffle(words, words, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}
