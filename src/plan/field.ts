// A field as a plan sees it: where it is stored, and what its lanes mean. It holds none of the input.

import { type Field, wholeField, withinByte } from "../base/field.js";
import type { LaneType } from "../base/floats.js";
import { wireOf } from "../base/wire.js";
import type { StoredInteger } from "../engine/engine.js";
import type { Layout } from "../layout/layout.js";
import { byteOfBit } from "../layout/offsets.js";
import type { Meaning } from "./meaning.js";

export interface PlanField extends LaneType {
  /** Its name in a query or a record, for errors. */
  readonly name: string | undefined;
  readonly meaning: Meaning;
  /** How its values are stored. Undefined for our own arrays, which are lanes already. */
  readonly layout: Layout | undefined;
  /** For a field of records: the integer that holds it, which other fields may share. */
  readonly integer: StoredInteger | undefined;
  /** Its bits in that integer. */
  readonly bits: Field;
  /** The bytes of input that a batch takes in for each row. */
  readonly rowBytes: number;
  /** If every lane is a byte or below 256: how many of those can occur. */
  readonly keyCount: number | undefined;
}

/** The integers that the fields of one record type share, by offset and size. */
export type SharedIntegers = Map<number, StoredInteger>;

/** A field of records of one size. A plain array of values is records of one field. */
export function recordField(
  name: string | undefined,
  meaning: Meaning,
  layout: Layout,
  shared?: SharedIntegers,
): PlanField {
  const { lane, isFloat, stride, bitOffset, bitWidth } = layout;
  // A field that lies within one byte is read as that byte, unless its integer is the whole record.
  const isByte = (bitOffset & 7) + bitWidth <= 8 && (stride !== lane.size || lane.signed);
  const bits = isByte ? withinByte(layout) : layout;
  const offset = isByte ? byteOfBit(layout, bitOffset) : layout.fieldOffset;
  const { size } = bits.lane;
  const integer = shared?.get(8 * offset + size - 1) ?? { offset, size };
  shared?.set(8 * offset + size - 1, integer);
  const keyCount = keyCountOf(bits);
  return {
    name,
    meaning,
    lane: bits.lane,
    isFloat,
    layout,
    integer,
    bits,
    rowBytes: stride,
    keyCount,
  };
}

/** The one field of an input that a cursor reads, in any layout. */
export function cursorField(name: string | undefined, meaning: Meaning, layout: Layout): PlanField {
  const { lane, isFloat, encoding, stride } = layout;
  const rowBytes = encoding === "fixed" ? stride : encoding === "varint" ? 1 : lane.size;
  const keyCount = keyCountOf(layout);
  return {
    name,
    meaning,
    lane,
    isFloat,
    layout,
    integer: undefined,
    bits: layout,
    rowBytes,
    keyCount,
  };
}

/** The elements of a typed array. Those of floats are given as the type of their bits. */
export function arrayField(
  name: string | undefined,
  meaning: Meaning,
  { lane, isFloat }: LaneType,
): PlanField {
  const { size } = lane;
  const bits = wholeField(wireOf(lane), false);
  const integer = { offset: 0, size };
  const keyCount = keyCountOf(bits);
  return {
    name,
    meaning,
    lane,
    isFloat,
    layout: undefined,
    integer,
    bits,
    rowBytes: size,
    keyCount,
  };
}

function keyCountOf({ lane, bitWidth }: Field): number | undefined {
  if (!lane.signed && bitWidth <= 8) return 1 << bitWidth;
  return lane.size === 1 ? 256 : undefined;
}
