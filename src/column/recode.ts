// One enum's variants as another's: the work behind `recode` and `columnOf`.

import { canonical, type IntType, type Value } from "../base/int-type.js";
import { ARRAY_OF, type IndexArray, type IntegerArrayClass } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { requireFunction } from "../base/options.js";
import { type Engine, indexArrayOf } from "../engine/engine.js";
import { MARK, type Mapping, type Unknowns } from "../engine/mapping.js";
import type { Definition } from "../enum/definition.js";
import { resolveVariant, type Variant } from "../enum/scalar.js";
import { formatVariant } from "../enum/text.js";
import { type ColumnData, type Contents, contentsOf, type Variants } from "./contents.js";
import { mappingOfAll } from "./create-mapping.js";
import { distinctUnknowns } from "./distinct-unknowns.js";
import { ORIGIN } from "./origin.js";

/** The new variant of each name, by index, and of each distinct unknown. */
export interface Translation {
  readonly byIndex: readonly Variant[];
  readonly byUnknown: ReadonlyMap<Value, Variant>;
}

export function recode(
  column: ColumnData,
  def: Definition,
  toVariant: (variant: Variant) => unknown,
): Variants {
  requireFunction(toVariant, "recode");
  const from = column[ORIGIN].reveal().def;
  const convert = (variant: Variant): Variant => {
    const result = toVariant(variant);
    try {
      return resolveVariant(def, result);
    } catch (error) {
      // The error keeps its class and fields, and only learns which variant led to it.
      (error as Error).message += ` (from recode, for ${show(formatVariant(from, variant))})`;
      throw error;
    }
  };
  const unknowns = [...distinctUnknowns(contentsOf(column)).keys()];
  const byIndex = from.names.map(convert);
  const byUnknown = new Map(unknowns.map((value) => [value, convert(value)]));
  // The callback may have transferred the column.
  return translate(contentsOf(column), def, { byIndex, byUnknown });
}

export function translate(contents: Contents, def: Definition, translation: Translation): Variants {
  const { names, indexByName } = def;
  const Indices = indexArrayOf(def);
  const indexOf = (variant: Variant): number => indexByName.get(variant as string) ?? names.length;
  const indices = new Indices(contents.indices.length);
  contents.engine.expand(mappingOf(contents, translation, Indices, indexOf), indices);
  return {
    names,
    indices,
    unknowns: newUnknowns(contents, def.type, translation, indices, names.length),
  };
}

function mappingOf(
  variants: Variants,
  translation: Translation,
  Bits: IntegerArrayClass,
  toElement: (variant: Variant) => Value,
): Mapping {
  const byIndex = new Bits(variants.names.length + 1);
  byIndex.set(translation.byIndex.map(toElement));
  const byUnknown = new Map<Value, Value>();
  for (const [value, variant] of translation.byUnknown) byUnknown.set(value, toElement(variant));
  return mappingOfAll(variants, { byIndex, byUnknown });
}

const BLOCK = 4096;

/** The places at which the new `indices` hold an unknown, and the integers that belong there. */
function newUnknowns(
  contents: Contents,
  type: IntType,
  translation: Translation,
  indices: IndexArray,
  unknownIndex: number,
): Unknowns | undefined {
  const isUnknown = (variant: Variant): variant is Value => typeof variant !== "string";
  if (![...translation.byIndex, ...translation.byUnknown.values()].some(isUnknown)) {
    return undefined;
  }
  const positions = unknownPositions(contents.engine, indices, unknownIndex);
  const values = new ARRAY_OF[type.name](positions.length);
  const toValue = (variant: Variant): Value => (isUnknown(variant) ? variant : canonical(0, type));
  const mapping = mappingOf(contents, translation, ARRAY_OF[type.name], toValue);
  const block = new ARRAY_OF[type.name](Math.min(BLOCK, indices.length));
  for (let next = 0; next < positions.length; ) {
    const first = positions[next];
    const count = Math.min(BLOCK, indices.length - first);
    contents.engine.expand(mapping, block.subarray(0, count), first);
    for (; next < positions.length && positions[next] < first + count; next++) {
      values[next] = block[positions[next] - first];
    }
  }
  return { positions, values };
}

function unknownPositions(engine: Engine, indices: IndexArray, unknownIndex: number): Uint32Array {
  const table = new Uint8Array(unknownIndex + 1);
  table[unknownIndex] = MARK;
  return engine.findMarks({ indices, table, patch: undefined });
}
