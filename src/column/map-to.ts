import type { IntegerArray } from "../base/integer-array.js";
import { requireFunction } from "../base/options.js";
import { overlap } from "../base/views.js";
import { engineFor } from "../engine/select.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import { distinctIntegers } from "../pipeline/consumers/counts.js";
import { type MapTarget, mapTargetOf, type ToNumber } from "../pipeline/consumers/map.js";
import { type ColumnData, variantsOf } from "./contents.js";
import { originOf } from "./origin.js";
import { checkedVariantsOf, indicesToAsk, mapUnknowns } from "./source.js";

export function mapTo(column: ColumnData, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  checkedVariantsOf(column);
  const target = mapTargetOf(originOf(column).def, given, column.length, toNumber);
  requireApart(column, target.view());
  fill(column, target, true);
  return target.given;
}

export function maskOfColumn(column: ColumnData, variants: readonly unknown[]): Uint8Array {
  const wanted = wantedVariants(originOf(column).def, variants);
  const marks = new Uint8Array(checkedVariantsOf(column).indices.length);
  const bitsFor = (variant: Variant): number => Number(wanted.has(variant));
  const wantsUnknowns = [...wanted].some((variant) => typeof variant !== "string");
  fill(column, { Bits: Uint8Array, view: () => marks, bitsFor }, wantsUnknowns);
  return marks;
}

/**
 * Indices go through a table, and the unknowns are then patched in, or else left as 0. Every callback
 * has run, and its result been checked, before anything is written.
 */
function fill(column: ColumnData, target: Omit<MapTarget, "given">, asksUnknowns: boolean): void {
  const { def, choice } = originOf(column);
  const { Bits, bitsFor } = target;
  const { names, indices, unknowns } = variantsOf(column);
  const distinct = unknowns && asksUnknowns ? distinctIntegers(unknowns.values, choice) : undefined;
  const table = new Bits(names.length + 1);
  for (const index of indicesToAsk(def, indices, choice)) table[index] = bitsFor(names[index]);
  const answers = new Bits(distinct?.length ?? 0);
  // Unknowns often share one answer, such as a colour, and then need no patching.
  let areAlike = true;
  for (let i = 0; distinct && i < distinct.length; i++) {
    answers[i] = bitsFor(distinct[i]);
    areAlike &&= answers[i] === answers[0];
  }
  // The callback may have transferred the column.
  variantsOf(column);
  if (distinct && areAlike) table[names.length] = answers[0];
  const patches =
    unknowns && distinct && !areAlike
      ? {
          positions: unknowns.positions,
          values: mapUnknowns(unknowns.values, distinct, Bits, (place) => answers[place], choice),
        }
      : undefined;
  engineFor(choice, indices.length).expand({ indices, table, unknowns: patches }, target.view());
}

function requireApart({ indices, unknowns }: ColumnData, target: IntegerArray): void {
  if ([indices, unknowns.positions, unknowns.values].some((array) => overlap(target, array))) {
    throw new RangeError("The target overlaps the column, which must not change");
  }
}
