// `mask` and `positionsOf`.

import type { Value } from "../base/int-type.js";
import type { Engine } from "../engine/engine.js";
import { MARK, type Mapping, type Patch } from "../engine/mapping.js";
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
  return markedPositions(contents.engine, mappingOfSome(contents, wanted(column, variants, MARK)));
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

/** Where a mapping gives MARK. Counting first is cheaper than growing the result. */
export function markedPositions(engine: Engine, mapping: Mapping): Uint32Array {
  const { indices, patch } = mapping;
  const table = mapping.table as Uint8Array;
  const byTable = table.includes(MARK) ? engine.countMarks(indices, table) : 0;
  const positions = new Uint32Array(byTable + (patch ? countPatched(engine, patch) : 0));
  engine.placeMarks(mapping, positions);
  return positions;
}

const BLOCK = 4096;

function countPatched(engine: Engine, patch: Patch): number {
  if ("keys" in patch) return engine.countMarks(patch.keys, patch.table as Uint8Array);
  const { length } = patch.positions;
  let total = 0;
  for (let from = 0; from < length; from += BLOCK) {
    const marks = patch.elementsOf(from, Math.min(from + BLOCK, length));
    for (let i = 0; i < marks.length; i++) total += Number(marks[i]) & 1;
  }
  return total;
}
