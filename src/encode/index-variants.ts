// Checks the source of an `encode`, all of it before any is written, and turns it into indices.

import { storableRange } from "../base/field.js";
import {
  type Bounds,
  canonical,
  fits,
  isInteger,
  liesWithin,
  type Value,
} from "../base/int-type.js";
import { firstOutside } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { isIterable } from "../base/options.js";
import { collectVariants, type Resolve } from "../column/collect-variants.js";
import { type ColumnData, isColumn, variantsOf } from "../column/contents.js";
import { ORIGIN } from "../column/origin.js";
import type { Indexed } from "../engine/mapping.js";
import type { Definition } from "../enum/definition.js";
import { cannotWrite } from "../enum/field-refusals.js";
import type { Place } from "../enum/refusals.js";
import { valueOfVariant } from "../enum/scalar.js";
import { asField, hasVariableSize } from "../layout/layout.js";
import { byteOf } from "../layout/offsets.js";
import { countIntegers } from "../pipeline/consumers/counts.js";
import { type Target, writerFor } from "./writer.js";

export function indexVariants(target: Target, source: unknown): Indexed {
  if (!isIterable(source)) {
    throw new TypeError(`Expected a Column or an iterable of variants, got ${show(source)}`);
  }
  return (
    (isColumn(source) ? fromColumn(target, source) : undefined) ?? fromIterable(target, source)
  );
}

/** Returns undefined if a variant cannot be written. Iterating then finds which, and where. */
function fromColumn({ def, layout, choice }: Target, column: ColumnData): Indexed | undefined {
  const from = column[ORIGIN].reveal().def;
  const { names, indices, unknowns } = variantsOf(column);
  const range = storableRange(layout);
  if (unknowns) {
    // Unknowns fit their own repr, so only narrower bounds need a look at each.
    const allFit = (bounds: Bounds): boolean =>
      liesWithin(from.type, bounds) || firstOutside(unknowns.values, bounds) < 0;
    if (!def.isOpen || !allFit(range) || !allFit(def.type)) return undefined;
  }
  if (names === def.names && canStoreAll(def, range)) {
    return { indices, values: def.values, unknowns };
  }

  const found = names.map((name): Value | undefined => {
    const value = def.values[def.indexByName.get(name) ?? def.names.length];
    return value !== undefined && fits(value, range) ? value : undefined;
  });
  // Only the variants that occur need to be writable.
  if (found.includes(undefined)) {
    const totals = countIntegers(indices, choice);
    if (found.some((value, index) => value === undefined && totals.has(index))) return undefined;
  }
  return { indices, values: found.map((value) => value ?? canonical(0, def.type)), unknowns };
}

function canStoreAll({ type, values }: Definition, range: Bounds): boolean {
  return liesWithin(type, range) || firstOutside(values, range) < 0;
}

function fromIterable(target: Target, items: Iterable<unknown>): Indexed {
  const { def, layout } = target;
  const { values } = def;
  const range = storableRange(layout);
  const resolve: Resolve = (item, _position, before) => {
    const index = def.indexByName.get(item as string);
    const value = index === undefined ? unknownValue(def, item) : values[index];
    if (value === undefined || !fits(value, range)) refuse(target, item, { ...before(), values });
    return index === undefined ? value : def.names[index];
  };
  const { indices, unknowns } = collectVariants(def, items, resolve, canStoreAll(def, range));
  return { indices, values, unknowns };
}

function unknownValue(def: Definition, variant: unknown): Value | undefined {
  const isValid = def.isOpen && isInteger(variant) && fits(variant, def.type);
  return isValid ? canonical(variant, def.type) : undefined;
}

/** Throws the error for `variant`, which comes right after the valid ones `before` it. */
function refuse(target: Target, variant: unknown, before: Indexed): never {
  const { def, layout, field } = target;
  const position = before.indices.length;
  const byteOffset = hasVariableSize(layout)
    ? writerFor(target, before).end
    : byteOf(layout, position);
  const place: Place =
    field === undefined ? { position, byteOffset } : { position, byteOffset, field };
  throw cannotWrite(def, valueOfVariant(def, variant, place), asField(layout), place);
}
