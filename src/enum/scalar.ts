// Conversion of one value or variant at a time.

import { canonical, fits, isInteger, requireInteger, type Value } from "../base/int-type.js";
import { shorten } from "../base/messages.js";
import type { Definition } from "./definition.js";
import { noName, noVariant, type Place, refusal } from "./errors.js";

/** A variant at run time: a name, or the raw integer of an unknown. */
export type Variant = string | Value;

export function knownVariant(def: Definition, value: unknown): string | undefined {
  if (!isInteger(value)) return undefined;
  const index = def.indexByValue.get(canonical(value, def.type));
  return index === undefined ? undefined : def.names[index];
}

export function variantOfValue(def: Definition, given: unknown, place?: Place): Variant {
  const value = isInteger(given) ? given : requireInteger(given, shorten(def.name));
  const variant = tryVariant(def, value);
  if (variant !== undefined) return variant;
  throw noVariant(def, value, place);
}

export function valueOfVariant(def: Definition, variant: unknown, place?: Place): Value {
  if (typeof variant === "string") {
    const index = def.indexByName.get(variant);
    if (index === undefined) throw noName(def, variant, place);
    return def.values[index];
  }
  if (!isInteger(variant)) {
    throw new TypeError(refusal(def, "cannot take", variant, "expected a variant", place).message);
  }
  if (!def.isOpen) throw refusal(def, "refuses the unknown", variant, "it is closed", place);
  if (!fits(variant, def.type)) throw noVariant(def, variant, place);
  return canonical(variant, def.type);
}

/** Checks a variant. An alias, or an older enum's unknown that has a name by now, gives the name. */
export function resolveVariant(def: Definition, variant: unknown): Variant {
  return variantOfValue(def, valueOfVariant(def, variant));
}

export function indexOfVariant(def: Definition, variant: unknown): number {
  return def.indexByValue.get(valueOfVariant(def, variant)) ?? def.names.length;
}

/** The variant of an integer, or undefined if the enum refuses it. */
export function tryVariant(def: Definition, value: Value): Variant | undefined {
  const isKept = def.isOpen && fits(value, def.type);
  return knownVariant(def, value) ?? (isKept ? canonical(value, def.type) : undefined);
}

/** The checked variants of a condition. */
export function wantedVariants(
  def: Definition,
  given: readonly unknown[],
  place?: Place,
): Set<Variant> {
  return new Set(given.map((variant) => variantOfValue(def, valueOfVariant(def, variant, place))));
}
