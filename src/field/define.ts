// Checks the fields that a user has written for a record type, a message type or a case.

import { describeRange, INT_TYPES } from "../base/int-type.js";
import {
  about,
  checkOptions,
  entriesWith,
  flag,
  forbidOptions,
  integerIn,
  type Options,
  oneOf,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import {
  BIT_OPTIONS,
  resolveBits,
  storableRange,
  type Wire,
  wireName,
  wireNamed,
  wireOf,
} from "../base/stored-bits.js";
import { MAX_TEXT_BYTES, TEXT_ENCODINGS } from "../base/text.js";
import { adviceForWire, listFirst, shorten, show } from "../base/wording.js";
import { DEFINITION, definitionOf } from "../enum/definition.js";
import { flagsOf } from "../enum/flag-set.js";
import { fail, frozenRecord, memberName, type Named } from "../enum/table.js";
import { resolveMarks, storedMarks } from "../layout/no-data.js";
import {
  type EnumField,
  endOfField,
  type Field,
  holdsAll,
  type NumberField,
  numberField,
  type Place,
  type RecordNode,
  type TextField,
  textBits,
} from "./node.js";
import { enumField, resolveRules } from "./variants.js";

const MAX_FIELDS = 4096;

const TEXT_OPTIONS = ["byteLength", "pad", "encoding", "lossy"];
const OPTIONS = ["type", "fieldOffset", ...BIT_OPTIONS, "onUnknown", "noData", ...TEXT_OPTIONS];

/** `endian` is that of the type around the fields, and `first` is how many fields come before them. */
export function defineRecord(name: string, table: Options, endian: unknown, first = 0): RecordNode {
  const entries = Object.entries(table);
  if (entries.length > MAX_FIELDS)
    fail({ name }, entries[MAX_FIELDS][0], `is past the limit of ${MAX_FIELDS} fields`);
  const fields = new Map<string, Field>();
  let size = 0;
  for (const [key, given] of entries) {
    const field = aboutField({ name }, key, () =>
      defineField(key, first + fields.size, given, endian),
    );
    fields.set(key, field);
    size = Math.max(size, endOfField(field));
  }
  return { kind: "record", name, fields, size };
}

/** Runs a check whose errors do not say which field they are about, and makes them say it. */
export function aboutField<T>(record: Named, field: string, check: () => T): T {
  return about(() => memberName(record, field), check);
}

export function fieldOffsetIn({ fieldOffset }: Options): number {
  return optionalIn(fieldOffset, "fieldOffset", 0, Number.MAX_SAFE_INTEGER) ?? 0;
}

function defineField(name: string, order: number, given: unknown, endian: unknown): Field {
  if (typeof given === "string" || DEFINITION in Object(given) || flagsOf(given)) {
    throw new TypeError("A field must be an object of options; write { type, fieldOffset }");
  }
  const options = optionsOf(checkOptions(requireRecord(given, "A field"), OPTIONS));
  const { type } = options;
  if ("fields" in Object(type)) {
    throw new TypeError("Types do not nest; list each inner field here, with its own fieldOffset");
  }
  const place = { name, order, offset: fieldOffsetIn(options) };
  if (type === "text") return defineText(place, options);
  forbidOptions(options, TEXT_OPTIONS, 'a field whose type is not "text"');
  const isEnum = typeof type === "object" && type !== null && !flagsOf(type);
  const ordered = options.endian === undefined ? { ...options, endian } : options;
  return (isEnum ? defineEnum : defineNumber)(place, ordered);
}

function optionsOf(field: unknown): Options {
  return Object.freeze(Object.fromEntries(entriesWith(field as object)));
}

function defineEnum(place: Place, options: Options): EnumField {
  const def = definitionOf(options.type);
  const rules = resolveRules(def, options);
  if (rules.policy === "skip") {
    throw new TypeError('onUnknown cannot be "skip", since the fields must line up');
  }
  return enumField(place, options.type as object, resolveBits(options, wireOf(def.type)), rules);
}

function defineNumber(place: Place, options: Options): NumberField {
  forbidOptions(options, ["onUnknown"], "a number");
  const marks = resolveMarks(options.noData, "noData");
  const flags = flagsOf(options.type);
  const type = numberTypeOf(options.type, "type must be an enum or a flag set,", ["text"]);
  if (type.isFloat) forbidOptions(options, ["wire", "bitOffset", "bitWidth", "signed"], "a float");
  const stored = resolveBits(options, type);
  if (stored.isFloat && !type.isFloat)
    throw new TypeError(`wire "${options.wire}" does not apply to an integer; make it the type`);
  if (!holdsAll(type, stored)) {
    const { min, max } = storableRange(stored);
    throw new RangeError(
      `Its bits hold ${min} to ${max}, which might not fit ${describeRange(type.lane)}; change type, bitWidth or signed`,
    );
  }
  const field = numberField(place, type, stored);
  return { ...field, flags, marks: marks && storedMarks(marks, field.precision, type.lane) };
}

/** The type of a flag set, or the one that is named. `demand` and `others` are for the error. */
export function numberTypeOf(given: unknown, demand: string, others: readonly string[] = []): Wire {
  const flags = flagsOf(given);
  if (flags) return wireOf(flags.type);
  const names = [...INT_TYPES.map(({ name }) => name), "f32", "f64"];
  if (names.includes(given as string)) return wireNamed(given);
  throw new TypeError(
    `${demand} or one of ${[...names, ...others].join(", ")}, got ${show(given)}${adviceForWire(given, "type")}`,
  );
}

function defineText(place: Place, options: Options): TextField {
  forbidOptions(options, [...BIT_OPTIONS, "onUnknown", "noData"], "text");
  const byteLength = integerIn(options.byteLength, "byteLength", 1, MAX_TEXT_BYTES);
  return {
    kind: "text",
    ...place,
    stored: textBits(byteLength),
    byteLength,
    pad: oneOf(options.pad, "pad", ["\0", " "]).charCodeAt(0),
    encoding: oneOf(options.encoding, "encoding", TEXT_ENCODINGS),
    isLossy: flag(options.lossy, "lossy") ?? false,
  };
}

/** The fields as they were given, for a type to show. */
export function frozenFields(table: unknown): Record<string, Options> {
  return frozenRecord(
    Object.entries(table as object).map(([key, field]) => [key, optionsOf(field)]),
  );
}

export function describeFields({ fields }: RecordNode): string {
  const members = Array.from(
    fields,
    ([name, field]) => `${shorten(name)}: ${shorten(typeNameOf(field))}`,
  );
  return `{ ${listFirst(members.length, (i) => members[i])} }`;
}

export function typeNameOf(field: Field): string {
  if (field.kind === "number") return field.flags?.name ?? wireName(field.type);
  return field.kind === "enum" ? field.def.name : "text";
}
