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
  if (isFloat(layout)) return rangeOf("i", layout.wire === "f32" ? 25 : 54);
  return rangeOf(hasSign(repr, layout) ? "i" : "u", layout.bitWidth ?? bitsIn(layout.wire ?? repr));
}

const isFloat = ({ wire }) => wire === "f32" || wire === "f64";

function hasSign(repr, { encoding, signed, wire, bitWidth, dictionary }) {
  if (encoding === "rle" || bitWidth === 0) return false;
  if (encoding === "bitpacked") return signed ?? (isSigned(repr) && !dictionary);
  return signed ?? isSigned(wire ?? repr);
}

/** The same bits, as the other of a float and an unsigned integer. */
function recast(layout, value, isToFloat) {
  const view = new DataView(new ArrayBuffer(8));
  const [float, bits, cast] =
    layout.wire === "f32" ? ["Float32", "Uint32", Number] : ["Float64", "BigUint64", BigInt];
  if (isToFloat) view[`set${bits}`](0, cast(value));
  else view[`set${float}`](0, Number(value));
  if (!isToFloat) return BigInt(view[`get${bits}`](0));
  const number = view[`get${float}`](0);
  return Number.isInteger(number) ? BigInt(number) : number;
}

/** Bit `n` of a stream of words, as [byte, bit]. Without a wire, each byte is a word. */
function packedPlace({ byteOffset = 0, wire = "u8", endian, bitOrder }, n) {
  const bits = bitsIn(wire);
  const significance = bitOrder === "msb" ? bits - 1 - (n % bits) : n % bits;
  const byte = Math.floor(significance / 8);
  const word = byteOffset + (Math.floor(n / bits) * bits) / 8;
  return [word + (endian === "big" ? bits / 8 - 1 - byte : byte), significance % 8];
}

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
    if (bitWidth === 0)
      return {
        places,
        record: byteOffset,
        start: byteOffset,
        end: byteOffset,
        recordEnd: byteOffset,
      };
    const first = bitOffset + position * bitWidth;
    for (let i = 0; i < bitWidth; i++) {
      places.push(packedPlace(layout, first + (layout.bitOrder === "msb" ? bitWidth - 1 - i : i)));
    }
    const word = bitsIn(layout.wire ?? "u8");
    const [record, end] = [Math.floor(first / word), Math.ceil((first + bitWidth) / word)].map(
      (words) => byteOffset + (words * word) / 8,
    );
    return { places, record, start: packedPlace(layout, first)[0], end, recordEnd: end };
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
  return isVarint(layout)
    ? readVarints(varintRepr(repr, layout), layout, bytes)
    : readFields(repr, layout, bytes);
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
    const value = BigInt(`0b0${digits.join("")}`) - (isNegative ? 2n ** BigInt(digits.length) : 0n);
    found.push({ value: isFloat(layout) ? recast(layout, value, true) : value, byteOffset: start });
    if (readsToEnd && recordEnd > bytes.length) return { found, malformedAt: row ?? record };
    usedUpTo = recordEnd;
  }
  return { found };
}

const marksOf = ({ noData }) => [noData?.value ?? []].flat();

/** Places in a dictionary have no sign, and a mark for no data may need one. */
function varintRepr(repr, layout) {
  const own = layout.dictionary ? "u8" : repr;
  const marks = marksOf(layout).filter((mark) => Number.isInteger(Number(mark)));
  const holdsAll = (wider) =>
    [...rangeOf(own), ...marks].every((value) => within(value, rangeOf(wider)));
  if (isSigned(own)) return own;
  return ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64"].find(holdsAll) ?? own;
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
  if (!isSigned(repr) || marksOf(layout).includes(raw)) return raw;
  if (repr !== "i64" && within(raw, [2n ** 31n, 2n ** 32n - 1n])) return raw - 2n ** 32n;
  return within(raw, [2n ** 63n, 2n ** 64n - 1n]) ? raw - 2n ** 64n : raw;
}

/** A name, a bigint, a float that is no integer, or undefined for a place past the dictionary. */
function itemOf(layout, value) {
  const { noData, dictionary, wire } = layout;
  const isMark = marksOf(layout)
    .map((mark) => (wire === "f32" ? Math.fround(Number(mark)) : mark))
    .some((mark) => (Number.isNaN(mark) ? Number.isNaN(value) : within(value, [mark, mark])));
  if (isMark) return noData.use;
  return dictionary && typeof value === "bigint" ? dictionary[value] : value;
}

/** What `decode` and `findUnknown` must give. `spec.indexOf` maps a bigint to its index. */
export function oracleDecode(spec, layout, bytes, onUnknown) {
  const { repr, names, indexOf } = spec;
  const { found, malformedAt } = readValues(repr, layout, bytes);
  const malformed = malformedAt !== undefined && {
    error: { name: "MalformedInputError", byteOffset: malformedAt },
  };
  const items = found.map(({ value }) => itemOf(layout, value));
  const indexOfItem = (item) =>
    typeof item === "string" && names.includes(item) ? names.indexOf(item) : indexOf.get(item);
  const miss = items.findIndex((item) => indexOfItem(item) === undefined);
  const firstUnknown = (miss < 0 && malformed) || miss;
  const column = { indices: [], variants: [], positions: [], values: [] };
  for (const [position, value] of items.entries()) {
    let index =
      indexOfItem(value) ?? (typeof value === "string" ? indexOfItem(onUnknown.use) : undefined);
    if (index === undefined) {
      if (onUnknown === "throw" || typeof value !== "bigint" || !within(value, rangeOf(repr))) {
        const { value: stored, byteOffset } = found[position];
        const error = { name: "InvalidValueError", value: value ?? stored, position, byteOffset };
        return { decoded: { error }, beforeFault: column, firstUnknown };
      }
      column.positions.push(position);
      column.values.push(asRepr(repr, value));
      if (onUnknown === "skip") continue;
      index = onUnknown === "keep" ? names.length : names.indexOf(onUnknown.use);
    }
    column.indices.push(index);
    column.variants.push(names[index] ?? asRepr(repr, value));
  }
  return { decoded: malformed || column, beforeFault: column, firstUnknown };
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
  values.forEach((number, position) => {
    const value = isFloat(layout) ? recast(layout, number, false) : number;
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
