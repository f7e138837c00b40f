// `decode` and `findUnknown`: the values of one enum, in any layout.

import type { IndexArray } from "../base/arrays.js";
import type { Exactly } from "../base/byte-types.js";
import { isFloat16Array } from "../base/floats.js";
import { fits, isInteger } from "../base/int-type.js";
import { checkOptions, type Options } from "../base/options.js";
import { hasBitField, wireOf } from "../base/stored-bits.js";
import { arrayClassOf, overlap, roomIn } from "../base/views.js";
import { shorten, show } from "../base/wording.js";
import type { Column } from "../column/column-types.js";
import { originFor } from "../column/contents.js";
import { ColumnSink } from "../column/field-columns.js";
import { resolveEngine } from "../engine/choose.js";
import { indexArrayOf, indexSizeOf } from "../engine/engine.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { valueOfVariant } from "../enum/scalar.js";
import { ALONE, type EnumField, type Rules } from "../field/node.js";
import { enumField, resolveRules } from "../field/variants.js";
import { resolveInput, type StoredInput } from "../layout/input.js";
import { LAYOUT_OPTIONS } from "../layout/layout.js";
import type { Input } from "../layout/layout-types.js";
import { storedMarks } from "../layout/no-data.js";
import { inputOf, readerOf } from "../read/inputs.js";
import { answer } from "../read/run.js";
import { findFault } from "../read/sinks/rows.js";
import type { DecodeOptions, FindOptions, VariantUnder } from "./decode-types.js";
import { countIfSmall, decodeSmall } from "./small-input.js";

/**
 * Decodes bytes or integers into a column of variants. The input is never changed.
 *
 * @throws InvalidValueError at the first value that the policy does not allow, or that does not fit the repr.
 * @throws MalformedInputError for truncated input.
 */
export function decode<E extends Enum>(
  enumeration: E,
  input: Input,
): Column<VariantOf<E>, E["repr"], AliasOf<E>>;
/**
 * Decodes packed integers into a column of variants. The input is never changed. Under any
 * `onUnknown` but `"keep"`, the column's type has only names.
 *
 * @throws InvalidValueError at the first value that the policy does not allow, or that does not fit the repr.
 * @throws MalformedInputError for truncated or damaged input.
 */
export function decode<
  E extends Enum,
  O extends DecodeOptions<E> | undefined = DecodeOptions<E> | undefined,
>(
  enumeration: E,
  input: Input,
  options: Exactly<O, DecodeOptions<E>>,
): Column<VariantUnder<E, O>, E["repr"], AliasOf<E>>;
export function decode(enumeration: unknown, input: unknown, given?: unknown): object {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, DECODE_OPTIONS);
  const rules = resolveRules(def, options);
  const engine = resolveEngine(options.engine);
  const { into } = options;
  const origin = originFor(enumeration, engine, into !== undefined);
  if (into !== undefined) checkInto(def, into);
  const { input: stored, field } = resolveVariants(enumeration as object, input, options, rules);
  const room = (into as IndexArray | undefined)?.length;

  const count = countIfSmall(stored, room);
  const indices = count === undefined ? undefined : indicesFor(def, count, into, stored);
  const small = indices && decodeSmall(engine, origin, field, stored, indices);
  if (small) return small;

  const { reader, source } = inputOf(field, stored, engine, room);
  const target = into === undefined ? undefined : indicesFor(def, reader.open(), into, stored);
  return answer(reader, new ColumnSink(reader, source, { isDecoded: true, into: target }));
}

function checkInto(def: Definition, into: unknown): void {
  // The `name` of the class would take a twentieth of a small call.
  const name = indexSizeOf(def) === 1 ? "Uint8Array" : "Uint16Array";
  if (arrayClassOf(into) === name) return;
  throw new TypeError(
    `into must be a ${name} for the ${def.names.length} variants of ${shorten(def.name)}, got ${show(into)}`,
  );
}

function indicesFor(def: Definition, count: number, into: unknown, input: StoredInput): IndexArray {
  const Indices = indexArrayOf(def);
  if (!into) return new Indices(count);
  // Reading `buffer` takes a twentieth of a small call, so it is done once.
  const { buffer, byteOffset, length } = into as IndexArray;
  const isPlain = length >= count && count > 0 && buffer !== input.bytes.buffer;
  if (isPlain) return new Indices(buffer as ArrayBuffer, byteOffset, count);
  const indices = roomIn<IndexArray>(into, count, Indices, "into");
  if (!overlap(indices, input.bytes)) return indices;
  throw new RangeError("into overlaps the input, which must not change");
}

/**
 * The position of the first value with no variant, or -1. It stops there and builds no column.
 *
 * @throws MalformedInputError if the input is truncated before any such value.
 */
export function findUnknown<E extends Enum>(
  enumeration: E,
  input: Input,
  layout?: FindOptions<E>,
): number {
  const def = definitionOf(enumeration);
  const options = checkOptions(layout, FIND_OPTIONS);
  const engine = resolveEngine(options.engine);
  const rules = { ...resolveRules(def, options), policy: "throw" as const };
  const { input: stored, field } = resolveVariants(enumeration, input, options, rules);
  const reader = readerOf(stored, engine, Number.POSITIVE_INFINITY);
  const fault = findFault(reader, [reader.sourceOf(field)]);
  if (fault && !isInteger(fault.value)) throw fault.error();
  return fault?.position ?? -1;
}

const READ_OPTIONS: readonly string[] = ["engine", ...LAYOUT_OPTIONS, "noData", "dictionary"];

const FIND_OPTIONS: readonly string[] = [...READ_OPTIONS, "elements"];
export const STREAM_OPTIONS: readonly string[] = [...READ_OPTIONS, "onUnknown"];
export const DECODE_OPTIONS: readonly string[] = ["into", ...STREAM_OPTIONS, "elements"];

/** The input of an enum, and its one field. */
export function resolveVariants(
  enumeration: object,
  given: unknown,
  options: Options,
  rules: Rules,
): { input: StoredInput; field: EnumField } {
  const def = definitionOf(enumeration);
  let input = resolveInput(wireOf(def.type), given, options, rules);
  const { layout, array } = input;
  const { dictionary } = rules;
  let { noData } = rules;
  if (noData && isFloat16Array(given)) {
    noData = { ...noData, marks: storedMarks(noData.marks, 2, layout.lane) };
  } else if (noData && array && !hasBitField(layout)) {
    // A mark becomes the value of its variant, or an index that no item has and that is a mark itself.
    const element = dictionary ? 2 ** 31 - 1 : valueOfVariant(def, noData.name);
    const standIn = { element, marks: noData.marks, isReserved: !!dictionary };
    if (fits(element, layout.lane)) input = { ...input, array: { ...array, standIn } };
    if (dictionary) noData = { ...noData, marks: new Set([...noData.marks, element]) };
  }
  const place = layout.fieldOffset === 0 ? ALONE : { ...ALONE, offset: layout.fieldOffset };
  const own = noData === rules.noData ? rules : { ...rules, noData };
  return { input, field: enumField(place, enumeration, layout, own) };
}
