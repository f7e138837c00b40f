// A column's variants as something else: numbers, or the variants of another enum.

import { ARRAY_OF, type IntegerArray } from "../base/arrays.js";
import { throwAny } from "../base/errors.js";
import type { Value } from "../base/int-type.js";
import { requireFunction } from "../base/options.js";
import { overlap } from "../base/views.js";
import { show } from "../base/wording.js";
import { engineNamed } from "../engine/choose.js";
import type { Definition } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import {
  noName,
  noVariant,
  resolveVariant,
  tryVariant,
  variantNamed,
  wantedVariants,
} from "../enum/scalar.js";
import { formatVariant } from "../enum/text.js";
import { ALONE } from "../field/node.js";
import type { Meaning } from "../read/meaning.js";
import { Run } from "../read/run.js";
import { VariantColumn } from "../read/sinks/columns.js";
import { distinctIntegers } from "../read/sinks/counts.js";
import { type MapTarget, mapLanes, mapTargetOf, type ToNumber } from "../read/sinks/map.js";
import type { ColumnData, Origin, Variants } from "./contents.js";
import { engineOf, ORIGIN, unlisted, variantsOf } from "./contents.js";
import type { KeyedColumn } from "./source.js";
import {
  checkedVariantsOf,
  indicesToAsk,
  keyedColumn,
  keysInput,
  meaningOfKeys,
  variantInColumn,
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

// One enum's variants as another's: the work behind `recode` and `columnOf`.

export function recode(
  column: ColumnData,
  to: Origin,
  toVariant: (variant: Variant) => unknown,
): Pick<Variants, "indices" | "unknowns"> {
  requireFunction(toVariant, "recode");
  const [{ def: from }, { def }] = [column[ORIGIN], to];
  const engine = engineOf(column);
  const variants = checkedVariantsOf(column);
  const keyed = keyedColumn(variants, engine);
  const size = from.names.length + keyed.distinct.length;
  const indices = new Uint16Array(size);
  const values = new ARRAY_OF[def.type.name](size);
  const ask = (key: number): void => {
    const variant = variantInColumn(keyed, key) as Variant;
    const result = checkedResult(def, toVariant(variant), () => formatVariant(from, variant));
    indices[key] = def.indexByName.get(result as string) ?? def.names.length;
    if (typeof result !== "string") values[key] = result;
  };
  const asked = indicesToAsk(variants, engine);
  for (const index of asked) ask(index);
  for (let key = from.names.length; key < size; key++) ask(key);
  // The callback may have transferred the column.
  variantsOf(column);
  const variantOf = (key: Value): Variant =>
    def.names[indices[key as number]] ?? values[key as number];
  return translate(keyed, asked, to, { variantOf, errorFor: unlisted });
}

function checkedResult(def: Definition, result: unknown, describeCause: () => string): Variant {
  try {
    return resolveVariant(def, result);
  } catch (error) {
    // The error keeps its class and fields, and only learns which variant led to it.
    (error as Error).message += ` (from recode, for ${show(describeCause())})`;
    throw error;
  }
}

/**
 * Matches variants by name. An unknown reads as it does from JSON: it takes its name, if it has one by
 * now. Only the variants that occur have to exist in the other enum.
 */
export function convert(variants: Variants, to: Origin): Pick<Variants, "indices" | "unknowns"> {
  const [{ def }, engine] = [to, engineNamed(to.engineName)];
  const keyed = keyedColumn(variants, engine);
  const before = (key: Value): Variant | undefined => variantInColumn(keyed, key as number);
  return translate(keyed, indicesToAsk(variants, engine), to, {
    variantOf(key) {
      const variant = before(key);
      if (typeof variant === "string") return variantNamed(def, variant);
      return variant === undefined ? undefined : tryVariant(def, variant);
    },
    errorFor(key, position) {
      const variant = before(key);
      if (variant === undefined) return unlisted();
      return typeof variant === "string"
        ? noName(def, variant, { position })
        : noVariant(def, variant, { position });
    },
  });
}

/** `names` are the keys of the names that may occur. */
function translate(
  keyed: KeyedColumn,
  names: readonly number[],
  to: Origin,
  { variantOf, errorFor }: Required<Pick<Meaning, "variantOf" | "errorFor">>,
): Pick<Variants, "indices" | "unknowns"> {
  const tables = tablesOf(keyed, names, to.def, variantOf);
  const meaning = {
    ...tables,
    lane: keyed.lane,
    isFloat: false,
    canFail: true,
    variantOf,
    errorFor,
  };
  const { reader, source } = keysInput(keyed, ALONE, to, meaning);
  const column = new VariantColumn(source, false);
  throwAny(new Run(reader, column).read());
  return column.collect();
}

/** The engines' tables take keys below this. Any others are looked up one by one. */
const MAX_KEY = 65_536;

function tablesOf(
  { variants, distinct, lane }: KeyedColumn,
  names: readonly number[],
  def: Definition,
  variantOf: Meaning["variantOf"],
): Pick<Meaning, "codes" | "unknownsByLane"> {
  const first = variants.names.length;
  const size = Math.min(first + distinct.length, MAX_KEY);
  const indexByValue = new Map<Value, number>();
  const unknowns = new ARRAY_OF[def.type.name](size);
  for (const key of [...names, ...Array.from({ length: size - first }, (_, i) => first + i)]) {
    const variant = variantOf(key);
    if (typeof variant === "string") indexByValue.set(key, def.indexByName.get(variant) as number);
    else if (variant !== undefined) unknowns[key] = variant;
  }
  return {
    codes: { names: def.names, type: lane, indexByValue },
    unknownsByLane: () => (first + distinct.length <= MAX_KEY ? unknowns : undefined),
  };
}
