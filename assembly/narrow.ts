// Wide lanes to bytes, so that the byte look-ups serve every width.

/** The short cut for enums from -127 to 126: lanes of `size` 2 or 4 to the nearest signed byte. */
export function saturate(src: usize, dst: usize, count: usize, size: usize): void {
  if (size == 2) saturateAs<u16>(src, dst, count);
  else saturateAs<u32>(src, dst, count);
}

function saturateAs<T>(src: usize, dst: usize, count: usize): void {
  const end = dst + count;
  do {
    v128.store(dst, inline.always(saturateSixteen<T>(src)));
    v128.store(dst, inline.always(saturateSixteen<T>(src + 16 * sizeof<T>())), 16);
    src += 32 * sizeof<T>();
    dst += 32;
  } while (dst < end);
}

function saturateSixteen<T>(src: usize): v128 {
  if (sizeof<T>() == 2) return i8x16.narrow_i16x8_s(v128.load(src), v128.load(src, 16));
  return i8x16.narrow_i16x8_s(
    i16x8.narrow_i32x4_s(v128.load(src), v128.load(src, 16)),
    i16x8.narrow_i32x4_s(v128.load(src, 32), v128.load(src, 48)),
  );
}

/**
 * For any enum that lies within 255 values: each byte is the lane's distance above `base`, or 255 if
 * that is more. A lane below `base` wraps around, and so gives 255 too.
 */
export function narrow(src: usize, dst: usize, count: usize, base: u64, size: usize): void {
  if (size == 2) narrow16(src, dst, count, base);
  else if (size == 4) narrow32(src, dst, count, base);
  else narrow64(src, dst, count, base);
}

function narrow16(src: usize, dst: usize, count: usize, base: u64): void {
  const bases = i16x8.splat(i16(base));
  const top = i16x8.splat(255);
  const end = dst + count;
  do {
    const a = i16x8.min_u(i16x8.sub(v128.load(src), bases), top);
    const b = i16x8.min_u(i16x8.sub(v128.load(src, 16), bases), top);
    const c = i16x8.min_u(i16x8.sub(v128.load(src, 32), bases), top);
    const d = i16x8.min_u(i16x8.sub(v128.load(src, 48), bases), top);
    v128.store(dst, i8x16.narrow_i16x8_u(a, b));
    v128.store(dst, i8x16.narrow_i16x8_u(c, d), 16);
    src += 64;
    dst += 32;
  } while (dst < end);
}

function narrow32(src: usize, dst: usize, count: usize, base: u64): void {
  const bases = i32x4.splat(i32(base));
  const top = i32x4.splat(255);
  const end = dst + count;
  do {
    const a = i32x4.min_u(i32x4.sub(v128.load(src), bases), top);
    const b = i32x4.min_u(i32x4.sub(v128.load(src, 16), bases), top);
    const c = i32x4.min_u(i32x4.sub(v128.load(src, 32), bases), top);
    const d = i32x4.min_u(i32x4.sub(v128.load(src, 48), bases), top);
    v128.store(dst, i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_u(a, b), i16x8.narrow_i32x4_u(c, d)));
    src += 64;
    dst += 16;
  } while (dst < end);
}

/**
 * There is no 64-bit minimum or narrowing. But saturating both halves of a lane to 16 bits leaves a
 * 32-bit lane that is small only if the whole was, and that narrows as usual:
 *
 *     lo32 hi32  ->  lo16 hi16  ->  16 bits  ->  8 bits
 */
function narrow64(src: usize, dst: usize, count: usize, base: u64): void {
  const bases = i64x2.splat(base);
  const top = i16x8.splat(255);
  const end = dst + count;
  do {
    const a = i16x8.min_u(inline.always(narrowEight(src, bases)), top);
    const b = i16x8.min_u(inline.always(narrowEight(src + 64, bases)), top);
    v128.store(dst, i8x16.narrow_i16x8_u(a, b));
    src += 128;
    dst += 16;
  } while (dst < end);
}

/** Signed saturation keeps 0 to 32767 as they are, and never turns anything else into 0 to 254. */
function narrowEight(src: usize, bases: v128): v128 {
  const a = i64x2.sub(v128.load(src), bases);
  const b = i64x2.sub(v128.load(src, 16), bases);
  const c = i64x2.sub(v128.load(src, 32), bases);
  const d = i64x2.sub(v128.load(src, 48), bases);
  return i16x8.narrow_i32x4_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
}
