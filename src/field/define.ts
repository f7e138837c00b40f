// Checks the options of a number, a bool, an enum or a text.

import { type Scale, scaleOf } from "../base/decimals.js";
import { precisionOf } from "../base/floats.js";
import { describeRange, fits, INT_TYPES, intTypeOfSize } from "../base/int-type.js";
import { about, flag, forbidOptions, type Options, oneOf, optionalIn } from "../base/options.js";
import type { StoredBits, Wire } from "../base/stored-bits.js";
import {
  BIT_OPTIONS,
  BYTE,
  resolveBits,
  storableRange,
  wholeBits,
  wireName,
  wireNamed,
  wireOf,
} from "../base/stored-bits.js";
import { TEXT_ENCODINGS } from "../base/text.js";
import { adviceForWire, shorten, show, suggestName } from "../base/wording.js";
import { definitionOf } from "../enum/definition.js";
import { flagsOf } from "../enum/flag-set.js";
import { variantNamed } from "../enum/scalar.js";
import { memberName, type Named } from "../enum/table.js";
import { resolveMarks, storedMarks } from "../layout/no-data.js";
import type { EnumField, Field, NumberField, TextField } from "./node.js";
import { ALONE, holdsAll, numberField, textBits } from "./node.js";
import { enumField, resolveRules } from "./variants.js";

/** Runs a check whose errors do not say which field they are about, and makes them say it. */
export function aboutField<T>(record: Named, field: string, check: () => T): T {
  return about(() => memberName(record, field), check);
}

export function fieldOffsetIn({ fieldOffset }: Options): number {
  return optionalIn(fieldOffset, "fieldOffset", 0, Number.MAX_SAFE_INTEGER) ?? 0;
}

/** `endian` is that of the type around it. */
export function defineScalar(given: Options, endian: unknown): NumberField | EnumField {
  const { type, encoding } = given;
  forbidOptions(given, ["byteLength", "pad", "lossy"], "a number, a bool or an enum");
  if (encoding !== undefined) forbidOptions(given, BIT_OPTIONS, "a varint");
  const options = given.endian === undefined ? { ...given, endian } : given;
  if (type === "bool") return defineBool(options);
  const isEnum = typeof type === "object" && type !== null && !flagsOf(type);
  return isEnum ? defineEnum(options) : defineNumber(options);
}

function storedIn(options: Options, type: Wire): StoredBits {
  const { encoding } = options;
  if (encoding === undefined) return resolveBits(options, type);
  return { ...wholeBits(type), encoding: oneOf(encoding, "encoding", ["varint", "zigzag"]) };
}

function defineEnum(options: Options): EnumField {
  forbidOptions(options, ["scale", "plus"], "an enum");
  const def = definitionOf(options.type);
  const rules = resolveRules(def, options);
  if (rules.policy === "skip") {
    throw new TypeError('onUnknown cannot be "skip", since the fields must line up');
  }
  // A varint may hold a mark for no data that the enum's repr does not.
  const marks = [...(rules.noData?.marks ?? [])];
  const isWide = options.encoding !== undefined && marks.some((mark) => !fits(mark, def.type));
  const type = isWide ? intTypeOfSize(8, true) : def.type;
  return enumField(ALONE, options.type as object, storedIn(options, wireOf(type)), rules);
}

function defineBool(options: Options): NumberField {
  forbidOptions(options, ["onUnknown", "noData", "signed", "scale", "plus", "encoding"], "a bool");
  const bitWidth = options.bitWidth ?? (options.bitOffset === undefined ? undefined : 1);
  const stored = resolveBits({ ...options, bitWidth, signed: false }, BYTE);
  return { ...numberField(ALONE, wireOf(stored.lane), stored), isBool: true };
}

function defineNumber(options: Options): NumberField {
  forbidOptions(options, ["onUnknown"], "a number");
  const given = resolveMarks(options.noData, "noData");
  const flags = flagsOf(options.type);
  const demand = "type must be an enum, a flag set, a record type or a message type,";
  const type = numberTypeOf(options.type, demand, ["bool", "text", "bytes"]);
  if (type.isFloat)
    forbidOptions(options, ["wire", "bitOffset", "bitWidth", "signed", "encoding"], "a float");
  if (type.isFloat || flags)
    forbidOptions(options, ["scale", "plus"], flags ? "a flag set" : "a float");
  const stored = storedIn(options, type);
  if (stored.isFloat && !type.isFloat)
    throw new TypeError(`wire "${options.wire}" does not apply to an integer; make it the type`);
  if (!holdsAll(type, stored)) {
    const { min, max } = storableRange(stored);
    throw new RangeError(
      `Its bits hold ${min} to ${max}, which might not fit ${describeRange(type.lane)}; change type, bitWidth or signed`,
    );
  }
  const marks = given && storedMarks(given, precisionOf(type), type.lane);
  return { ...numberField(ALONE, type, stored), flags, scale: scaleIn(options), marks };
}

function scaleIn({ scale, plus }: Options): Scale | undefined {
  if (scale === undefined && plus === undefined) return undefined;
  if (Number.isFinite(scale ?? 1) && scale !== 0 && Number.isFinite(plus ?? 0))
    return scaleOf(Number(scale ?? 1), Number(plus ?? 0));
  throw new RangeError(
    `scale and plus must be finite numbers, and scale not 0, got ${show(scale)} and ${show(plus)}`,
  );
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

/** `byteLength` is undefined if its size varies. */
export function defineText(options: Options, byteLength: number | undefined): TextField {
  forbidOptions(options, NUMBER_OPTIONS, "text");
  if (byteLength === undefined) forbidOptions(options, ["pad"], "a text of varying size");
  return {
    kind: "text",
    ...ALONE,
    stored: textBits(byteLength ?? 0),
    byteLength,
    pad: oneOf(options.pad, "pad", ["\0", " "]).charCodeAt(0),
    encoding: oneOf(options.encoding, "encoding", TEXT_ENCODINGS),
    isLossy: flag(options.lossy, "lossy") ?? false,
  };
}

export const NUMBER_OPTIONS: readonly string[] = [
  ...BIT_OPTIONS,
  "onUnknown",
  "noData",
  "scale",
  "plus",
];

export function typeNameOf(field: Field): string {
  if (field.kind !== "number") return field.kind === "enum" ? field.def.name : field.kind;
  return field.flags?.name ?? wireName(field.type);
}

/** Checks an option whose keys are names or aliases of the tag's enum, and gives its items by name. */
export function byVariant<T>(
  { def }: EnumField,
  given: Options,
  option: string,
  define: (item: unknown, key: string) => T,
): Map<string, T> {
  const items = new Map<string, T>();
  for (const [key, item] of Object.entries(given)) {
    const name = variantNamed(def, key);
    if (name === undefined) {
      throw new RangeError(
        `${shorten(def.name)} has no variant ${show(key)} for ${option}; ${suggestName(key, def.names)}`,
      );
    }
    if (items.has(name)) {
      throw new RangeError(`${option} has ${show(name)} twice, through an alias; remove one`);
    }
    if (item !== undefined) items.set(name, define(item, key));
  }
  return items;
}
