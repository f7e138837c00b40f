// `mask` and `positionsOf`.

import type { Value } from "../base/int-type.js";
import { MARK } from "../engine/mapping.js";
import { resolveVariant } from "../enum/scalar.js";
import { type ColumnData, contentsOf } from "./contents.js";
import { type Elements, mappingOfSome } from "./create-mapping.js";
import { ORIGIN } from "./origin.js";

export function mask(column: ColumnData, variants: readonly unknown[]): Uint8Array {
  const contents = contentsOf(column);
  const mapping = mappingOfSome(contents, wanted(column, variants, 1));
  const result = new Uint8Array(column.length);
  contents.engine.expand(mapping, result);
  return result;
}

export function positionsOf(column: ColumnData, variants: readonly unknown[]): Uint32Array {
  const contents = contentsOf(column);
  return contents.engine.findMarks(mappingOfSome(contents, wanted(column, variants, MARK)));
}

function wanted(column: ColumnData, variants: readonly unknown[], element: number): Elements {
  const { def } = column[ORIGIN].reveal();
  const byIndex = new Uint8Array(def.names.length + 1);
  const byUnknown = new Map<Value, Value>();
  for (const given of variants) {
    const variant = resolveVariant(def, given);
    if (typeof variant === "string") byIndex[def.indexByName.get(variant) as number] = element;
    else byUnknown.set(variant, element);
  }
  return { byIndex, byUnknown };
}
