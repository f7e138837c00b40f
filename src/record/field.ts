// One field of a record type.

import { FIELD_OPTIONS, storableRange } from "../base/field.js";
import {
  describeRange,
  INT_TYPES,
  type IntType,
  intTypeOfSize,
  liesWithin,
} from "../base/int-type.js";
import { ARRAY_OF, type IntegerArrayClass } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { checkOptions, refuseOptions, requireRecord } from "../base/options.js";
import type { Repr } from "../base/types.js";
import { suggestWire, wireName } from "../base/wire.js";
import { resolvePolicy } from "../decode/options.js";
import { indexArrayOf } from "../engine/engine.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import { type Flags, flagsOf } from "../enum/flag-set.js";
import { type Layout, resolveLayout } from "../layout/layout.js";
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
  readonly type: Repr | "f32" | "f64";
  /** The names of its bits, if its type was given as a flag set. */
  readonly flags?: Flags | undefined;
}

export type RecordField = EnumField | NumberField;

export function defineField(
  name: string,
  given: unknown,
  stride: number,
  endian: string,
): RecordField {
  const known = ["type", "fieldOffset", ...FIELD_OPTIONS, "onUnknown"];
  const options = checkOptions(requireRecord(given, "A field"), known);
  const { type, onUnknown } = options;
  const layoutFor = (stored: IntType, wire = options.wire): Layout => {
    const layout = resolveLayout(
      {
        ...options,
        wire,
        endian: options.endian === undefined ? endian : options.endian,
        stride: Number.MAX_SAFE_INTEGER,
      },
      stored,
    );
    const end = layout.fieldOffset + layout.fieldSize;
    if (end <= stride) return { ...layout, stride };
    throw new RangeError(
      `The ${wireName(layout)} at fieldOffset ${layout.fieldOffset} ends at byte ${end}, outside the stride of ${stride}${suggestWire(layout, stride - layout.fieldOffset)}`,
    );
  };
  const flags = flagsOf(type);
  if (typeof type === "object" && type !== null && !flags) {
    const def = definitionOf(type);
    const policy = resolvePolicy(def, onUnknown);
    if (policy === "skip") {
      throw new TypeError('onUnknown cannot be "skip", since the fields must line up');
    }
    const layout = layoutFor(def.type);
    return {
      name,
      layout,
      enumeration: type,
      def,
      reading: createReading(def, layout, { policy }),
    };
  }
  refuseOptions(options, ["onUnknown"], "a number");
  if (type === "f32" || type === "f64") {
    refuseOptions(options, ["wire", "bitOffset", "bitWidth", "signed"], "a float");
    return { name, layout: layoutFor(intTypeOfSize(4, false), type), type };
  }
  const integers = flags?.type ?? integerTypeNamed(type);
  const layout = layoutFor(integers);
  if (layout.isFloat)
    throw new TypeError(`wire "${options.wire}" does not apply to an integer; make it the type`);
  const { min, max } = storableRange(layout);
  if (liesWithin({ min, max }, integers)) return { name, layout, type: integers.name, flags };
  throw new RangeError(
    `Its bits hold ${min} to ${max}, which might not fit ${describeRange(integers)}; change type, bitWidth or signed`,
  );
}

function integerTypeNamed(name: unknown): IntType {
  const type = INT_TYPES.find((integers) => integers.name === name);
  if (type) return type;
  const names = [...INT_TYPES.map((integers) => integers.name), "f32", "f64"];
  throw new TypeError(
    `type must be an enum or a flag set, or one of ${names.join(", ")}, got ${show(name)}`,
  );
}

export function arrayClassFor(field: RecordField): IntegerArrayClass {
  if ("def" in field) return indexArrayOf(field.def);
  const { type } = field;
  return type === "f32" ? Float32Array : type === "f64" ? Float64Array : ARRAY_OF[type];
}
