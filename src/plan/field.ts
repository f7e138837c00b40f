// A field as a plan sees it: where it is stored, and what its lanes mean. It holds none of the input.

import { type Field, wholeField, withinByte } from "../base/field.js";
import type { LaneType } from "../base/floats.js";
import { intTypeOfSize } from "../base/int-type.js";
import { type TextCoding, type TextEncoding, textLaneSize } from "../base/text.js";
import { wireOf } from "../base/wire.js";
import type { StoredInteger } from "../engine/engine.js";
import type { Layout } from "../layout/layout.js";
import { byteOfBit } from "../layout/offsets.js";
import { type Meaning, Texts } from "./meaning.js";
import { type Match, matchesEqualTo } from "./ranges.js";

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
  /** The bytes of a lane. For text, those are several of `lane`. */
  readonly laneBytes: number;
  /** The stored bytes of a text. It is 0 for any other field. */
  readonly textBytes: number;
  /** If every lane is a byte or below 256: how many of those can occur. */
  readonly keyCount: number | undefined;
  /** For numbers: the lanes that are marks for no data. */
  readonly missing: readonly Match[];
  /** Whether a row can hold such a mark. */
  readonly hasMarks: boolean;
}

const NONE: readonly Match[] = [];

function planField(
  name: string | undefined,
  meaning: Meaning,
  bits: Field,
  { layout, integer, rowBytes }: Pick<PlanField, "layout" | "integer" | "rowBytes">,
): PlanField {
  const { lane, isFloat } = bits;
  const missing = meaning.marks ? matchesEqualTo([...meaning.marks], bits) : NONE;
  return {
    name,
    meaning,
    lane,
    isFloat,
    layout,
    integer,
    bits,
    rowBytes,
    laneBytes: lane.size,
    textBytes: 0,
    keyCount: keyCountOf(bits),
    missing,
    hasMarks: missing.length > 0,
  };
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
  const { lane, stride, bitOffset, bitWidth } = layout;
  // A field that lies within one byte is read as that byte, unless its integer is the whole record.
  const isByte = (bitOffset & 7) + bitWidth <= 8 && (stride !== lane.size || lane.signed);
  const bits = isByte ? withinByte(layout) : layout;
  const offset = isByte ? byteOfBit(layout, bitOffset) : layout.fieldOffset;
  const { size } = bits.lane;
  const integer = shared?.get(8 * offset + size - 1) ?? { offset, size };
  shared?.set(8 * offset + size - 1, integer);
  return planField(name, meaning, bits, { layout, integer, rowBytes: stride });
}

/** A text of records. */
export function textField(name: string, coding: TextCoding, layout: Layout): PlanField {
  const word = intTypeOfSize(8, false);
  const integer = { offset: layout.fieldOffset, size: textLaneSize(layout.fieldSize) };
  const stored = { layout, integer, rowBytes: layout.stride };
  const words = planField(name, new Texts(word, coding), wholeField(wireOf(word), false), stored);
  return { ...words, laneBytes: integer.size, textBytes: layout.fieldSize };
}

/** The one field of an input that a cursor reads, in any layout. */
export function cursorField(name: string | undefined, meaning: Meaning, layout: Layout): PlanField {
  const { lane, encoding, stride } = layout;
  const rowBytes = encoding === "fixed" ? stride : encoding === "varint" ? 1 : lane.size;
  return planField(name, meaning, layout, { layout, integer: undefined, rowBytes });
}

/** The elements of a typed array. Those of floats are given as the type of their bits. */
export function arrayField(name: string | undefined, meaning: Meaning, type: LaneType): PlanField {
  const { size } = type.lane;
  const stored = { layout: undefined, integer: { offset: 0, size }, rowBytes: size };
  return planField(name, meaning, wholeField(wireOf(type.lane, type.isFloat), false), stored);
}

/** A field whose lanes are worked out from those of another. */
export function derivedField(from: PlanField, meaning: Meaning, type: LaneType): PlanField {
  const { name, layout, rowBytes } = from;
  const bits = wholeField(wireOf(type.lane, type.isFloat), false);
  return planField(name, meaning, bits, { layout, integer: undefined, rowBytes });
}

function keyCountOf({ lane, bitWidth }: Field): number | undefined {
  if (!lane.signed && bitWidth <= 8) return 1 << bitWidth;
  return lane.size === 1 ? 256 : undefined;
}

/** For a field of stored text. */
export function encodingOf({ meaning }: PlanField): TextEncoding {
  return (meaning as Texts).coding.encoding;
}
