import { firstOutside, integersAs } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { engineFor } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import { noVariant, type Place } from "../enum/refusals.js";
import { type Variant, valueOfVariant, variantOfValue } from "../enum/scalar.js";
import { parseVariant } from "../enum/text.js";
import type { Enum, VariantOf } from "../enum/types.js";
import { collectVariants, isIterable, type Resolve } from "./collect-variants.js";
import { IndexColumn } from "./column.js";
import {
  type ColumnData,
  type Contents,
  contentsOf,
  isColumn,
  type Variants,
  variantAt,
} from "./contents.js";
import { distinctUnknowns } from "./distinct-unknowns.js";
import { type HiddenOrigin, ORIGIN, originOf, withSkipped } from "./origin.js";
import { type Clone, readClone } from "./read-clone.js";
import { translate } from "./recode.js";
import type { Column } from "./types.js";

/**
 * Makes a column from a list of whatever `parse` takes, from a column of another enum, or from the
 * structured clone of a column. Variants are matched by name, and an unknown keeps its integer.
 *
 * @throws InvalidValueError at the first variant that the enum cannot take.
 * @throws TypeError for a clone that is damaged.
 */
export function columnOf<E extends Enum>(
  enumeration: E,
  source: Iterable<unknown> | { readonly names: readonly string[]; readonly indices: object },
): Column<VariantOf<E>, E["repr"]>;
export function columnOf(enumeration: unknown, source: unknown): object {
  if (isColumn(source)) return fromColumn(enumeration, source);
  const origin = originOf(enumeration, "auto");
  if (isIterable(source)) {
    const { def } = origin.reveal();
    const parse: Resolve = (item, position) => parseVariant(def, item, { position });
    const { indices, unknowns } = collectVariants(def, source, parse);
    return new IndexColumn(origin, indices, unknowns);
  }
  if (typeof source === "object" && source !== null && "indices" in source) {
    return fromClone(origin, readClone(source));
  }
  throw new TypeError(
    `Expected an iterable of variants, a Column or the clone of one, got ${show(source)}`,
  );
}

function fromColumn(enumeration: unknown, column: ColumnData): IndexColumn {
  const from = column[ORIGIN].reveal();
  const origin = originOf(enumeration, from.choice);
  const { def } = origin.reveal();
  const contents = contentsOf(column);
  if (def === from.def) {
    const { positions, values } = column.unknowns;
    const unknowns = { positions: positions.slice(), values: values.slice() };
    const indices = contents.indices.slice();
    return new IndexColumn(withSkipped(origin, from.skipped), indices, unknowns, column.start);
  }
  const { indices, unknowns } = convert(contents, def, (variant, place) =>
    variantOfValue(def, valueOfVariant(def, variant, place)),
  );
  return new IndexColumn(origin, indices, unknowns);
}

/** A stored unknown reads as it does from JSON: it takes its name, if it has one by now. */
function fromClone(origin: HiddenOrigin, { variants, start, dropped }: Clone): IndexColumn {
  const { def } = origin.reveal();
  const contents = { ...variants, engine: engineFor("auto", variants.indices.length) };
  const { indices, unknowns } = convert(contents, def, (variant, place) =>
    typeof variant === "string" && !def.indexByName.has(variant)
      ? valueOfVariant(def, variant, place)
      : parseVariant(def, variant, place),
  );
  if (!dropped) return new IndexColumn(origin, indices, unknowns, start);
  const { positions, values } = dropped;
  const misfit = firstOutside(values, def.type);
  if (misfit >= 0) throw noVariant(def, values[misfit], { position: positions[misfit] });
  const copy = { positions: positions.slice(), values: integersAs(def.type, values) };
  return new IndexColumn(withSkipped(origin, undefined), indices, copy, start);
}

/** Only the variants that occur have to exist in `def`. */
function convert(
  contents: Contents,
  def: Definition,
  resolve: (variant: Variant, place?: Place) => Variant,
): Variants {
  const checked = (variant: Variant): Variant => {
    try {
      return resolve(variant);
    } catch (error) {
      // Another variant may fail earlier in the column, so the first is found by going through it.
      for (let position = 0; position < contents.indices.length; position++) {
        resolve(variantAt(contents, position) as Variant, { position });
      }
      throw error;
    }
  };
  const { names, indices, engine } = contents;
  const hasAll = names.every((name) => def.indexByName.has(name));
  const totals = hasAll ? undefined : engine.tally(indices, names.length);
  const byIndex = names.map((name, index) => (totals?.[index] === 0 ? name : checked(name)));
  const unknowns = [...distinctUnknowns(contents).keys()];
  const byUnknown = new Map(unknowns.map((value) => [value, checked(value)]));
  return translate(contents, def, { byIndex, byUnknown });
}
