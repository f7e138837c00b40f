import { firstOutside, integersAs } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { isIterable } from "../base/options.js";
import { noVariant } from "../enum/refusals.js";
import { parseVariant } from "../enum/text.js";
import type { Enum, VariantOf } from "../enum/types.js";
import { collectVariants, type Resolve } from "./collect-variants.js";
import { IndexColumn } from "./column.js";
import { type ColumnData, isColumn, variantsOf } from "./contents.js";
import { type HiddenOrigin, ORIGIN, originOf, withSkipped } from "./origin.js";
import { type Clone, readClone } from "./read-clone.js";
import { convert } from "./recode.js";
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
  const variants = variantsOf(column);
  if (def === from.def) {
    const { positions, values } = column.unknowns;
    const unknowns = { positions: positions.slice(), values: values.slice() };
    const indices = variants.indices.slice();
    return new IndexColumn(withSkipped(origin, from.skipped), indices, unknowns, column.start);
  }
  const { indices, unknowns } = convert(variants, def, from.choice);
  return new IndexColumn(origin, indices, unknowns);
}

function fromClone(origin: HiddenOrigin, { variants, start, dropped }: Clone): IndexColumn {
  const { def } = origin.reveal();
  const { indices, unknowns } = convert(variants, def, "auto");
  if (!dropped) return new IndexColumn(origin, indices, unknowns, start);
  const { positions, values } = dropped;
  const misfit = firstOutside(values, def.type);
  if (misfit >= 0) throw noVariant(def, values[misfit], { position: positions[misfit] });
  const copy = { positions: positions.slice(), values: integersAs(def.type, values) };
  return new IndexColumn(withSkipped(origin, undefined), indices, copy, start);
}
