import { firstOutside, integersAs } from "../base/arrays.js";
import { isIterable } from "../base/options.js";
import { show } from "../base/wording.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { noVariant } from "../enum/errors.js";
import { parseVariant } from "../enum/text.js";
import { collectVariants, type Resolve } from "./collect-variants.js";
import { IndexColumn } from "./column.js";
import type { Column } from "./column-types.js";
import { isColumn, listedIn } from "./contents.js";
import { engineOf, hidden, ORIGIN, originFor } from "./origin.js";
import { type Clone, readClone } from "./read-clone.js";
import { convert } from "./recode.js";
import { checkedVariantsOf } from "./source.js";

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
): Column<VariantOf<E>, E["repr"], AliasOf<E>>;
export function columnOf(enumeration: unknown, source: unknown): object {
  const def = definitionOf(enumeration);
  if (isColumn(source)) {
    const { def: from, isSkippedGuessed = false } = source[ORIGIN];
    const engine = engineOf(source);
    const variants = checkedVariantsOf(source);
    const start = from === def ? source.start : 0;
    const dropped = variants.unknowns ? undefined : listedIn(source);
    return converted(enumeration, engine, {
      variants,
      start,
      dropped,
      skipped: source.skipped,
      isSkippedGuessed,
    });
  }
  if (isIterable(source)) {
    const parse: Resolve = (item, position) => parseVariant(def, item, { position });
    const { indices, unknowns } = collectVariants(def, source, parse);
    return new IndexColumn(originFor(enumeration, resolveEngine("auto")), indices, unknowns);
  }
  if (typeof source === "object" && source !== null && "indices" in source) {
    return converted(enumeration, resolveEngine("auto"), readClone(source));
  }
  throw new TypeError(
    `Expected an iterable of variants, a Column or the clone of one, got ${show(source)}`,
  );
}

function converted(enumeration: unknown, engine: Engine, clone: Clone): IndexColumn {
  const { variants, start, dropped, skipped, isSkippedGuessed } = clone;
  const origin = originFor(enumeration, engine);
  const def = definitionOf(enumeration);
  const { indices, unknowns } = convert(variants, origin);
  if (!dropped) return new IndexColumn(origin, indices, unknowns, start);
  const { positions, values } = dropped;
  const misfit = firstOutside(values, def.type);
  if (misfit >= 0) throw noVariant(def, values[misfit], { position: positions[misfit] });
  const copy = { positions: positions.slice(), values: integersAs(def.type, values) };
  const guessed = {
    enumeration: origin.enumeration,
    def,
    engineName: engine.name,
    isBorrowed: false,
  };
  const own = isSkippedGuessed ? hidden({ ...guessed, isSkippedGuessed }) : origin;
  return new IndexColumn(own, indices, copy, start, skipped);
}
