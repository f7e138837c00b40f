import type { IntegerArray } from "../base/integer-array.js";
import { requireFunction } from "../base/options.js";
import { overlap } from "../base/views.js";
import { engineFor } from "../engine/select.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import { distinctIntegers } from "../pipeline/consumers/counts.js";
import { type MapTarget, mapRows, mapTargetOf, type ToNumber } from "../pipeline/consumers/map.js";
import type { ElementOf } from "../pipeline/keys/key-table.js";
import { planOf } from "../pipeline/pass.js";
import { type ColumnData, variantsOf } from "./contents.js";
import { originOf } from "./origin.js";
import { checkedVariantsOf, indicesToAsk, keyedColumn } from "./source.js";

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
 * Unknowns that are not asked about give 0. Every callback has run, and its result been checked,
 * before anything is written.
 */
function fill(column: ColumnData, target: Omit<MapTarget, "given">, asksUnknowns: boolean): void {
  const { def, choice } = originOf(column);
  const { Bits, bitsFor } = target;
  const { names, indices, unknowns } = variantsOf(column);
  const distinct = unknowns && asksUnknowns ? distinctIntegers(unknowns.values, choice) : undefined;
  const table = new Bits(names.length + 1);
  for (const index of indicesToAsk(def, indices, choice)) table[index] = bitsFor(names[index]);
  const answers = new Bits(distinct?.length ?? 0);
  // Unknowns often share one answer, such as a colour, and then need no keys of their own.
  let areAlike = true;
  for (let i = 0; distinct && i < distinct.length; i++) {
    answers[i] = bitsFor(distinct[i]);
    areAlike &&= answers[i] === answers[0];
  }
  // The callback may have transferred the column.
  variantsOf(column);
  table[names.length] = answers[0] ?? table[names.length];
  const view = target.view();
  if (areAlike) {
    engineFor(choice, view.length).expand({ indices, table, unknowns: undefined }, view);
    return;
  }
  const { source } = keyedColumn({ names, indices, unknowns }, choice);
  const elementOf: ElementOf = (_, key) =>
    answers[Number(key) - names.length] ?? table[key as number];
  mapRows(planOf(source, view.length, choice), target, elementOf, false);
}

function requireApart({ indices, unknowns }: ColumnData, target: IntegerArray): void {
  if ([indices, unknowns.positions, unknowns.values].some((array) => overlap(target, array))) {
    throw new RangeError("The target overlaps the column, which must not change");
  }
}
