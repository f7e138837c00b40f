// The "RLE/Bit-Packing Hybrid" of Parquet's Encodings.md, one bit at a time. It shares no code with src/.

/** Every value and its byte, up to the byte at which the input is malformed, if it is. */
export function readRuns({ byteOffset = 0, bitWidth, count }, bytes) {
  const found = [];
  const size = Math.ceil(bitWidth / 8);
  const bitsAt = (first, length) =>
    Array.from(
      { length },
      (_, i) => (bytes[Math.floor((first + i) / 8)] >> ((first + i) % 8)) & 1,
    ).reduce((value, bit, i) => value + (BigInt(bit) << BigInt(i)), 0n);
  for (let at = byteOffset; found.length < count; ) {
    const start = at;
    const malformed = { found, malformedAt: Math.min(start, bytes.length) };
    let header = 0;
    do {
      if (at >= bytes.length || at - start === 5) return malformed;
      header += (bytes[at] % 128) * 128 ** (at - start);
    } while (bytes[at++] >= 128);
    if (header < 2 || header >= 2 ** 32 || at + size > bytes.length) return malformed;

    const isPacked = header % 2 === 1;
    const length = isPacked ? 4 * (header - 1) : header / 2;
    for (let i = 0; i < length && found.length < count; i++) {
      const bit = 8 * at + (isPacked ? i * bitWidth : 0);
      const byte = Math.floor(bit / 8);
      if (bit + bitWidth > 8 * bytes.length) return { found, malformedAt: byte };
      const value = bitsAt(bit, isPacked ? bitWidth : 8 * size);
      if (value >> BigInt(bitWidth)) return malformed;
      found.push({ value, byteOffset: bitWidth === 0 ? start : byte });
    }
    at += isPacked ? (length * bitWidth) / 8 : size;
  }
  return { found };
}

/** As many values, but some repeat: a few times, for more than a vector, or for more than a window. */
export function withRepeats(values, random) {
  const longest = random.pick([1, 12, 200, values.length]);
  const result = [];
  for (const value of values) {
    const times = random.chance(0.3) ? 1 + random.below(longest) : 1;
    for (let i = 0; i < times && result.length < values.length; i++) result.push(value);
  }
  return result;
}

/** The values as runs of random kinds and lengths, as some writer might choose them. */
export function writeRuns({ bitWidth }, values, random) {
  const bytes = [];
  const putHeader = (header) => {
    for (let rest = header; ; rest = Math.floor(rest / 128)) {
      if (rest < 128) return bytes.push(rest);
      bytes.push((rest % 128) + 128);
    }
  };
  const putBits = (items, width) => {
    const bits = items.flatMap((item) =>
      Array.from({ length: width }, (_, i) => Number((item >> BigInt(i)) & 1n)),
    );
    for (let i = 0; i < bits.length; i += 8) {
      bytes.push(
        Number.parseInt(
          bits
            .slice(i, i + 8)
            .reverse()
            .join(""),
          2,
        ),
      );
    }
  };
  const mostGroups = random.pick([1, 4, 70, 5000]);
  for (let at = 0; at < values.length; ) {
    let repeats = 1;
    while (values[at + repeats] === values[at]) repeats++;
    if (random.chance(repeats > 4 ? 0.9 : 0.3)) {
      putHeader(2 * repeats);
      putBits([values[at]], 8 * Math.ceil(bitWidth / 8));
      at += repeats;
    } else {
      const groups = 1 + random.below(mostGroups);
      putHeader(2 * groups + 1);
      putBits(values.slice(at, at + 8 * groups), bitWidth);
      at += 8 * groups;
    }
  }
  return bytes;
}
