// One field of a record type.

import { adviceForWire } from "../base/advice.js";
import { FIELD_OPTIONS, storableRange } from "../base/field.js";
import { numberArrayOf } from "../base/floats.js";
import {
  describeRange,
  INT_TYPES,
  type IntType,
  intTypeOfSize,
  liesWithin,
} from "../base/int-type.js";
import type { IntegerArrayClass } from "../base/integer-array.js";
import { entriesWith } from "../base/members.js";
import { show } from "../base/messages.js";
import {
  checkOptions,
  flag,
  forbidOptions,
  integerIn,
  type Options,
  oneOf,
  requireRecord,
} from "../base/options.js";
import { MAX_TEXT_BYTES, TEXT_ENCODINGS, type TextCoding } from "../base/text.js";
import type { NumberTypeName } from "../base/types.js";
import { BYTE, numberTypeNames, suggestWire, wireName, wireNamed, wireOf } from "../base/wire.js";
import { resolveNoData, resolvePolicy } from "../decode/options.js";
import { indexArrayOf } from "../engine/engine.js";
import { DEFINITION, type Definition, definitionOf, FLAG_SET } from "../enum/definition.js";
import { type Flags, flagsOf } from "../enum/flag-set.js";
import { type Layout, resolveLayout } from "../layout/layout.js";
import { type Marks, resolveMarks, storedMarks } from "../layout/no-data.js";
import { endOfField } from "../layout/offsets.js";
import { createReading, type Reading } from "../layout/reading.js";

export interface EnumField {
  readonly name: string;
  /** Within one record. */
  readonly layout: Layout;
  readonly enumeration: object;
  readonly def: Definition;
  readonly reading: Reading;
}

export interface NumberField {
  readonly name: string;
  /** Within one record. A float is read and written as the unsigned integer with its bits. */
  readonly layout: Layout;
  readonly type: NumberTypeName;
  /** The names of its bits, if its type was given as a flag set. */
  readonly flags?: Flags | undefined;
  readonly marks: Marks | undefined;
}

export interface TextField {
  readonly name: string;
  /** Within one record. Its `fieldSize` is the most bytes that the text can have. */
  readonly layout: Layout;
  readonly type: "text";
  readonly coding: TextCoding;
  /** The byte that fills the field after the text. */
  readonly pad: number;
}

export type RecordField = EnumField | NumberField | TextField;

export function isText(field: RecordField): field is TextField {
  return "pad" in field;
}

const TEXT_OPTIONS = ["byteLength", "pad", "encoding", "lossy"];
const OPTIONS = ["type", "fieldOffset", ...FIELD_OPTIONS, "onUnknown", "noData", ...TEXT_OPTIONS];

/** What a record type or a message type says about all of its fields. */
export interface Frame {
  readonly stride: number;
  readonly endian: string;
}

export function defineField(name: string, given: unknown, frame: Frame): RecordField {
  if (typeof given === "string" || isEnumOrFlags(given)) {
    throw new TypeError("A field must be an object of options; write { type, fieldOffset }");
  }
  const options = Object.fromEntries(
    entriesWith(checkOptions(requireRecord(given, "A field"), OPTIONS)),
  );
  const { type } = options;
  if ("fields" in Object(type)) {
    throw new TypeError("Types do not nest; list each inner field here, with its own fieldOffset");
  }
  if (type === "text") return defineText(name, options, frame);
  forbidOptions(options, TEXT_OPTIONS, 'a field whose type is not "text"');
  const isEnum = typeof type === "object" && type !== null && !flagsOf(type);
  return (isEnum ? defineEnum : defineNumber)(name, options, frame);
}

function isEnumOrFlags(value: unknown): boolean {
  return DEFINITION in Object(value) || FLAG_SET in Object(value);
}

function defineEnum(name: string, options: Options, frame: Frame): EnumField {
  const enumeration = options.type as object;
  const def = definitionOf(enumeration);
  const policy = resolvePolicy(def, options.onUnknown);
  if (policy === "skip") {
    throw new TypeError('onUnknown cannot be "skip", since the fields must line up');
  }
  const layout = layoutIn(frame, options, def.type);
  const noData = resolveNoData(def, options.noData);
  return {
    name,
    layout,
    enumeration,
    def,
    reading: createReading(def, layout, { policy, noData }),
  };
}

function defineNumber(name: string, options: Options, frame: Frame): NumberField {
  const { type } = options;
  forbidOptions(options, ["onUnknown"], "a number");
  const marks = resolveMarks(options.noData, "noData");
  if (type === "f32" || type === "f64") {
    forbidOptions(options, ["wire", "bitOffset", "bitWidth", "signed"], "a float");
    const layout = layoutIn(frame, { ...options, wire: type }, intTypeOfSize(4, false));
    return { name, layout, type, marks: marks && storedMarks(marks, layout.size, layout.lane) };
  }
  const flags = flagsOf(type);
  const integers = flags?.type ?? integerTypeNamed(type);
  const layout = layoutIn(frame, options, integers);
  if (layout.isFloat)
    throw new TypeError(`wire "${options.wire}" does not apply to an integer; make it the type`);
  const { min, max } = storableRange(layout);
  const stored = marks && storedMarks(marks, undefined, integers);
  if (liesWithin({ min, max }, integers))
    return { name, layout, type: integers.name, flags, marks: stored };
  throw new RangeError(
    `Its bits hold ${min} to ${max}, which might not fit ${describeRange(integers)}; change type, bitWidth or signed`,
  );
}

function defineText(name: string, options: Options, { stride }: Frame): TextField {
  forbidOptions(options, [...FIELD_OPTIONS, "onUnknown", "noData"], "text");
  const size = integerIn(options.byteLength, "byteLength", 1, MAX_TEXT_BYTES);
  const pad = oneOf(options.pad, "pad", ["\0", " "]).charCodeAt(0);
  const coding = {
    encoding: oneOf(options.encoding, "encoding", TEXT_ENCODINGS),
    isLossy: flag(options.lossy, "lossy") ?? false,
  };
  const { fieldOffset } = options;
  const start = resolveLayout({ fieldOffset, stride: Number.MAX_SAFE_INTEGER }, BYTE);
  const layout = { ...start, stride, size, fieldSize: size, bitWidth: 8 * size };
  requireInside(layout, "text", "");
  return { name, layout, type: "text", coding, pad };
}

function layoutIn({ stride, endian }: Frame, options: Options, stored: IntType): Layout {
  const placed = resolveLayout(
    {
      ...options,
      endian: options.endian === undefined ? endian : options.endian,
      stride: Number.MAX_SAFE_INTEGER,
    },
    wireOf(stored),
  );
  const layout = { ...placed, stride };
  requireInside(layout, wireName(layout), suggestWire(layout, stride - layout.fieldOffset));
  return layout;
}

function requireInside(layout: Layout, kind: string, fix: string): void {
  const { fieldOffset, stride } = layout;
  const end = endOfField(layout);
  if (end <= stride) return;
  throw new RangeError(
    `The ${kind} at fieldOffset ${fieldOffset} ends at byte ${end}, outside the stride of ${stride}${fix}`,
  );
}

function integerTypeNamed(name: unknown): IntType {
  const type = INT_TYPES.find((integers) => integers.name === name);
  if (type) return type;
  const names = [...numberTypeNames(), "text"];
  throw new TypeError(
    `type must be an enum or a flag set, or one of ${names.join(", ")}, got ${show(name)}${adviceForWire(name, "type")}`,
  );
}

export function arrayClassFor(field: EnumField | NumberField): IntegerArrayClass {
  return "def" in field ? indexArrayOf(field.def) : numberArrayOf(wireNamed(field.type));
}
