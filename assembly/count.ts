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
  countEach<u8>(src, count & 15, totals);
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

/**
 * For any bytes. Real data repeats a value, and each increment of one counter would wait for the
 * last. So the bytes take turns among eight tables at `scratch`, and 16 equal ones count as one step.
 */
export function countBytes(src: usize, count: usize, totals: usize, scratch: usize): void {
  memory.fill(scratch, 0, 8 * 1024);
  for (const end = src + (count & ~15); src < end; src += 16) {
    if (i8x16.all_true(i8x16.eq(v128.load(src), v128.load8_splat(src)))) {
      inline.always(add(scratch, load<u8>(src), 16));
    } else {
      inline.always(countEight(src, scratch));
      inline.always(countEight(src + 8, scratch));
    }
  }
  countEach<u8>(src, count & 15, totals);
  for (let at: usize = 0; at < 8 * 1024; at += 16) {
    const total = totals + (at & 1023);
    v128.store(total, i32x4.add(v128.load(total), v128.load(scratch + at)));
  }
}

function countEight(src: usize, tables: usize): void {
  inline.always(add(tables, load<u8>(src), 1));
  inline.always(add(tables + 1024, load<u8>(src, 1), 1));
  inline.always(add(tables + 2048, load<u8>(src, 2), 1));
  inline.always(add(tables + 3072, load<u8>(src, 3), 1));
  inline.always(add(tables + 4096, load<u8>(src, 4), 1));
  inline.always(add(tables + 5120, load<u8>(src, 5), 1));
  inline.always(add(tables + 6144, load<u8>(src, 6), 1));
  inline.always(add(tables + 7168, load<u8>(src, 7), 1));
}

/** For 16-bit indices. Eight equal ones count as one step. */
export function countWords(src: usize, count: usize, totals: usize): void {
  for (const end = src + (count & ~7) * 2; src < end; src += 16) {
    const isRun = i8x16.all_true(i8x16.eq(v128.load(src), v128.load16_splat(src)));
    if (isRun) inline.always(add(totals, load<u16>(src), 8));
    else inline.always(countEach<u16>(src, 8, totals));
  }
  countEach<u16>(src, count & 7, totals);
}

function countEach<T>(src: usize, count: usize, totals: usize): void {
  for (const end = src + count * sizeof<T>(); src < end; src += sizeof<T>()) {
    inline.always(add(totals, load<T>(src), 1));
  }
}

function add(totals: usize, index: usize, amount: u32): void {
  const total = totals + index * 4;
  store<u32>(total, load<u32>(total) + amount);
}
