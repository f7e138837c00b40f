// The values of one record or message, in plain JS: a closure for each field, and a copy of an empty object.
// Bytes past the end of the array read as zeros.

import { type Row, remember, rowForm } from "../base/collections.js";
import type { Fault } from "../base/errors.js";
import { numberArrayOf } from "../base/floats.js";
import { canonical, type Value } from "../base/int-type.js";
import {
  byteOfBit,
  liesInOneByte,
  readFixed,
  type StoredBits,
  wholeBits,
} from "../base/stored-bits.js";
import {
  encoded,
  firstUnwritable,
  isPlain,
  isUtf8,
  lengthOfText,
  type TextEncoding,
  textAt,
  writeCodes,
} from "../base/text.js";
import { recast } from "../base/views.js";
import type { Variant } from "../enum/scalar.js";
import { readSwapped } from "../enum/struct-field.js";
import { badValue, type Location } from "./errors.js";
import {
  type CasesNode,
  type EnumField,
  endOfField,
  type Field,
  isStrictText,
  type NumberField,
  type RecordNode,
  type TextField,
} from "./node.js";
import { mayHoldBadLane, variantIn } from "./variants.js";

/** Reads from the row that starts at `at`. It gives undefined for a bad value, which `badValueIn` describes. */
export type Read<T = unknown> = (bytes: Uint8Array, at: number) => T | undefined;

export function valueReader(field: Field): Read {
  if (field.kind === "enum") return variantReader(field, (variant) => variant);
  return field.kind === "number" ? numberReader(field) : textReader(field);
}

/** How to read the rows of one record type, or of one kind of message. */
export interface Form {
  readonly fields: readonly Field[];
  /** The bytes that they take. */
  readonly size: number;
  readonly read: Read<Row>;
}

const forms = new WeakMap<RecordNode, Form>();

/** With `common`, it is the form of a message, whose objects also have `bytes` for the caller to fill. */
export function formOf(own: RecordNode, common?: RecordNode): Form {
  return remember(forms, own, () => {
    const fields = [...new Set([...(common?.fields.values() ?? []), ...own.fields.values()])];
    const size = Math.max(own.size, common?.size ?? 0);
    return { fields, size, read: objectReader(fields, common ? ["bytes"] : []) };
  });
}

/** Gives the form that a row's tag chooses. A tag that has no case, or is bad, has that of the common fields. */
export function formReader({
  common,
  tag,
  cases,
}: CasesNode): (bytes: Uint8Array, at: number) => Form {
  const formFor = (kind?: Variant): Form => formOf(cases.get(kind as string) ?? common, common);
  const only = formFor();
  return tag ? variantReader(tag, formFor) : () => only;
}

function objectReader(fields: readonly Field[], more: readonly string[]): Read<Row> {
  const { names, empty } = rowForm([...fields.map(({ name }) => name as string), ...more]);
  const fallible = names.filter((_, i) => i < fields.length && canBeBad(fields[i]));
  const all = fields.map(valueReader);
  const [a, b, c, d, e, f] = all;
  const { length } = all;
  return (bytes, at) => {
    const row = { ...empty };
    // Where a line of code has seen only one field, V8 inlines its reader and its store: three times as quick.
    if (length > 0) row[names[0]] = a(bytes, at);
    if (length > 1) row[names[1]] = b(bytes, at);
    if (length > 2) row[names[2]] = c(bytes, at);
    if (length > 3) row[names[3]] = d(bytes, at);
    if (length > 4) row[names[4]] = e(bytes, at);
    if (length > 5) row[names[5]] = f(bytes, at);
    for (let i = 6; i < length; i++) row[names[i]] = all[i](bytes, at);
    for (let i = 0; i < fallible.length; i++) if (row[fallible[i]] === undefined) return undefined;
    return row;
  };
}

function canBeBad(field: Field): boolean {
  return field.kind === "enum" ? mayHoldBadLane(field) : isStrictText(field);
}

/** Where a field lies in a row. `bytes` start with that row, and `byteOffset` is where it is in the input. */
export function locationIn(
  field: Field,
  bytes: Uint8Array,
  row: Required<Omit<Location, "swapped">>,
): Location {
  const { kind, offset, stored } = field;
  const hasOrder = kind === "enum" && endOfField(field) <= bytes.length;
  const swapped = hasOrder ? readSwapped(bytes, offset, stored) : undefined;
  return { position: row.position, byteOffset: row.byteOffset + offset, swapped };
}

/** The fault, if a field has a bad value in the row that `bytes` start with. */
export function badValueIn(field: Field, bytes: Uint8Array, location: Location): Fault | undefined {
  if (valueReader(field)(bytes, 0) !== undefined) return undefined;
  const { kind, offset, stored } = field;
  if (kind !== "text") return badValue(field, readFixed(bytes, offset, stored), location);
  return badValue(
    field,
    bytes.slice(offset, offset + lengthOfText(bytes, offset, stored.size)),
    location,
  );
}

/**
 * Reads `bitWidth` bits out of up to four bytes. It always loads four, and shifts out those that it does not
 * need. So one function serves every size and order, and V8 can inline it.
 */
function wordReader(offset: number, stored: StoredBits): (bytes: Uint8Array, at: number) => number {
  const { size, bitOffset, bitWidth } = stored;
  const [a, b, c, d] = [0, 1, 2, 3].map(
    (i) => offset + byteOfBit(stored, 8 * Math.min(i, size - 1)),
  );
  const [left, right] = [32 - bitOffset - bitWidth, 32 - bitWidth];
  const { signed } = stored.lane;
  return (bytes, at) => {
    const word =
      bytes[at + a] | (bytes[at + b] << 8) | (bytes[at + c] << 16) | (bytes[at + d] << 24);
    return signed ? (word << left) >> right : (word << left) >>> right;
  };
}

/** Floats and bigints are put together here, which is several times as quick as arithmetic. */
const halves = /* @__PURE__ */ new Int32Array(2);

/** Reads the stored number: a float, an integer of up to 32 bits, or else a bigint. */
function storedReader(
  offset: number,
  stored: StoredBits,
): (bytes: Uint8Array, at: number) => Value {
  const { size, isFloat, bigEndian, bitWidth } = stored;
  if (size <= 4 && !isFloat) return wordReader(offset, stored);
  if (bitWidth < 8 * size) return (bytes, at) => readFixed(bytes, at + offset, stored);
  const whole = recast(halves, numberArrayOf(stored));
  const part = (at: number, size: number) =>
    wordReader(offset + at, wholeBits({ ...stored, size }, bigEndian));
  const low = part(bigEndian ? size - 4 : 0, 4);
  const high = size > 4 ? part(bigEndian ? 0 : 4, size - 4) : undefined;
  return (bytes, at) => {
    halves[0] = low(bytes, at);
    if (high) halves[1] = high(bytes, at);
    return whole[0];
  };
}

function numberReader({ offset, stored, type }: NumberField): Read<Value> {
  const read = storedReader(offset, stored);
  if ((stored.lane.size === 8) === (type.size === 8)) return read;
  return (bytes, at) => canonical(read(bytes, at), type.lane);
}

/** Gives what `select` makes of the variant, or of undefined for a bad value. It keeps the common results. */
function variantReader<T>(
  field: EnumField,
  select: (variant: Variant | undefined) => T,
): (bytes: Uint8Array, at: number) => T {
  const { offset, stored, codes } = field;
  // The lane of a float is its bits.
  const readLane = storedReader(offset, { ...stored, isFloat: false });
  const known = new Array<T>(256);
  if (liesInOneByte(stored)) {
    const byteAt = offset + byteOfBit(stored, stored.bitOffset);
    return (bytes, at) => {
      const byte = bytes[at + byteAt] | 0;
      known[byte] ??= select(variantIn(field, readLane(bytes, at)));
      return known[byte];
    };
  }
  return (bytes, at) => {
    const lane = readLane(bytes, at);
    const index = codes.indexByValue.get(lane);
    if (index !== undefined) known[index] ??= select(codes.names[index]);
    return index === undefined ? select(variantIn(field, lane)) : known[index];
  };
}

function textReader(field: TextField): Read<string> {
  const { offset, stored, encoding } = field;
  const isStrict = isStrictText(field);
  return (bytes, at) => {
    const start = at + offset;
    const length = lengthOfText(bytes, start, stored.size);
    if (isStrict && !isUtf8(bytes, start, start + length)) return undefined;
    return textAt(bytes, start, length, encoding);
  };
}

export type Refuse = (item: unknown, problem: string) => Error;

/** The bytes of a text to write, as `encoded` gives them. It throws for an item that would not read back as it is. */
export function checkedText(
  { stored, encoding }: TextField,
  item: unknown,
  refuse: Refuse,
): string {
  const { size } = stored;
  if (typeof item !== "string") throw refuse(item, "the field holds text");
  if (item.length > size)
    throw refuse(item, `it has ${item.length} characters, and the field holds ${size} bytes`);
  if (item.endsWith(" ")) throw refuse(item, "a space at the end would be dropped");
  if (isPlain(item)) return item;
  const problem = badCharacterIn(item, encoding);
  if (problem !== undefined) throw refuse(item, problem);
  const bytes = encoded(item, encoding);
  if (bytes.length <= size) return bytes;
  throw refuse(item, `it takes ${bytes.length} bytes in UTF-8, and the field holds ${size}`);
}

function badCharacterIn(text: string, encoding: TextEncoding): string | undefined {
  if (text.includes("\0")) return `the zero at index ${text.indexOf("\0")} would end the text`;
  const index = firstUnwritable(text, encoding);
  if (index < 0) return undefined;
  const cause = encoding === "latin1" ? "not in Latin-1" : "half of a surrogate pair";
  return `the character at index ${index} is ${cause}`;
}

/** Writes what `checkedText` has given to the row that starts at `at`. */
export function writeText(
  { offset, stored, pad }: TextField,
  text: string,
  bytes: Uint8Array,
  at: number,
): void {
  writeCodes(text, bytes, at + offset);
  for (let i = text.length; i < stored.size; i++) bytes[at + offset + i] = pad;
}
