import { isFloat16Array } from "../base/floats.js";
import { fits } from "../base/int-type.js";
import type { Options } from "../base/options.js";
import { hasBitField } from "../base/stored-bits.js";
import { wireOf } from "../base/wire.js";
import { definitionOf } from "../enum/definition.js";
import { valueOfVariant } from "../enum/scalar.js";
import { ALONE, type EnumField, type Rules } from "../field/node.js";
import { enumField } from "../field/variants.js";
import { resolveInput, type StoredInput } from "../layout/input.js";
import { LAYOUT_OPTIONS } from "../layout/layout.js";
import { storedMarks } from "../layout/no-data.js";

const READ_OPTIONS: readonly string[] = [...LAYOUT_OPTIONS, "engine", "noData", "dictionary"];

export const FIND_OPTIONS: readonly string[] = [...READ_OPTIONS, "elements"];
export const STREAM_OPTIONS: readonly string[] = [...READ_OPTIONS, "onUnknown"];
export const DECODE_OPTIONS: readonly string[] = [...STREAM_OPTIONS, "elements", "into"];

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
