import {
  bitsArrayOf,
  builtInClass,
  elementTypeOf,
  type IntegerArray,
  type IntegerArrayClass,
} from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { floatType, integerType } from "../base/number-type.js";
import { requireFunction } from "../base/options.js";
import { arrayClassOf, overlap, recast, roomIn } from "../base/views.js";
import type { Variant } from "../enum/scalar.js";
import { formatVariant } from "../enum/text.js";
import { type ColumnData, contentsOf, variantsOf } from "./contents.js";
import { mappingOfAll } from "./create-mapping.js";
import { distinctUnknowns } from "./distinct-unknowns.js";
import { ORIGIN } from "./origin.js";

type ToNumber = (variant: Variant) => unknown;

export function mapTo(column: ColumnData, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  const contents = contentsOf(column);
  const target = isArrayClass(given) ? new given(column.length) : given;
  const Class = builtInClassOf(target);
  const Bits = bitsArrayOf(Class.BYTES_PER_ELEMENT);
  roomFor(column, target, Bits);

  const unknowns = [...distinctUnknowns(contents).keys()];
  const numbers = numbersFor(column, [...contents.names, ...unknowns], Class, toNumber);
  const bits = recast(numbers, Bits);
  const known = contents.names.length;
  const byIndex = new Bits(known + 1);
  byIndex.set(bits.subarray(0, known));
  const byUnknown = new Map(unknowns.map((value, i) => [value, bits[known + i]]));

  // The callback may have done anything to the column and the target, so both are checked again.
  const mapping = mappingOfAll(variantsOf(column), { byIndex, byUnknown });
  contents.engine.expand(mapping, roomFor(column, target, Bits));
  return target as object;
}

function isArrayClass(value: unknown): value is IntegerArrayClass {
  return typeof value === "function" && "BYTES_PER_ELEMENT" in value;
}

function builtInClassOf(target: unknown): IntegerArrayClass {
  const name = arrayClassOf(target);
  if (name) return builtInClass(name);
  throw new TypeError(`The target must be a typed array or its constructor, got ${show(target)}`);
}

function roomFor(column: ColumnData, target: unknown, Bits: IntegerArrayClass): IntegerArray {
  const view = roomIn(target, column.length, Bits, "The target");
  const { positions, values } = column.unknowns;
  if ([column.indices, positions, values].some((array) => overlap(view, array))) {
    throw new RangeError("The target overlaps the column, which must not change");
  }
  return view;
}

function numbersFor(
  column: ColumnData,
  variants: readonly Variant[],
  Class: IntegerArrayClass,
  toNumber: ToNumber,
): IntegerArray {
  const numbers = new Class(variants.length);
  const integers = elementTypeOf(numbers);
  const type = integers ? integerType(integers) : floatType(Class.BYTES_PER_ELEMENT);
  variants.forEach((variant, i) => {
    const result = toNumber(variant);
    const element = type.convert(result);
    if (element === undefined) {
      const text = formatVariant(column[ORIGIN].reveal().def, variant);
      const isNumeric = typeof result === "number" || typeof result === "bigint";
      throw new (isNumeric ? RangeError : TypeError)(
        `mapTo got ${show(result)} for ${show(text)}, but a ${Class.name} holds ${type.description}`,
      );
    }
    numbers[i] = element;
  });
  return numbers;
}
