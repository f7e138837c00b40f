// Numbers items in the order in which they first appear. src/engine/heap-tables.ts describes the table.

const HEADER: usize = 64;

/**
 * Writes `firstNumber` plus the number of the item in each of the chosen `rows`, in `keySize` bytes. An item has
 * 4 bytes, or a multiple of 8. Returns false, part of the way through, if the table is full.
 */
export function intern(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  size: usize,
  table: usize,
  capacity: u32,
  firstNumber: u32,
  keySize: usize,
): bool {
  return size == 4
    ? internAs<u32>(src, dst, count, rows, size, table, capacity, firstNumber, keySize)
    : internAs<u64>(src, dst, count, rows, size, table, capacity, firstNumber, keySize);
}

function internAs<Unit>(
  src: usize,
  dst: usize,
  count: usize,
  rows: usize,
  size: usize,
  table: usize,
  capacity: u32,
  firstNumber: u32,
  keySize: usize,
): bool {
  const items = table + HEADER + 16 * capacity;
  const shift = clz(capacity) - 1;
  for (let first: usize = 0; first < count; first += 64) {
    for (let left = load<u64>(rows + first / 8); left != 0; left &= left - 1) {
      const row = first + usize(ctz(left));
      const item = src + row * size;
      let slot = inline.always(hashOf<Unit>(item, size)) >> shift;
      let taken = load<u32>(table + 4 * slot, HEADER);
      while (
        taken != 0 &&
        !inline.always(areEqual<Unit>(item, items + usize(taken - 1) * size, size))
      ) {
        slot = (slot + 1) & (4 * capacity - 1);
        taken = load<u32>(table + 4 * slot, HEADER);
      }
      if (taken == 0) {
        taken = load<u32>(table) + 1;
        if (taken > capacity) return false;
        inline.always(copyItem<Unit>(item, items + usize(taken - 1) * size, size));
        store<u32>(table + 4 * slot, taken, HEADER);
        store<u32>(table, taken);
      }
      const key = firstNumber + taken - 1;
      if (keySize == 1) store<u8>(dst + row, key);
      else if (keySize == 2) store<u16>(dst + 2 * row, key);
      else store<u32>(dst + 4 * row, key);
    }
  }
  return true;
}

/** The same as in src/engine/js/keys.ts, since the engines take turns on one table. */
function hashOf<Unit>(item: usize, size: usize): u32 {
  const end = item + size;
  let hash: u32 = 0;
  do {
    hash = inline.always(mix(hash, load<u32>(item)));
    if (sizeof<Unit>() == 8) hash = inline.always(mix(hash, load<u32>(item, 4)));
    item += sizeof<Unit>();
  } while (sizeof<Unit>() == 8 && item < end);
  return hash * 0x85ebca6b;
}

function mix(hash: u32, word: u32): u32 {
  const product = (hash ^ word) * 0x9e3779b1;
  return product ^ (product >> 15);
}

function areEqual<Unit>(a: usize, b: usize, size: usize): bool {
  let differences = load<Unit>(a) ^ load<Unit>(b);
  for (let at: usize = 8; sizeof<Unit>() == 8 && at < size; at += 8) {
    differences |= load<Unit>(a + at) ^ load<Unit>(b + at);
  }
  return differences == 0;
}

function copyItem<Unit>(src: usize, dst: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += sizeof<Unit>())
    store<Unit>(dst + at, load<Unit>(src + at));
}
