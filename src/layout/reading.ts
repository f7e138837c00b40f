// What a stored number means: its variant, under the options that it is read with.

import { storableRange } from "../base/field.js";
import { canonical, fits, liesWithin, type Value } from "../base/int-type.js";
import type { Definition } from "../enum/definition.js";
import { badStoredValue } from "../enum/field-refusals.js";
import type { Place } from "../enum/refusals.js";
import { knownVariant, type Variant, valueOfVariant } from "../enum/scalar.js";
import { asField, hasVariableSize, type Layout } from "./layout.js";

/** What becomes of a value with no variant. A number is the index of the variant to use. */
export type Policy = "keep" | "throw" | "skip" | number;

export interface Reading {
  readonly def: Definition;
  readonly layout: Layout;
  readonly policy: Policy;
}

/** Undefined for a number that is refused. */
export function variantOfStored({ def, policy }: Reading, stored: Value): Variant | undefined {
  const name = knownVariant(def, stored);
  if (name !== undefined) return name;
  if (policy === "throw" || !fits(stored, def.type)) return undefined;
  return typeof policy === "number" ? def.names[policy] : canonical(stored, def.type);
}

/** Whether the layout can hold a number that is refused. */
export function canRefuse(reading: Reading): boolean {
  const { def, layout, policy } = reading;
  const range = storableRange(layout);
  if (policy !== "throw") return !liesWithin(range, def.type);
  if (layout.bitWidth > 8) return true;
  for (let stored = range.min; stored <= range.max; stored++) {
    if (variantOfStored(reading, stored) === undefined) return true;
  }
  return false;
}

/** Every number that the layout can hold and that reads as a wanted variant, if they can be listed. */
export function storedAs(reading: Reading, wanted: ReadonlySet<Variant>): Value[] | undefined {
  const { def, layout, policy } = reading;
  if (typeof policy === "number" && wanted.has(def.names[policy])) return undefined;
  const values = Array.from(wanted, (variant) => valueOfVariant(def, variant));
  const alternatives = def.indexByValue.size > def.names.length ? def.indexByValue.keys() : [];
  const range = storableRange(layout);
  return [...new Set([...values, ...alternatives])].filter(
    (value) => fits(value, range) && wanted.has(variantOfStored(reading, value) as Variant),
  );
}

/** `swapped` is what the same bytes hold in the other byte order, where there is one. */
export function refuseStored(
  { def, layout }: Reading,
  stored: Value,
  place: Place,
  swapped?: Value,
): Error {
  const field = hasVariableSize(layout) ? undefined : asField(layout);
  return badStoredValue(def, stored, place, field, swapped);
}
