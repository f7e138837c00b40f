import type { IntegerArray } from "../base/integer-array.js";
import { requireFunction } from "../base/options.js";
import { overlap } from "../base/views.js";
import { mapRows, mapTargetOf, type ToNumber } from "../pipeline/consumers/map.js";
import { type ColumnData, variantsOf } from "./contents.js";
import { originOf } from "./origin.js";
import { checkedVariantsOf, forEachKey, keyedColumn } from "./source.js";

/** Every callback has run, and its result been checked, before anything is written. */
export function mapTo(column: ColumnData, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  const { def, choice } = originOf(column);
  const variants = checkedVariantsOf(column);
  const target = mapTargetOf(def, given, column.length, toNumber);
  requireApart(column, target.view());
  const keyed = keyedColumn(variants, choice);
  const elements = new target.Bits(keyed.size);
  forEachKey(def, variants, keyed, (key, variant) => {
    elements[key] = target.bitsFor(variant);
  });
  // The callback may have transferred the column.
  variantsOf(column);
  mapRows(keyed.plan, target, (_, key) => elements[key as number], false);
  return target.given;
}

function requireApart({ indices, unknowns }: ColumnData, target: IntegerArray): void {
  if ([indices, unknowns.positions, unknowns.values].some((array) => overlap(target, array))) {
    throw new RangeError("The target overlaps the column, which must not change");
  }
}
