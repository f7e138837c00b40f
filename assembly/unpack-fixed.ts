// Fixed-size values to lanes, in up to three steps: gather, swap, extract.

/** Copies one field out of each record. It stops exactly, since a stride can be huge. */
function gather<T>(src: usize, dst: usize, count: usize, stride: usize): void {
  const end = dst + count * sizeof<T>();
  for (; dst + 4 * sizeof<T>() <= end; dst += 4 * sizeof<T>()) {
    store<T>(dst, load<T>(src));
    store<T>(dst, load<T>(src + stride), sizeof<T>());
    store<T>(dst, load<T>(src + 2 * stride), 2 * sizeof<T>());
    store<T>(dst, load<T>(src + 3 * stride), 3 * sizeof<T>());
    src += 4 * stride;
  }
  for (; dst < end; dst += sizeof<T>()) {
    store<T>(dst, load<T>(src));
    src += stride;
  }
}

export function gather8(src: usize, dst: usize, count: usize, stride: usize): void {
  gather<u8>(src, dst, count, stride);
}

export function gather16(src: usize, dst: usize, count: usize, stride: usize): void {
  gather<u16>(src, dst, count, stride);
}

export function gather32(src: usize, dst: usize, count: usize, stride: usize): void {
  gather<u32>(src, dst, count, stride);
}

export function gather64(src: usize, dst: usize, count: usize, stride: usize): void {
  gather<u64>(src, dst, count, stride);
}

/**
 * Reverses the bytes of each lane in place. Byte i comes from byte i ^ (size - 1):
 *
 *     size 4:  3 2 1 0 | 7 6 5 4 | ...
 */
export function swapBytes(ptr: usize, count: usize, size: usize): void {
  const identity = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const order = v128.xor(identity, i8x16.splat(i8(size - 1)));
  const end = ptr + count * size;
  do {
    v128.store(ptr, i8x16.swizzle(v128.load(ptr), order));
    v128.store(ptr, i8x16.swizzle(v128.load(ptr, 16), order), 16);
    v128.store(ptr, i8x16.swizzle(v128.load(ptr, 32), order), 32);
    v128.store(ptr, i8x16.swizzle(v128.load(ptr, 48), order), 48);
    ptr += 64;
  } while (ptr < end);
}

/**
 * Replaces each lane by a bit field of it. One 64-bit shift serves every lane width, since the mask
 * removes what crosses over from a neighbour. (x ^ sign) - sign extends the sign, if there is one.
 */
function extract<T>(ptr: usize, count: usize, offset: i32, width: i32, signed: bool): void {
  const mask = v128.splat<T>(<T>(u64.MAX_VALUE >> (64 - width)));
  const sign = v128.splat<T>(<T>(u64(signed) << (width - 1)));
  const end = ptr + count * sizeof<T>();
  do {
    inline.always(extractVector<T>(ptr, offset, mask, sign));
    inline.always(extractVector<T>(ptr + 16, offset, mask, sign));
    inline.always(extractVector<T>(ptr + 32, offset, mask, sign));
    inline.always(extractVector<T>(ptr + 48, offset, mask, sign));
    ptr += 64;
  } while (ptr < end);
}

function extractVector<T>(ptr: usize, offset: i32, mask: v128, sign: v128): void {
  const field = v128.and(i64x2.shr_u(v128.load(ptr), offset), mask);
  v128.store(ptr, v128.sub<T>(v128.xor(field, sign), sign));
}

export function extract8(ptr: usize, count: usize, offset: i32, width: i32, signed: bool): void {
  extract<u8>(ptr, count, offset, width, signed);
}

export function extract16(ptr: usize, count: usize, offset: i32, width: i32, signed: bool): void {
  extract<u16>(ptr, count, offset, width, signed);
}

export function extract32(ptr: usize, count: usize, offset: i32, width: i32, signed: bool): void {
  extract<u32>(ptr, count, offset, width, signed);
}

export function extract64(ptr: usize, count: usize, offset: i32, width: i32, signed: bool): void {
  extract<u64>(ptr, count, offset, width, signed);
}

/**
 * Takes 16-bit lanes straight to bytes, as (lane >> shift) & mask, with half of the stores that
 * `extract` or `swapBytes` make, and no narrowing after it. Gives up, returning false, at a lane
 * with a `forbidden` bit.
 */
export function shrinkToBytes(
  src: usize,
  dst: usize,
  count: usize,
  shift: i32,
  mask: i32,
  forbidden: i32,
): bool {
  const factors = i16x8.splat(i16(i32(1) << max<i32>(8 - shift, 0)));
  const rest = max(shift - 8, 0);
  const masks = i8x16.splat(i8(mask));
  const forbiddenBits = i16x8.splat(i16(forbidden));
  const end = src + count * 2;
  // Stale lanes must not make it give up.
  memory.fill(end, 0, 64);
  do {
    const a = v128.load(src);
    const b = v128.load(src, 16);
    const c = v128.load(src, 32);
    const d = v128.load(src, 48);
    v128.store(dst, inline.always(shrinkPair(a, b, factors, rest, masks)));
    v128.store(dst, inline.always(shrinkPair(c, d, factors, rest, masks)), 16);
    if (v128.any_true(v128.and(v128.or(v128.or(a, b), v128.or(c, d)), forbiddenBits))) return false;
    src += 64;
    dst += 32;
  } while (src < end);
  return true;
}

/** A shift by a variable is slow. So a multiplication moves the field into each lane's top byte. */
function shrinkPair(a: v128, b: v128, factors: v128, rest: i32, masks: v128): v128 {
  const tops = i8x16.narrow_i16x8_u(
    i16x8.shr_u(i16x8.mul(a, factors), 8),
    i16x8.shr_u(i16x8.mul(b, factors), 8),
  );
  return v128.and(i16x8.shr_u(tops, rest), masks);
}
