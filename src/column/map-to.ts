import type { IntegerArray } from "../base/arrays.js";
import { requireFunction } from "../base/options.js";
import { overlap } from "../base/views.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import { ALONE } from "../field/node.js";
import { distinctIntegers } from "../read/sinks/counts.js";
import { type MapTarget, mapLanes, mapTargetOf, type ToNumber } from "../read/sinks/map.js";
import { type ColumnData, variantsOf } from "./contents.js";
import { engineOf, ORIGIN } from "./origin.js";
import {
  checkedVariantsOf,
  indicesToAsk,
  keyedColumn,
  keysInput,
  meaningOfKeys,
  withUnknownsAlike,
} from "./source.js";

export function mapTo(column: ColumnData, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  checkedVariantsOf(column);
  const target = mapTargetOf(column[ORIGIN].def, given, column.length, toNumber);
  requireApart(column, target.view());
  fill(column, target, true);
  return target.given;
}

export function maskOfColumn(column: ColumnData, variants: readonly unknown[]): Uint8Array {
  const wanted = wantedVariants(column[ORIGIN].def, variants);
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
  const engine = engineOf(column);
  const { Bits, bitsFor } = target;
  const variants = variantsOf(column);
  const { names, unknowns } = variants;
  const distinct = unknowns && asksUnknowns ? distinctIntegers(unknowns.values, engine) : [];
  const table = new Bits(names.length + Math.max(1, distinct.length));
  for (const index of indicesToAsk(variants, engine)) table[index] = bitsFor(names[index]);
  // Unknowns often share one answer, such as a colour, and then need no keys of their own.
  let areAlike = true;
  for (let i = 0; i < distinct.length; i++) {
    table[names.length + i] = bitsFor(distinct[i]);
    areAlike &&= table[names.length + i] === table[names.length];
  }
  // The callback may have transferred the column.
  variantsOf(column);
  const keyed = areAlike ? withUnknownsAlike(variants) : keyedColumn(variants, engine);
  const input = keysInput(keyed, ALONE, column[ORIGIN], meaningOfKeys(keyed, column[ORIGIN].def));
  mapLanes(input, target, areAlike ? table.subarray(0, names.length + 1) : table);
}

function requireApart({ indices, unknowns }: ColumnData, target: IntegerArray): void {
  if ([indices, unknowns.positions, unknowns.values].some((array) => overlap(target, array))) {
    throw new RangeError("The target overlaps the column, which must not change");
  }
}
