// Seeded enums and inputs, made without enumwire's `encode`.

export type Random = (limit: number) => number;

/** Gives whole numbers below a limit, the same ones on every run. */
export function seeded(): Random {
  let state = 0x2545f491;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

export function sequence(count: number, first = 1): number[] {
  return Array.from({ length: count }, (_, i) => first + i);
}

/** The values of the enum that most shapes use. */
export const TWELVE: readonly number[] = sequence(12);

/** Distinct values below `limit`, in no order. */
export function scattered(count: number, limit: number): number[] {
  const random = seeded();
  const values = new Set<number>();
  while (values.size < count) values.add(random(limit));
  return [...values];
}

export function tableOf(values: readonly number[]): Record<string, number> {
  return Object.fromEntries(values.map((value, i) => [`V${i}`, value]));
}

export interface Mix {
  /** The share of values from 100 to 199, which no enum here names. */
  readonly unknownShare?: number;
  /** The mean length of a patch of one value. */
  readonly patch?: number;
}

/** `length` of the values in random order. List a value several times to make it common. */
export function draw(values: readonly number[], length: number, mix: Mix = {}): Uint32Array {
  const { unknownShare = 0, patch = 1 } = mix;
  const random = seeded();
  const drawn = new Uint32Array(length);
  for (let at = 0; at < length; ) {
    const isUnknown = random(1000) < unknownShare * 1000;
    const value = isUnknown ? 100 + random(100) : values[random(values.length)];
    // Most patches are short, and one in eight is long.
    const longest = random(8) === 0 ? 9 * (patch - 1) : patch - 1;
    for (let left = 1 + random(longest + 1); left > 0 && at < length; left--) drawn[at++] = value;
  }
  return drawn;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** For a loop that takes four bytes at a time. */
export function foursOf({ buffer, byteLength }: ArrayBufferView): Int32Array {
  return new Int32Array(buffer, 0, byteLength >> 2);
}

export function viewOf({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** Least significant bit first. */
export function packBits(values: ArrayLike<number>, width: number): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((values.length * width) / 8));
  for (let bit = 0; bit < values.length * width; bit++) {
    bytes[bit >> 3] |= ((values[Math.floor(bit / width)] >> (bit % width)) & 1) << (bit & 7);
  }
  return bytes;
}

export function packVarints(values: Iterable<number>): Uint8Array {
  const bytes: number[] = [];
  for (let value of values) {
    for (; value > 127; value >>>= 7) bytes.push((value & 127) | 128);
    bytes.push(value);
  }
  return Uint8Array.from(bytes);
}

/** A Parquet page of `count` values of three variants, at two bits each. */
export function parquetPage(count: number, mostGroups: number, mostRepeats: number): Uint8Array {
  const random = seeded();
  const bytes: number[] = [];
  for (let written = 0; written < count; ) {
    const groups = 1 + random(mostGroups);
    const values = Array.from({ length: 8 * groups }, () => random(3));
    bytes.push(...packVarints([2 * groups + 1]), ...packBits(values, 2));
    written += values.length;
    const repeats = Math.min(8 + random(mostRepeats - 7), count - written);
    if (repeats <= 0) continue;
    bytes.push(...packVarints([2 * repeats]), random(3));
    written += repeats;
  }
  return Uint8Array.from(bytes);
}
