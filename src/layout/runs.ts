// The header of one run of Parquet's hybrid of repeated and bit-packed runs.

const MAX_HEADER_BYTES = 5;

/** The most values in a repeated run, since its header has 32 bits. */
export const MAX_REPEATS: number = 2 ** 31 - 1;

export interface StoredRun {
  readonly length: number;
  /** The value that repeats. It is undefined for a packed run, unless the values have no bits. */
  readonly value: number | undefined;
  /** The byte after the header. */
  readonly body: number;
  readonly end: number;
}

export function repeatedValueSize(bitWidth: number): number {
  return (bitWidth + 7) >> 3;
}

/**
 * The run at byte `at`, or what is wrong with it. It is undefined if the bytes end before its first
 * value does.
 */
export function readRun(
  bytes: Uint8Array,
  at: number,
  bitWidth: number,
): StoredRun | string | undefined {
  let header = 0;
  let body = at;
  for (let more = true, scale = 1; more; scale *= 128) {
    if (body >= bytes.length) return undefined;
    const byte = bytes[body++];
    if (body - at === MAX_HEADER_BYTES && byte > 15) return "has a header of over 32 bits";
    header += (byte & 127) * scale;
    more = byte > 127;
  }
  const half = header >>> 1;
  if (half === 0) return "has no values";
  const size = repeatedValueSize(bitWidth);
  if (body + size > bytes.length) return undefined;
  if (header & 1) {
    return {
      length: 8 * half,
      value: bitWidth === 0 ? 0 : undefined,
      body,
      end: body + half * bitWidth,
    };
  }
  let value = 0;
  for (let i = size - 1; i >= 0; i--) value = value * 256 + bytes[body + i];
  if (value >= 2 ** bitWidth) return `repeats ${value}, which is wider than bitWidth ${bitWidth}`;
  return { length: half, value, body, end: body + size };
}

/** Writes the header of a run, and returns where it ends. Without `bytes`, it only measures. */
export function writeHeader(bytes: Uint8Array | undefined, at: number, header: number): number {
  for (let rest = header; ; rest >>>= 7) {
    if (bytes) bytes[at] = rest > 127 ? rest | 128 : rest;
    at++;
    if (rest <= 127) return at;
  }
}

/** The same for a whole repeated run. */
export function writeRepeated(
  bytes: Uint8Array | undefined,
  at: number,
  length: number,
  value: number,
  bitWidth: number,
): number {
  const body = writeHeader(bytes, at, 2 * length);
  const size = repeatedValueSize(bitWidth);
  for (let i = 0; bytes && i < size; i++) bytes[body + i] = value >>> (8 * i);
  return body + size;
}
