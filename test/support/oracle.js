// The layouts done the naive way, one bit and one bigint at a time. It shares no code with src/.

import { readRuns } from "./runs-oracle.js";

export const bitsIn = (repr) => Number(repr.slice(1));
const isSigned = (repr) => repr.startsWith("i");
export const asRepr = (repr, value) => (bitsIn(repr) === 64 ? value : Number(value));

export function rangeOf(repr, bits = bitsIn(repr)) {
  const size = 2n ** BigInt(bits);
  return isSigned(repr) ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
}

export const within = (value, [min, max]) => value >= min && value <= max;
export const isVarint = ({ encoding }) => encoding === "varint" || encoding === "zigzag";

/** The values that a layout can store. */
export function storable(repr, layout) {
  return rangeOf(hasSign(repr, layout) ? "i" : "u", layout.bitWidth ?? bitsIn(layout.wire ?? repr));
}

const hasSign = (repr, layout) =>
  layout.encoding !== "rle" && (layout.signed ?? isSigned(layout.wire ?? repr));

/** Where each bit of the value at `position` is, least significant first, as [byte, bit]. */
function placesOf(repr, layout, position) {
  if (layout.rowLength !== undefined) {
    const { rowLength, rowStride, ...oneRow } = layout;
    const row = (layout.byteOffset ?? 0) + Math.floor(position / rowLength) * rowStride;
    return { ...placesOf(repr, { ...oneRow, byteOffset: row }, position % rowLength), row };
  }
  const { byteOffset = 0, bitOffset = 0, fieldOffset = 0, wire = repr } = layout;
  const size = bitsIn(wire) / 8;
  const { stride = size, bitWidth = size * 8 } = layout;
  const places = [];
  if (layout.encoding === "bitpacked") {
    const msb = layout.bitOrder === "msb";
    for (let i = 0; i < bitWidth; i++) {
      const bit = position * bitWidth + (msb ? bitWidth - 1 - i : i);
      places.push([byteOffset + Math.floor(bit / 8), msb ? 7 - (bit % 8) : bit % 8]);
    }
    const start = byteOffset + Math.floor((position * bitWidth) / 8);
    const end = byteOffset + Math.ceil(((position + 1) * bitWidth) / 8);
    return { places, record: start, start, end, recordEnd: end };
  }
  const record = byteOffset + position * stride;
  const start = record + fieldOffset;
  for (let bit = bitOffset; bit < bitOffset + bitWidth; bit++) {
    const byte = Math.floor(bit / 8);
    places.push([start + (layout.endian === "big" ? size - 1 - byte : byte), bit % 8]);
  }
  return { places, record, start, end: start + size, recordEnd: record + stride };
}

/** Every value and its byte, up to the byte at which the input is malformed, if it is. */
export function readValues(repr, layout, bytes) {
  if (bytes.length < (layout.byteOffset ?? 0)) return { found: [], malformedAt: bytes.length };
  if (layout.encoding === "rle") return readRuns(layout, bytes);
  return isVarint(layout) ? readVarints(repr, layout, bytes) : readFields(repr, layout, bytes);
}

function readFields(repr, layout, bytes) {
  const found = [];
  let usedUpTo = layout.byteOffset ?? 0;
  while (found.length !== layout.count) {
    const { places, record, row, start, end, recordEnd } = placesOf(repr, layout, found.length);
    const readsToEnd = layout.count === undefined;
    if (end > bytes.length && readsToEnd && row !== undefined) {
      const isClean = found.length % layout.rowLength === 0 && bytes.length <= row;
      return isClean ? { found } : { found, malformedAt: row };
    }
    if (end > bytes.length) {
      // Padding only ever fills up the last value's byte.
      const isClean = readsToEnd && usedUpTo === bytes.length;
      return isClean ? { found } : { found, malformedAt: Math.min(record, bytes.length) };
    }
    const digits = places.map(([byte, bit]) => (bytes[byte] >> bit) & 1).reverse();
    const isNegative = hasSign(repr, layout) && digits[0] === 1;
    const value = BigInt(`0b${digits.join("")}`) - (isNegative ? 2n ** BigInt(digits.length) : 0n);
    found.push({ value, byteOffset: start });
    if (readsToEnd && recordEnd > bytes.length) return { found, malformedAt: row ?? record };
    usedUpTo = recordEnd;
  }
  return { found };
}

function readVarints(repr, layout, bytes) {
  const found = [];
  let at = layout.byteOffset ?? 0;
  while (layout.count === undefined ? at < bytes.length : found.length < layout.count) {
    const byteOffset = at;
    let raw = 0n;
    do {
      if (at === bytes.length || at - byteOffset === 10) return { found, malformedAt: byteOffset };
      raw += BigInt(bytes[at] % 128) * 128n ** BigInt(at - byteOffset);
    } while (bytes[at++] >= 128);
    found.push({ value: varintValue(repr, layout, raw), byteOffset });
  }
  return { found };
}

function varintValue(repr, layout, raw) {
  if (layout.encoding === "zigzag") return raw % 2n === 0n ? raw / 2n : -(raw + 1n) / 2n;
  if (!isSigned(repr)) return raw;
  if (repr !== "i64" && within(raw, [2n ** 31n, 2n ** 32n - 1n])) return raw - 2n ** 32n;
  return within(raw, [2n ** 63n, 2n ** 64n - 1n]) ? raw - 2n ** 64n : raw;
}

/** What `decode` and `findUnknown` must give. `spec.indexOf` maps a bigint to its index. */
export function oracleDecode(spec, layout, bytes, onUnknown) {
  const { repr, names, indexOf } = spec;
  const { found, malformedAt } = readValues(repr, layout, bytes);
  const malformed = malformedAt !== undefined && {
    error: { name: "MalformedInputError", byteOffset: malformedAt },
  };
  const miss = found.findIndex(({ value }) => !indexOf.has(value));
  const firstUnknown = (miss < 0 && malformed) || miss;
  const column = { indices: [], variants: [], positions: [], values: [] };
  for (const [position, { value, byteOffset }] of found.entries()) {
    let index = indexOf.get(value);
    if (index === undefined) {
      if (onUnknown === "throw" || !within(value, rangeOf(repr))) {
        const error = { name: "InvalidValueError", value, position, byteOffset };
        return { decoded: { error }, firstUnknown };
      }
      column.positions.push(position);
      column.values.push(asRepr(repr, value));
      if (onUnknown === "skip") continue;
      index = onUnknown === "keep" ? names.length : names.indexOf(onUnknown.use);
    }
    column.indices.push(index);
    column.variants.push(names[index] ?? asRepr(repr, value));
  }
  return { decoded: malformed || column, firstUnknown };
}

/** `values` in the layout. Every other bit comes from `background(length)`. */
export function oracleEncode(repr, layout, values, background = (n) => new Uint8Array(n)) {
  const header = layout.byteOffset ?? 0;
  if (isVarint(layout)) {
    const body = values.flatMap((value) => varintBytes(layout, value));
    const bytes = background(header + body.length);
    bytes.set(body, header);
    return bytes;
  }
  const last = values.length - 1;
  const bytes = background(last < 0 ? header : placesOf(repr, layout, last).recordEnd);
  values.forEach((value, position) => {
    placesOf(repr, layout, position).places.forEach(([byte, bit], i) => {
      if ((value >> BigInt(i)) & 1n) bytes[byte] |= 1 << bit;
      else bytes[byte] &= ~(1 << bit);
    });
  });
  return bytes;
}

function varintBytes({ encoding }, value) {
  const zigzag = value < 0n ? -2n * value - 1n : 2n * value;
  let raw = encoding === "zigzag" ? zigzag : (value + 2n ** 64n) % 2n ** 64n;
  const bytes = [];
  for (; raw >= 128n; raw /= 128n) bytes.push(Number(raw % 128n) + 128);
  return [...bytes, Number(raw)];
}
