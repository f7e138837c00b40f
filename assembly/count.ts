// Histograms of indices. Each adds to the 32-bit counters at `totals`, and stops exactly at `count`.

/**
 * For a few variants: compare with each index and subtract the result, which is -1 for a match, from
 * counters of one byte. Four indices share each load. `slots` rounds up to a multiple of four.
 */
export function countFew(src: usize, count: usize, totals: usize, slots: u32): void {
  const end = src + (count & ~15);
  while (src < end) {
    // A byte counts up to 255.
    const stop = min(end, src + 255 * 16);
    for (let index: u32 = 0; index < slots; index += 4) countFour(src, stop, totals, index);
    src = stop;
  }
  countMany8(src, count & 15, totals);
}

function countFour(src: usize, end: usize, totals: usize, first: u32): void {
  const indexA = i8x16.splat(i8(first));
  const indexB = i8x16.splat(i8(first + 1));
  const indexC = i8x16.splat(i8(first + 2));
  const indexD = i8x16.splat(i8(first + 3));
  let a = i8x16.splat(0);
  let b = a;
  let c = a;
  let d = a;
  do {
    const indices = v128.load(src);
    a = i8x16.sub(a, i8x16.eq(indices, indexA));
    b = i8x16.sub(b, i8x16.eq(indices, indexB));
    c = i8x16.sub(c, i8x16.eq(indices, indexC));
    d = i8x16.sub(d, i8x16.eq(indices, indexD));
    src += 16;
  } while (src < end);
  addTo(totals + first * 4, a);
  addTo(totals + first * 4 + 4, b);
  addTo(totals + first * 4 + 8, c);
  addTo(totals + first * 4 + 12, d);
}

function addTo(total: usize, counters: v128): void {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counters));
  const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  const high = i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
  store<u32>(total, load<u32>(total) + low + high);
}

/** For any number of variants: one increment a value. */
function countMany<T>(src: usize, count: usize, totals: usize): void {
  for (const end = src + count * sizeof<T>(); src < end; src += sizeof<T>()) {
    const total = totals + usize(load<T>(src)) * 4;
    store<u32>(total, load<u32>(total) + 1);
  }
}

export function countMany8(src: usize, count: usize, totals: usize): void {
  countMany<u8>(src, count, totals);
}

export function countMany16(src: usize, count: usize, totals: usize): void {
  countMany<u16>(src, count, totals);
}
